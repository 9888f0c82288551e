using Sirkit.Compartments;
using Sirkit.Compartments.Language;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Models;

/// <summary>Reads the file behind a model's table(...): a bare block of numbers, or a table with labels.</summary>
internal static class ModelTableReader
{
    public static ModelTable Read(InputFile file, TableRequest request, List<string> warnings)
    {
        try
        {
            var options = FileArguments.TableOptions(request.Sheet, request.Encoding, request.Decimal);
            var layout = new TableLayout([], [], []) { KeepsAll = true };
            var table = TableReader.Read(file, layout with { LacksHeader = true }, options);
            var cells = UnlabelledTable.Cells(table, request);
            if (cells is null && StartsWithData(table, request))
                cells = new LabelledTable(table, request).LongCells();
            if (cells is null)
            {
                table = TableReader.Read(file, layout with { Labels = [.. request.Indexes.SelectMany(index => index.Labels)] }, options);
                cells = new LabelledTable(table, request).Cells();
            }
            warnings.AddRange(table.Warnings.Select(warning => $"{file.Name}: {FileArguments.OfTable(warning)}"));
            return new ModelTable(cells);
        }
        catch (InputException error)
        {
            throw new InputException(FileArguments.OfTable(error.Message), error);
        }
    }

    /// <summary>A column's numbers, none of which may be missing unless the model says what an absent one is.</summary>
    public static Func<int, double> Values(Column column, TableRequest request)
    {
        var numbers = column.Unmerged().Numbers();
        return row =>
            numbers(row)
            ?? request.Absent
            ?? throw column.Error(row, "The value is missing. A model needs them all; write 0 where there is none, or add absent = 0.");
    }

    /// <summary>Says which way round a matrix was taken, with an example. Null if it is symmetric, so that this makes no difference.</summary>
    public static string? WayRound(TableRequest request, List<TableCell> cells, string how, string remedy)
    {
        static (string, string, string) Place(TableCell cell, int first) =>
            (cell.Labels[first], cell.Labels[1 - first], string.Join('\n', cell.Labels.Skip(2)));
        var values = cells.DistinctBy(cell => Place(cell, first: 0)).ToDictionary(cell => Place(cell, first: 0), cell => cell.Value);
        bool IsLopsided(TableCell cell) => values.GetValueOrDefault(Place(cell, first: 1), double.NaN) != cell.Value;
        if (!cells.Exists(IsLopsided))
            return null;
        var example = cells.Find(IsLopsided);
        return Invariant($"{how}, so {request.Name}[{string.Join(", ", example.Labels)}] is {example.Value:g6}. {remedy}");
    }

    // A label for each index and then a number, where a header would be.
    private static bool StartsWithData(Table table, TableRequest request)
    {
        string[] first = [.. table.Columns.Select(column => table.RowCount > 0 ? column[0] : "")];
        return request.Column is null
            && first.Length == request.Indexes.Count + 1
            && NumberColumn.LooksNumeric(first[^1])
            && table
                .Columns.Zip(request.Indexes)
                .All(each =>
                    each.Second.CountAmong([each.First[0]]) == 1
                    && each.Second.CountAmong(each.First.Distinct) >= Math.Min(2, each.First.Distinct.Count)
                );
    }
}
