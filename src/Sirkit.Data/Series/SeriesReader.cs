using Sirkit.Compartments;
using Sirkit.Compartments.Calibration;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Series;

/// <summary>Turns a table into a time series: one with a row for each time, or with the dates across its header.</summary>
internal sealed class SeriesReader
{
    private const string WideColumn = "value";

    private readonly Table _table;
    private readonly Dictionary<string, string> _headers;

    // The columns that a model observes, and whether each holds counts. Null reads every column of numbers.
    private readonly Dictionary<string, bool>? _wanted;

    private SeriesReader(InputFile file, CompartmentModel? model, TableOptions options, CancellationToken cancellationToken)
    {
        _wanted = model?.Checked.Observations.ToDictionary(
            observation => observation.Column,
            observation => ObservationLaw.Named(observation.Law.Name).IsForCounts
        );
        var mappings = options.Columns.ToLookup(mapping => Header.Key(mapping.Key) == "time");
        _headers = (_wanted?.Keys ?? Enumerable.Empty<string>()).ToDictionary(name => name, name => name);
        foreach (var (name, header) in mappings[false])
        {
            _headers[
                _wanted is null
                    ? name
                    : _wanted.Keys.OrderBy(wanted => wanted != name).FirstOrDefault(wanted => Header.Key(wanted) == Header.Key(name))
                        ?? throw new InputException(
                            $"--column cannot map {Prose.Quote(name)}. The names are {Prose.List(_wanted.Keys.Prepend("time"))}, as in --column {_wanted.Keys.First()}=HEADER."
                        )
            ] = header;
        }
        var layout = new TableLayout(
            [.. TimeColumn.Names.Select(name => new Field(name))],
            TimeColumn.Names,
            [.. _headers.Values.Union(options.Where.Select(pair => pair.Key))]
        )
        {
            KeepsAll = true,
            IsSeries = true,
        };
        _table = TableReader.Read(file, layout, options with { Columns = mappings[true].ToDictionary() }, cancellationToken);
        if (_table.RowCount == 0)
            throw _table.Error("There are no rows of data below the header.");
    }

    /// <summary>The columns that a model observes, or without one, every column of numbers.</summary>
    public static TimeSeries Read(
        InputFile file,
        CompartmentModel? model,
        TableOptions options,
        CancellationToken cancellationToken,
        bool prefersDates = true
    )
    {
        if (model is not null)
            FitProblem.RequireObservations(model.Checked);
        var reader = new SeriesReader(file, model, options, cancellationToken);
        var across = reader._table.Columns.Where(column => DateColumn.IsDateOrWeek(column.Name)).ToList();
        return across.Count > 1 && reader._table.Options.Columns.Count == 0
            ? reader.Wide(across)
            : reader.Long(
                TimeColumn.Find(reader._table, model is null ? prefersDates : model.Checked.Start is not null)
                    ?? throw reader._table.ErrorAtLine(
                        reader._table.Header.Line,
                        $"No column is named time, day, date or week, or holds dates; the header has {reader._table.ListHeaders()}. Give --column time=HEADER."
                    )
            );
    }

    private TimeSeries Long(TimeColumn time)
    {
        var columns = _headers.ToDictionary(
            pair => pair.Key,
            pair => Numbers(_table[pair.Value] ?? throw NoColumn(pair.Key, pair.Value), pair.Key)
        );
        List<string> text = [];
        foreach (
            var column in _wanted is null
                ? _table
                    .Columns.Except(_headers.Values.Select(header => _table[header]!).Append(time.Column))
                    .Where(column => !_headers.ContainsKey(column.Name))
                : []
        )
        {
            string[] cells = [.. column.Distinct.Where(cell => !Cells.IsMissingNumber(cell))];
            if (cells.Length > 0 && 2 * cells.Count(NumberColumn.LooksNumeric) >= cells.Length && column.Name.Length > 0)
                AddIfNumbers(columns, column, cells.All(NumberColumn.LooksNumeric));
            if (!columns.ContainsKey(column.Name) && column.Name.Length > 0)
                text.Add(column.Name);
        }

        var undated = Enumerable.Range(0, _table.RowCount).Where(row => time.Times[row] is null).ToList();
        if (undated.Count == _table.RowCount)
        {
            throw _table.Error(
                $"The column {Prose.Quote(time.Column.Name)} has no times. Name the one that has with --column time=HEADER."
            );
        }

        if (undated.Count > 0)
            _table.Warnings.Add($"Left out {Table.Lines([.. undated.Select(_table.Line)])}, where the time is missing.");
        if (!time.IsDated && time.Column == _table["week"])
        {
            _table.Warnings.Add(
                "The weeks are plain numbers, so a model's unit of time must be a week. Weeks written as 2021-W07 become dates."
            );
        }

        int[] rows = [.. Enumerable.Range(0, _table.RowCount).Except(undated).OrderBy(row => time.Times[row])];
        foreach (var (first, second) in rows.Zip(rows.Skip(1)).Where(pair => time.Times[pair.First] == time.Times[pair.Second]))
        {
            throw _table.Error(
                second,
                $"The time {Prose.Quote(time.Column[second])} is on line {_table.Line(first)} too. "
                    + (Choice(_table.Columns.Except([time.Column]), first, second) ?? "Remove one of the rows, or add them up.")
            );
        }
        return new TimeSeries(
            [.. rows.Select(row => time.Times[row]!.Value)],
            columns.ToDictionary(column => column.Key, column => rows.Select(row => column.Value(row) ?? double.NaN).ToArray()),
            time.IsDated
        )
        {
            Name = _table.Name,
            TimeColumn = time.Column.Name,
            Lines = [.. rows.Select(_table.Line)],
            TextColumns = text,
            Warnings = _table.Warnings,
        };
    }

