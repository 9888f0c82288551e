namespace Sirkit.Data.Tables;

/// <summary>Picks out the rows below the header that are not data: totals, repeated headers, comments and footnotes. Each is named in a warning.</summary>
internal sealed class Clutter(Table table, IEnumerable<int> filtered)
{
    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> TotalWords = new HashSet<string>(StringComparer.OrdinalIgnoreCase)
    {
        "total", "totals", "grand total", "subtotal", "sub-total", "sum", "all", "overall", "all households", "total households",
        "gesamt", "insgesamt", "summe", "totale", "totaal", "totalt", "suma", "somme", "Σ",
    }.GetAlternateLookup<ReadOnlySpan<char>>();

    private static readonly string[] NoteStarts = ["source:", "sources:", "note:", "notes:", "nb:", "n.b.", "* ", "†", "‡", "©", "# "];

    private readonly int[] _filtered = [.. filtered], _kept = [.. table.KeptIndexes];
    private readonly List<int> _totals = [], _headers = [], _notes = [];

    // Prose without a note's marker is a footnote only if no data follow it.
    private readonly List<int> _prose = [];
    private string? _firstProse;

    public bool Takes(Row row)
    {
        int first = 0;
        while (row[first].IsEmpty)
            first++;
        var kind = IsTotal(row, first) ? _totals : IsHeader(row) ? _headers : NoteKind(row, first);
        if (kind is not null)
        {
            kind.Add(row.Line);
            _firstProse ??= kind == _prose ? row[first].ToString() : null;
            return true;
        }
        if (_firstProse is not null)
            throw table.ErrorAtLine(_prose[0], $"{Prose.Quote(_firstProse)} stands among the data without values. Complete the row, remove it, or start it with '# '.");
        if (row.Count > table.Header.Names.Count && table.Header.Source.Delimiter is not null)
        {
            throw table.ErrorAtLine(row.Line, $"The row has {row.Count} cells and the header {table.Header.Names.Count}. "
                + "Put quotes around any cell that holds the delimiter, and give every column a header.");
        }
        return false;
    }

    public void Finish()
    {
        Warn(_totals, "totals");
        Warn(_headers, "a repeat of the header");
        Warn([.. _notes.Concat(_prose).Order()], "a note");

        void Warn(List<int> lines, string what)
        {
            if (lines.Count > 0)
                table.Warnings.Add($"Left out {Table.Lines(lines)} as {what}.");
        }
    }

    private static bool HasLetter(ReadOnlySpan<char> cell)
    {
        foreach (char letter in cell)
        {
            if (char.IsLetter(letter))
                return true;
        }
        return false;
    }

    // A label such as "All" in a column that the user filters on is for the filter to judge.
    private bool IsTotal(Row row, int first)
    {
        if (IsTotalLabel(first))
            return true;
        foreach (int index in _kept)
        {
            if (index != first && IsTotalLabel(index))
                return true;
        }
        return false;

        bool IsTotalLabel(int index) => row[index].Length > 0 && !char.IsAsciiDigit(row[index][0])
            && TotalWords.Contains(row[index].TrimEnd(": *")) && !_filtered.Contains(index);
    }

    private bool IsHeader(Row row)
    {
        for (int index = 0; index < table.Header.Names.Count; index++)
        {
            if (!row[index].Equals(table.Header.Names[index], StringComparison.OrdinalIgnoreCase))
                return false;
        }
        return true;
    }

    private List<int>? NoteKind(Row row, int first)
    {
        var start = row[first];
        if (!HasLetter(start))
            return start.Length > 2 && !start.ContainsAnyExcept("-=_*`") ? _notes : null;
        foreach (string marker in NoteStarts)
        {
            if (start.StartsWith(marker, StringComparison.OrdinalIgnoreCase))
                return _notes;
        }

        // Words, and nothing beside them but more words that a comma split off.
        if (!start.Contains(' ') && !(start[0] == '#' && row.Count == 1))
            return null;
        for (int index = first + 1; index < row.Count; index++)
        {
            if (!row[index].IsEmpty && (!HasLetter(row[index]) || Cells.IsYesOrNo(row[index].ToString()) || Cells.IsMissing(row[index].ToString())))
                return null;
        }
        return start[0] == '#' ? _notes : start.Count(' ') > 1 || row.Count == first + 1 ? _prose : null;
    }
}
