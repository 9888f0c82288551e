using System.Text.RegularExpressions;
using Sirkit.Compartments.Language;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Models;

/// <summary>
/// A block of numbers in the order of the model's labels. It may be framed by what R and pandas write for want of names: V1, V2 or 0, 1
/// above, and row numbers beside.
/// </summary>
internal static partial class UnlabelledTable
{
    /// <summary>Null unless the table, read without a header, is such a block of just the right size.</summary>
    public static List<TableCell>? Cells(Table table, TableRequest request)
    {
        if (request.Indexes.Count > 2 || request.Column is not null || Block(table, request) is not var (columns, firstRow))
            return null;
        var values = columns.ConvertAll(column => ModelTableReader.Values(Below(column, firstRow), request));
        int rows = table.RowCount - firstRow;
        double[] numbers = [.. Enumerable.Range(0, rows).SelectMany(row => values.Select(column => column(row)))];

        if (request.Indexes is [var only])
        {
            table.Warnings.Add($"There are no labels, so the values are taken in the order of {only.Name}.");
            return [.. only.Labels.Zip(numbers, (label, value) => new TableCell([label], value))];
        }

        // A square table that names only its columns has its rows in the same order.
        var named =
            firstRow == 1 ? LabelsAcross([.. table.Columns.Select(column => column[0]).Where(cell => cell.Length > 0)], request) : null;
        var across = named ?? request.Indexes[1].Labels;
        bool isSquare = request.Indexes[0].Labels.Order().SequenceEqual(request.Indexes[1].Labels.Order());
        var down = isSquare ? across : request.Indexes[0].Labels;
        List<TableCell> cells =
        [
            .. down.SelectMany(_ => across, (row, column) => new[] { row, column })
                .Zip(numbers, (labels, value) => new TableCell(labels, value)),
        ];
        string order = named is not null && isSquare ? "the header's" : "the model's";
        string how = $"The rows have no labels, and are taken as the first index, in {order} order";
        table.Warnings.Add(
            ModelTableReader.WayRound(request, cells, how, "If they are the second, swap the subscripts where it is used.") ?? $"{how}."
        );
        return cells;
    }

    // Null unless the names are all of a matrix's last labels.
    private static string[]? LabelsAcross(string[] names, TableRequest request)
    {
        string[] labels = [.. names.Select(request.Indexes[^1].LabelOfHeader).OfType<string>().Distinct()];
        return request.Indexes.Count == 2 && labels.Length == names.Length && labels.Length == request.Indexes[1].Labels.Count
            ? labels
            : null;
    }

    private static (List<Column> Columns, int FirstRow)? Block(Table table, TableRequest request)
    {
        var columns = table.Columns.Where(column => column.Distinct.Any(cell => cell.Length > 0)).ToList();
        int height = request.Indexes[0].Labels.Count;
        int width = request.Indexes.Count == 2 ? request.Indexes[1].Labels.Count : 1;
        if (request.Indexes.Count == 1 && table.RowCount == 1)
            (height, width) = (width, height);

        int extraRows = table.RowCount - height;
        int extraColumns = columns.Count - width;
        if (extraRows is not (0 or 1) || extraColumns is not (0 or 1))
            return null;
        string[] top = [.. columns.Select(column => column[0]).Where(cell => cell.Length > 0)];
        string[] side = [.. Enumerable.Range(extraRows, height).Select(row => columns[0][row])];
        if (extraRows == 1 && !(top.Length == width && (ArePlaceholders(top, request) || LabelsAcross(top, request) is not null)))
            return null;
        if (extraColumns == 1 && !(ArePlaceholders(side, request) && !AreLabels(side, request)))
            return null;

        var block = columns[extraColumns..];
        bool IsNumber(string cell) => NumberColumn.LooksNumeric(cell) || Tables.Cells.IsMissingNumber(cell);
        bool isNumeric = block.TrueForAll(column => Enumerable.Range(extraRows, height).All(row => IsNumber(column[row])));
        return isNumeric ? (block, extraRows) : null;
    }

    // Names that only count the rows or columns. Numbers that are the model's own labels in another order are no such thing.
    private static bool ArePlaceholders(string[] names, TableRequest request)
    {
        if (names is ["x"])
            return request.Indexes.Count == 1;
        string[] numbers = [.. names.Select(name => Placeholder().Match(name).Groups["number"].Value)];
        bool CountFrom(int first) => numbers.SequenceEqual(Enumerable.Range(first, names.Length).Select(number => Invariant($"{number}")));
        bool contradictsLabels = request.Indexes.Any(index =>
            index.Labels.Order().SequenceEqual(names.Order()) && !index.Labels.SequenceEqual(names)
        );
        return (CountFrom(0) || CountFrom(1)) && !contradictsLabels;
    }

    private static bool AreLabels(string[] names, TableRequest request) => names.SequenceEqual(request.Indexes[0].Labels);

    private static Column Below(Column column, int firstRow)
    {
        var part = new Column(column.Table, column.Name) { LineOf = row => column.Table.Line(row + firstRow) };
        for (int row = firstRow; row < column.RowCount; row++)
            part.Add(column, row);
        return part;
    }

    [GeneratedRegex(@"^(V|X|X\.|\.\.\.|Column|\[,?)?(?<number>[0-9]+)(,?\])?$")]
    private static partial Regex Placeholder();
}