    private TimeSeries Wide(List<Column> across)
    {
        var labels = _table.Columns.Except(across).ToList();
        if (_table.RowCount > 1)
        {
            throw _table.Error(
                $"The dates run across the header, and there are {Prose.Count(_table.RowCount)} rows. {Choice(labels, 0, 1) ?? "Keep only one."}"
            );
        }

        string name = _headers.Count == 0 ? WideColumn : _headers.Keys.First();
        if (_headers.Count > 1 || (_headers.Count == 1 && _headers[name] != name && Header.Key(_headers[name]) != WideColumn))
        {
            throw _table.Error(
                $"The dates run across the header, so there is one series, named {WideColumn}, and not {Prose.List(_headers.Values.Select(Prose.Quote))}."
            );
        }

        if (_headers.Count == 1 && Header.Key(_headers[name]) != WideColumn)
            _table.Warnings.Add($"The file's one series is taken as {Prose.Quote(name)}. --column {name}={WideColumn} confirms that.");

        Column dates = new(_table, "the header") { Line = _table.Header.Line },
            values = new(_table, WideColumn) { Line = _table.Line(0) };
        foreach (var column in across)
        {
            dates.Add(column.Name);
            values.Add(column[0]);
        }
        var serials = across.TrueForAll(column => IsoWeek.Sunday(column.Name) is not null)
            ? dates.Parse(cell => (double?)IsoWeek.Sunday(cell)!.Value.DayNumber - DateColumn.FirstDayNumber)
            : DateColumn.Days(dates)[0];
        var days = TimeColumn.DayNumbers(Enumerable.Range(0, across.Count).Select(serials));
        if (days.Index().GroupBy(day => day.Item).FirstOrDefault(same => same.Count() > 1) is { } repeated)
            throw dates.Error(0, $"The date {Prose.Quote(dates[repeated.Last().Index])} is repeated. Remove one of its columns.");
        int[] order = [.. Enumerable.Range(0, across.Count).OrderBy(place => days[place])];
        var numbers = Numbers(values, name);
        return new TimeSeries(
            [.. order.Select(place => days[place]!.Value)],
            new Dictionary<string, double[]> { [name] = [.. order.Select(place => numbers(place) ?? double.NaN)] },
            isDated: true
        )
        {
            Name = _table.Name,
            Lines = [.. order.Select(_ => _table.Line(0))],
            TextColumns = [.. labels.Select(column => column.Name)],
            Warnings = _table.Warnings,
        };
    }

    private Func<int, double?> Numbers(Column column, string name) => column.Measurements(areCounts: _wanted?[name] == true);

    // A stray word spoils only its own column, which may not be wanted. Numbers that could be read two ways are refused.
    private void AddIfNumbers(Dictionary<string, Func<int, double?>> columns, Column column, bool areAllNumeric)
    {
        try
        {
            if (!columns.TryAdd(column.Name, Numbers(column, column.Name)))
            {
                throw _table.ErrorAtLine(
                    _table.Header.Line,
                    $"More than one column is named {Prose.Quote(column.Name)}. Rename or remove all but one."
                );
            }
        }
        catch (InputException error) when (!areAllNumeric)
        {
            _table.Warnings.Add($"A column was not read as numbers. {error.Message}");
        }
    }

    // Suggests the --where that tells two rows apart, by a column of words if there is one.
    private string? Choice(IEnumerable<Column> columns, int first, int second)
    {
        var telling = columns
            .Where(column => column[first] != column[second] && !_headers.Values.Any(header => _table[header] == column))
            .MinBy(column =>
                (
                    column.Distinct.All(cell => NumberColumn.LooksNumeric(cell) || Cells.IsMissingNumber(cell)),
                    column.Distinct.Contains(""),
                    column.Distinct.Count
                )
            );
        return telling is null
            ? null
            : $"Keep one series with --where, as in --where {Prose.Quote($"{telling.Name}={telling[first]}")}. That column has {Prose.List(telling.Distinct.Select(Prose.Quote), most: 6)}.";
    }

    private InputException NoColumn(string name, string header) =>
        _table.ErrorAtLine(
            _table.Header.Line,
            $"There is no column {Prose.Quote(header)}{(name == header ? ", which the model observes" : "")}; the header has {_table.ListHeaders()}."
                + $"{Prose.Suggest(header, _table.Header.Names)}{(name == header ? $" If it has another name, give --column {name}=HEADER." : "")}"
        );
}
