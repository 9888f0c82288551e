using Sirkit.Compartments;
using Sirkit.Compartments.Language;
using Sirkit.Data.Series;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Models;

/// <summary>
/// Reads the files behind one model's series(...). A value stands at its row's own time, and is not moved to the end of a period as a count
/// in data is. A file is parsed once, however many of its columns are used.
/// </summary>
/// <param name="open">Gives a file by the name that the model has for it.</param>
/// <param name="warnings">Told of what may have been misread.</param>
internal sealed class ModelSeriesReader(Func<string, InputFile> open, List<string> warnings)
{
    private static readonly ColumnUse Level = new(IsWhole: false, IsIncidence: false);

    private readonly Dictionary<string, InputFile> _files = [];

    // By a request without its column.
    private readonly Dictionary<ColumnRequest, SeriesRecords> _records = [];

    public TimeSeries Read(ColumnRequest request)
    {
        try
        {
            var (records, column) = Reused(request) ?? Parse(request);
            var series = SeriesReader.AsWritten(records, column);
            var cautions = series.Warnings.Concat(DatingCautions(records.Time));
            warnings.AddRange(cautions.Select(warning => $"{series.Name}: {FileArguments.OfSeries(warning)}"));
            return series;
        }
        catch (InputException error)
        {
            throw new InputException(FileArguments.OfSeries(error.Message), error);
        }
    }

    private static IEnumerable<string> DatingCautions(TimeColumn time)
    {
        bool isNumbered = time.Weeks is not null || time.AreMonths;
        if (isNumbered || (time.IsDated && PeriodHeader.Dating(time.Name ?? "") == DatedBy.End))
        {
            yield return "Each value stands at the last day of its period, so with steps it holds through the period after. "
                + "For it to hold through its own, date each row by its first day.";
        }
    }

    private static SeriesOptions OptionsOf(ColumnRequest request)
    {
        var table = FileArguments.TableOptions(request.Sheet, request.Encoding, request.Decimal) with { DateFormat = request.DateFormat };
        return new()
        {
            Table = request.Time is null ? table : table with { Columns = new Dictionary<string, string> { ["time"] = request.Time } },
        };
    }

    // Null unless the file has been parsed, and plainly has the column. Any doubt is left to a reading of its own.
    private (SeriesRecords, ValueColumn)? Reused(ColumnRequest request)
    {
        if (_records.GetValueOrDefault(request with { Column = "" }) is not { RecordsInRow: 1 } records)
            return null;
        if (records.Table.Header.Matches(request.Column) is not [var place])
            return null;
        var cells = records.Table.Columns.ElementAt(place);
        return (records, new ValueColumn(request.Column, cells, cells.Measurements(areCounts: false), Level));
    }

    private (SeriesRecords, ValueColumn) Parse(ColumnRequest request)
    {
        if (!_files.TryGetValue(request.File, out var file))
            _files[request.File] = file = open(request.File);
        var use = new SeriesUse(new() { [request.Column] = Level }, request.PrefersDates, request.Unit);
        var records = new SeriesTable(file, use, OptionsOf(request), CancellationToken.None).Records();
        _records[request with { Column = "" }] = records;
        return (records, records.Values[0]);
    }
}
