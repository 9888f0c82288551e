using Sirkit.Compartments.Language;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Models;

/// <summary>
/// A table with a header. It is long, with a column of labels for each index and one of values; or wide, with one index across the header.
/// A column goes with the index of its name, else with the one whose labels it holds, else with the next in order.
/// </summary>
internal sealed class LabelledTable(Table table, TableRequest request)
{
    private readonly List<Column> _columns = WithoutRowNumbers(table, request);

    public List<TableCell> Cells() => Cells(request.Column is null ? Across() : null);

    /// <summary>For a table without a header, which cannot be wide.</summary>
    public List<TableCell> LongCells() => Cells(across: null);

    private List<TableCell> Cells((int Index, List<Column> Columns)? across)
    {
        var sides = Assign(across);
        var cells = across is var (index, columns) ? Wide(sides, index, columns) : Long(sides);
        if (IsWayRoundAssumed(sides))
        {
            string how = sides[1] is not null
                ? $"{Prose.Quote(sides[0]!.Name)} is taken as the first index and {Prose.Quote(sides[1]!.Name)} as the second"
                : "Rows are taken as the first index and columns as the second";
            if (ModelTableReader.WayRound(request, cells, how, HowToConfirm(sides[0]!.Name)) is { } said)
                table.Warnings.Add(said);
        }
        return cells;
    }

    private string HowToConfirm(string firstHeader)
    {
        string index = request.Indexes[0].Name;
        string name = string.Concat(firstHeader.Select(letter => char.IsLetterOrDigit(letter) ? letter : '_'));
        bool isUsable = name.Length > 0 && char.IsLetter(name[0]) && Header.Key(name) != Header.Key(index);
        string others = string.Join(", ", request.Indexes.Skip(1).Select(other => other.Name));
        string example = $"{request.Name}[{(isUsable ? name : "row")} in {index}, {others}]";
        return isUsable
            ? $"To confirm or swap that, name an index's variable after the column, as in {example}."
            : $"To confirm or swap that, head the first column 'row' and name an index's variable so, as in {example}.";
    }

    // R and pandas write the rows' numbers first, under an empty header.
    private static List<Column> WithoutRowNumbers(Table table, TableRequest request)
    {
        var columns = table.Columns.Where(column => column.Distinct.Any(cell => cell.Length > 0)).ToList();
        if (columns is not [{ Name: "" or "X" or "Unnamed: 0" } first, _, _, ..] || first.Distinct.Count < table.RowCount)
            return columns;
        bool areNumbers = first.Distinct.All(cell => cell.Length > 0 && cell.All(char.IsAsciiDigit));
        bool mayBeLabels =
            request.Indexes.Any(index => index.CountAmong(first.Distinct) == index.Labels.Count)
            && columns.Skip(1).Any(column => request.Indexes.Any(index => index.LabelOfHeader(column.Name) is not null));
        return areNumbers && !mayBeLabels ? columns[1..] : columns;
    }

    // The index whose labels run across the header, with their columns; null for a long table.
    private (int Index, List<Column> Columns)? Across()
    {
        List<Column> Under(TableIndex index) =>
            _columns.Skip(request.Indexes.Count - 1).Where(column => index.LabelOfHeader(column.Name) is not null).ToList();
        var candidates = request
            .Indexes.Select((index, place) => (Index: place, Columns: Under(index)))
            .Where(each => each.Columns.Count >= (CouldBeLong(each.Columns) ? 2 : 1))
            .Where(each => each.Columns.TrueForAll(column => column.Known.Any(NumberColumn.LooksNumeric) || !column.Known.Any()))
            .OrderBy(each => NamedColumn(each.Index) is not null)
            .ThenByDescending(each => (double)each.Columns.Count / request.Indexes[each.Index].Labels.Count)
            .ThenByDescending(each => each.Index)
            .ToList();
        return candidates.Count > 0 && (request.Indexes.Count > 1 || table.RowCount == 1) ? candidates[0] : null;
    }

