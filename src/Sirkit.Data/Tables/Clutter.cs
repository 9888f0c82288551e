namespace Sirkit.Data.Tables;

/// <summary>Picks out the rows below the header that are not data: totals, repeated headers, comments and footnotes. Each is named in a warning.</summary>
internal sealed class Clutter(Table table, IEnumerable<int> filtered, TableLayout layout)
{
    private static readonly string[] TotalWords =
    [
        "total",
        "totals",
        "grand total",
        "subtotal",
        "sub-total",
        "gesamt",
        "insgesamt",
        "summe",
        "totale",
        "totaal",
        "totalt",
        "suma",
        "somme",
        "Σ",
    ];

    // These may as well be a category's name.
    private static readonly string[] DoubtfulWords = ["all", "all households", "overall", "sum"];

    private static readonly string[] NoteStarts = ["source:", "sources:", "note:", "notes:", "nb:", "n.b.", "* ", "†", "‡", "©", "# "];

    private readonly int[] _filtered = [.. filtered];
    private readonly int[] _kept = [.. table.KeptIndexes.Where(index => !layout.IsSeries || table.IsField(index))];
    private readonly List<int> _totals = [];
    private readonly List<int> _headers = [];
    private readonly List<int> _notes = [];
    private readonly List<int> _doubtful = [];

    // Prose without a note's marker is a footnote only if no data follow it.
    private readonly List<int> _prose = [];
    private string? _firstProse;

    private readonly HashSet<string> _labels = new(layout.Labels, Spelling.Comparer);
    private readonly ClosingNotes _closingNotes = new(table.Header.Names.Count);

    public static bool IsTotalLabel(ReadOnlySpan<char> cell) => IsLabel(cell, TotalWords, remarks: true);

    /// <summary>Whether a label is one that totals often have, such as "Total" or "All".</summary>
    public static bool MayBeTotalLabel(ReadOnlySpan<char> cell) => IsTotalLabel(cell) || IsLabel(cell, DoubtfulWords, remarks: false);

    /// <summary>Those of the rows below the header that are data.</summary>
    public IEnumerable<Row> DataAmong(IEnumerable<Row> rows)
    {
        foreach (var row in rows)
        {
            bool isLabelled = _labels.Count > 0 && row.Count > 1 && _labels.Contains(row[0].ToString()) && !IsHeader(row);
            if (!isLabelled && (Takes(row) || _closingNotes.Holds(row)))
                continue;
            foreach (var held in _closingNotes.Release())
                yield return Checked(held);
            yield return Checked(row);
        }
    }

    public void Finish()
    {
        Warn(_totals, "totals");
        Warn(_headers, "a repeat of the header");
        Warn([.. _notes.Concat(_prose).Concat(_closingNotes.Lines).Order()], "a note");
        if (_doubtful.Count > 0)
        {
            table.Warnings.Add(
                $"A label such as 'all' on {Table.Lines(_doubtful)} was taken as a category. If it marks the totals of other rows, remove it, or they count twice."
            );
        }

        void Warn(List<int> lines, string what)
        {
            if (lines.Count > 0)
                table.Warnings.Add($"Left out {Table.Lines(lines)} as {what}.");
        }
    }

    private bool Takes(Row row)
    {
        int first = 0;
        while (row[first].IsEmpty)
            first++;
        var kind = KindOf(row, first);
        if (kind is null || (kind == _prose && _prose.Count == 0 && _closingNotes.IsRecord(row)))
            return false;
        if (layout.IsSeries && kind != _headers && kind != _notes && HasTime(row))
            return false;
        kind.Add(row.Line);
        _firstProse ??= kind == _prose ? row[first].ToString() : null;
        return true;
    }

    // A date or a week, or a year beside a week's number.
    private static bool HasTime(Row row)
    {
        string[] cells = row.ToArray();
        bool IsYearAndWeek(string year, string week) => year.Length == 4 && WeekText.Parse($"{year}-{week}", isExpected: true) is not null;
        return cells.Any(DateText.IsDateOrWeek) || cells.Zip(cells.Skip(1), IsYearAndWeek).Contains(true);
    }

    private Row Checked(Row row)
    {
        if (_firstProse is not null)
        {
            throw table.ErrorAtLine(
                _prose[0],
                $"{Prose.Quote(_firstProse)} stands among the data without values. Complete the row, remove it, or start it with '# '."
            );
        }
        if (row.Count > table.Header.Names.Count && table.Header.Source.Delimiter is not null)
        {
            throw table.ErrorAtLine(
                row.Line,
                $"The row has {row.Count} cells and the header {table.Header.Names.Count}. "
                    + "Put quotes around any cell that holds the delimiter, and give every column a header."
            );
        }
        return row;
    }

    // The word alone, or before a remark, as in "Total (n=8)".
    private static bool IsLabel(ReadOnlySpan<char> cell, string[] words, bool remarks)
    {
        foreach (string word in cell.Length == 0 || char.IsAsciiDigit(cell[0]) ? [] : words)
        {
            if (
                cell.StartsWith(word, StringComparison.OrdinalIgnoreCase)
                && (cell[word.Length..] is [] or [':' or '*', ..] or [' ', '(', ..] || (remarks && cell[word.Length] is ' ' or '('))
            )
            {
                return true;
            }
        }
        return false;
    }

    // A label in a column that the user filters on is for the filter to judge.
    private bool IsTotal(Row row, int first)
    {
        bool doubtful = false;
        bool complete = true;
        for (int place = -1; place < _kept.Length; place++)
        {
            int index = place < 0 ? first : _kept[place];
            complete &= !row[index].IsEmpty;
            if (_filtered.Contains(index))
                continue;
            if (IsTotalLabel(row[index]))
                return true;
            if (!IsLabel(row[index], DoubtfulWords, remarks: false))
                continue;
            if (table.IsField(index))
                return true;
            doubtful = true;
        }
        if (doubtful && complete && !layout.IsSeries)
            _doubtful.Add(row.Line);
        return doubtful && !complete;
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

    private List<int>? KindOf(Row row, int first)
    {
        if (IsTotal(row, first))
            return _totals;
        return IsHeader(row) ? _headers : NoteKind(row, first);
    }

    private List<int>? NoteKind(Row row, int first)
    {
        var start = row[first];
        if (Cells.IsError(start))
            return null;
        if (!Cells.HasLetter(start))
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
            if (
                !row[index].IsEmpty
                && (!Cells.HasLetter(row[index]) || Cells.IsYesOrNo(row[index].ToString()) || Cells.IsMissing(row[index].ToString()))
            )
            {
                return null;
            }
        }
        if (start[0] == '#')
            return _notes;
        return start.Count(' ') > 1 || row.Count == first + 1 ? _prose : null;
    }
}
