using System.Text.RegularExpressions;
using Sirkit.Data.Tables;
using Sirkit.Households;

namespace Sirkit.Data.Households;

/// <summary>The table that papers print: households by their size and their number infected, with either across the header.</summary>
internal sealed partial class SizeTableForm
{
    private readonly Table _table;
    private readonly Column _side;
    private readonly List<Cell> _cells = [];

    private SizeTableForm(Table table, Column side, List<Column> across)
    {
        _table = table;
        _side = side;
        var down = side.Parse(cell => Number(cell) ?? throw new InputException(NoNumber(cell)));
        foreach (var column in across)
        {
            int top = Number(column.Name) ?? throw table.ErrorAtLine(table.Header.Line, NoNumber(column.Name));
            var counts = column.Unmerged().Counts();
            _cells.AddRange(Enumerable.Range(0, table.RowCount).Select(row => new Cell(row, column, down(row), top, counts(row))));
        }
    }

    /// <summary>Whether a header has two or more numbers, such as "2" or "size 2", beside some other column.</summary>
    public static bool Suits(Header header) => header.Names.Count(IsLabel) is >= 2 and var labels && labels < header.Names.Count;

    /// <param name="study">Takes the households.</param>
    /// <param name="table">With all its columns kept.</param>
    public static void AddTo(StudyBuilder study, Table table)
    {
        var columns = table.Columns.ToList();
        var across = columns.FindAll(column => IsLabel(column.Name));
        var side = NamedSide(table) ?? columns.TakeWhile(column => column != across[0]).LastOrDefault();
        if (side is null)
        {
            throw table.ErrorAtLine(
                table.Header.Line,
                "The numbers across the header need a column of sizes, or of numbers infected, before them."
            );
        }

        WarnOfUnreadCounts(table, columns.SkipWhile(column => column != side).Except([side, .. across]));
        new SizeTableForm(table, side, across).AddTo(study);
    }

    private static void WarnOfUnreadCounts(Table table, IEnumerable<Column> others)
    {
        foreach (var column in others.Where(column => column.Known.Any(IsLabel) && !Mentions(column.Name, "total")))
            table.Warnings.Add($"Left out the column {Prose.Quote(column.Name)}, whose header is not one size or one number infected.");
    }

    private static Column? NamedSide(Table table) =>
        table["size"] ?? table["contacts"] ?? table["secondary"] ?? table["cases"] ?? table["infected"];

    private static bool IsLabel(string text) => Label().IsMatch(text) || Nobody().IsMatch(text);

    private static int? Number(string label)
    {
        if (Nobody().IsMatch(label))
            return 0;
        var match = Label().Match(label);
        return match.Success && !match.Groups["open"].Success ? int.Parse(match.Groups["number"].ValueSpan, provider: null) : null;
    }

    private static string NoNumber(string label) =>
        $"{Prose.Quote(label)} is not one size or one number infected. Give each its own row or column, or leave those households out.";

    private void AddTo(StudyBuilder study)
    {
        bool sizesRunDown = SizesRunDown();
        int SizeOf(Cell cell) => sizesRunDown ? cell.Down : cell.Across;
        int InfectedOf(Cell cell) => sizesRunDown ? cell.Across : cell.Down;
        string acrossHeader = string.Join(' ', _cells.Select(cell => cell.Column.Name).Distinct().Append(Banner()));
        string sizesHeader = sizesRunDown ? _side.Name : acrossHeader;
        string infectedHeader = sizesRunDown ? acrossHeader : _side.Name;
        bool hasZeros = _cells.Exists(cell => InfectedOf(cell) == 0);

        // Secondary cases leave the primary out, and so do sizes that they can equal. A count of 0 otherwise marks a community survey.
        bool areSecondary =
            _table["secondary"] == _side
            || Mentions(infectedHeader, "secondar")
            || Mentions(sizesHeader + infectedHeader, "contact")
            || (hasZeros && RowsAbove().Exists(row => Mentions(string.Join(' ', row), "secondary cases")));
        bool areContacts =
            areSecondary
            && (Mentions(sizesHeader, "contact") || _cells.Exists(cell => cell.Households > 0 && InfectedOf(cell) == SizeOf(cell)));
        int primaries = areSecondary || !hasZeros ? 1 : 0;

        List<Cell> empty = [];
        foreach (var cell in _cells)
        {
            int size = SizeOf(cell) + (areContacts ? 1 : 0);
            int cases = InfectedOf(cell) + (areSecondary ? 1 : 0);
            if (cell.Households > 0)
            {
                study.Add(
                    _table.At(cell.Row, () => HouseholdOutcome.FromFinalSize(size, primaries, cases)),
                    cell.Households.Value,
                    [cell.Row]
                );
            }
            else if (cell.Households is null && cases <= size)
            {
                empty.Add(cell);
            }
        }

        string reading = (areSecondary, primaries) switch
        {
            (true, _) => $"secondary cases, after one primary case who is {(areContacts ? "not " : "")}counted in the size",
            (false, 1) => "cases, one of them primary",
            _ => "cases in a community survey. If they follow a primary case, write 'secondary cases' in a line above the header",
        };
        _table.Warnings.Add(
            $"The table is read with the sizes {(sizesRunDown ? "down its side" : "across its header")}, and its other numbers as {reading}."
        );
        if (empty.Count > 0)
        {
            _table.Warnings.Add(
                $"{Prose.Count(empty.Count, "empty cell is", "empty cells are")} taken as no household ({Table.Lines([.. empty.Select(cell => _table.Line(cell.Row)).Distinct().Order()])})."
            );
        }
    }

    private List<string[]> RowsAbove() =>
        [.. _table.Header.Source.Rows.TakeWhile(row => row.Line < _table.Header.Line).Select(row => row.ToArray())];

    // Papers name the numbers across the header in the row above them.
    private string Banner() => RowsAbove() is [.., ["", .. var beside]] ? string.Join(' ', beside) : "";

    // No household has more cases than people, so one corner of the table is empty. Failing that, the side's header must say.
    private bool SizesRunDown()
    {
        var filled = _cells.FindAll(cell => cell.Households > 0);
        bool canRunDown = filled.TrueForAll(cell => cell.Across <= cell.Down) && _cells.TrueForAll(cell => cell.Down > 0);
        bool canRunAcross = filled.TrueForAll(cell => cell.Down <= cell.Across) && _cells.TrueForAll(cell => cell.Across > 0);
        if (canRunDown != canRunAcross)
            return canRunDown;
        if (NamedSide(_table) is not null)
            return (_table["size"] ?? _table["contacts"]) == _side;
        throw _table.Error(
            $"It is not clear which way the table runs. Give `column: {Prose.Quote("size=" + _side.Name)}` or `column: {Prose.Quote("cases=" + _side.Name)}`."
        );
    }

    private static bool Mentions(string header, string word) => header.Contains(word, StringComparison.OrdinalIgnoreCase);

    [GeneratedRegex(
        @"^(?:(?:household |hh |family )?size|[nsk]|x|cases|infected)?[ _=]*(?<open>[≥>]=? ?)?(?<number>[0-9]{1,3})(?:\.0)?(?<open> ?\+| (?:or|and) (?:more|over|above)|[-–][0-9]+)?"
            + "(?:[ -](?:people|persons?|members?|contacts?|susceptibles?|(?:secondary )?cases?|infected))?[*†‡]*$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Label();

    [GeneratedRegex("^(none( infected)?|no (secondary )?cases?)$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Nobody();

    private sealed record Cell(int Row, Column Column, int Down, int Across, int? Households);
}