    private bool CouldBeLong(List<Column> values) =>
        _columns.Except(values).Count(column => request.Indexes.Any(index => index.CountAmong(column.Distinct) > 0))
        >= request.Indexes.Count;

    // An index that stands twice is told apart only by its variables.
    private Column? NamedColumn(int place)
    {
        var index = request.Indexes[place];
        bool isUnique = request.Indexes.Count(other => other.Name == index.Name) == 1;
        bool hasOwnVariable = request.Indexes.Count(other => other.Variable == index.Variable) == 1 && index.Variable != index.Name;
        Column? Headed(string name) =>
            _columns.Find(column => Header.Key(column.Name) == Header.Key(name) && index.CountAmong(column.Distinct) > 0);
        return (hasOwnVariable ? Headed(index.Variable) : null) ?? (isUnique ? Headed(index.Name) ?? Mentioning(index) : null);
    }

    // The one column with a header such as age_group, which names this index and no other.
    private Column? Mentioning(TableIndex index)
    {
        static bool Mentions(Column column, TableIndex named) => column.Name.Split('_', '.', ' ').Contains(named.Name, Spelling.Comparer);
        bool IsItsOwn(Column column) => request.Indexes.All(other => Mentions(column, other) == (other.Name == index.Name));
        return _columns.FindAll(column => IsItsOwn(column) && index.CountAmong(column.Distinct) > 0) is [var only] ? only : null;
    }

    // Each index's column of labels; null for the one across the header.
    private Column?[] Assign((int Index, List<Column> Columns)? across)
    {
        var places = Enumerable.Range(0, request.Indexes.Count).Where(place => place != across?.Index).ToList();
        var sides = new Column?[request.Indexes.Count];
        places.ForEach(place => sides[place] = NamedColumn(place));

        // In a long table, the last column is left for the values.
        var values = across?.Columns ?? (request.Column is null ? [] : [NamedValues()]);
        List<Column> Free() => [.. _columns.Except(sides.OfType<Column>()).Except(values).SkipLast(values.Count == 0 ? 1 : 0)];
        var unnamed = places.FindAll(place => sides[place] is null);
        var inOrder = unnamed.Zip(Free()).ToList();
        if (inOrder.Count == unnamed.Count && AreKeys(inOrder, sides))
        {
            inOrder.ForEach(each => sides[each.First] = each.Second);
            return sides;
        }
        foreach (int place in unnamed)
            sides[place] = Free().MaxBy(column => request.Indexes[place].CountAmong(column.Distinct)) ?? throw WrongShape();
        KeepOrderWithinIndex(sides, unnamed);
        WarnOfRivals(sides, unnamed, Free());
        return sides;
    }

    // Whether some columns hold nothing but their indexes' labels, and with the named ones tell the rows apart.
    private bool AreKeys(List<(int Place, Column Column)> chosen, Column?[] named)
    {
        Column[] keys = [.. chosen.Select(each => each.Column), .. named.OfType<Column>()];
        string KeyOf(int row) => string.Join('\0', keys.Select(column => column[row]));
        return chosen.TrueForAll(each => Fits(each.Column, each.Place))
            && Enumerable.Range(0, table.RowCount).DistinctBy(KeyOf).Count() == table.RowCount;
    }

    private bool Fits(Column column, int place) => request.Indexes[place].CountAmong(column.Distinct) == column.Distinct.Count;

    // Small whole numbers, such as distances, can pass for the labels of a range.
    private void WarnOfRivals(Column?[] sides, List<int> unnamed, List<Column> spare)
    {
        foreach (int place in unnamed)
        {
            var index = request.Indexes[place];
            bool IsRival(Column column) =>
                _columns.IndexOf(column) < _columns.IndexOf(sides[place]!)
                && 2 * index.CountAmong(column.Distinct) > Math.Max(2, column.Distinct.Count);
            if (spare.Find(IsRival) is { } rival)
            {
                table.Warnings.Add(
                    $"{Prose.Quote(sides[place]!.Name)} is taken as the labels of {index.Name}, and not {Prose.Quote(rival.Name)}. To settle that, head the right column {index.Variable}."
                );
            }
        }
    }

    // In a sparse table of pairs, either column may happen to name more of the labels.
    private void KeepOrderWithinIndex(Column?[] sides, List<int> unnamed)
    {
        foreach (var alike in unnamed.GroupBy(place => request.Indexes[place].Name))
        {
            var columns = alike.Select(place => sides[place]!).OrderBy(column => _columns.IndexOf(column)).ToList();
            foreach (var (place, column) in alike.Zip(columns))
                sides[place] = column;
        }
    }

    private bool IsWayRoundAssumed(Column?[] sides) =>
        request.Indexes is [var first, var second, ..]
        && NamedColumn(0) is null
        && NamedColumn(1) is null
        && sides[0] is not null
        && (first.Labels.Count == second.Labels.Count && first.CountAmong(second.Labels) == first.Labels.Count || CouldBeSwapped(sides));

    private bool CouldBeSwapped(Column?[] sides) =>
        request.Absent is not null && sides is [{ } first, { } second, ..] && Fits(first, 1) && Fits(second, 0);

    private Column NamedValues() =>
        table.Header.Matches(request.Column!) is [var place]
            ? table.Columns.ElementAt(place)
            : throw table.ErrorAtLine(
                table.Header.Line,
                $"There is no one column {Prose.Quote(request.Column!)}; the header has {table.ListHeaders()}.{Prose.Suggest(request.Column!, table.Header.Names)}"
            );

    private Column OnlyValues(Column?[] sides)
    {
        var rest = _columns.Except(sides.OfType<Column>()).ToList();
        var numeric = rest.Count > 1 ? rest.FindAll(column => column.Known.Any(NumberColumn.LooksNumeric)) : rest;
        if (numeric.Count < 2)
            return numeric.FirstOrDefault() ?? throw WrongShape();
        string names = Prose.List(numeric.Select(column => Prose.Quote(column.Name)));
        throw table.Error(
            $"The columns {names} all hold numbers, and are not the labels of an index. Choose one, as in column = \"{numeric[0].Name}\"."
        );
    }

    private List<TableCell> Long(Column?[] sides)
    {
        var values = ModelTableReader.Values(request.Column is null ? OnlyValues(sides) : NamedValues(), request);
        var labels = Labels(sides);
        return
        [
            .. Enumerable
                .Range(0, table.RowCount)
                .Select(row => new TableCell([.. labels.Select(label => label!(row))], values(row), table.Line(row))),
        ];
    }

    private List<TableCell> Wide(Column?[] sides, int across, List<Column> columns)
    {
        var labels = Labels(sides);
        List<TableCell> cells = [];
        var others = _columns.Except(sides.OfType<Column>()).Except(columns).ToList();
        if (others.Count > 0)
        {
            table.Warnings.Add(
                $"Left out {Prose.List(others.Select(column => Prose.Quote(column.Name)), most: 5)}, which {request.Indexes[across].Name} has no label for."
            );
        }

        foreach (var column in columns)
        {
            var values = ModelTableReader.Values(column, request);
            string top = request.Indexes[across].LabelOfHeader(column.Name)!;
            cells.AddRange(
                Enumerable
                    .Range(0, table.RowCount)
                    .Select(row => new TableCell([.. labels.Select(label => label?.Invoke(row) ?? top)], values(row), table.Line(row)))
            );
        }
        return cells;
    }

    private static Func<int, string>?[] Labels(Column?[] sides) => Array.ConvertAll(sides, side => side?.Parse(label => label));

    private InputException WrongShape() =>
        table.Error(
            $"The table needs a header, {Prose.Count(request.Indexes.Count, "column")} of labels and one of values; or one index's labels across "
                + $"the header; or {string.Join(" by ", request.Indexes.Select(index => Prose.Count(index.Labels.Count)))} numbers and nothing else."
        );
}
