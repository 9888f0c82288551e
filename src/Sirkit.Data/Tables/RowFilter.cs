namespace Sirkit.Data.Tables;

/// <summary>Applies `where`, and remembers enough of what it saw to explain a value that matches nothing.</summary>
internal sealed class RowFilter(Table table)
{
    private const int MostRemembered = 500;

    private readonly Condition[] _conditions =
    [
        .. table
            .Options.Where.GroupBy(pair => table.Locate(pair.Key), pair => pair.Value.Trim())
            .Select(group => new Condition(group.Key, new(group, Spelling.Comparer), new(Spelling.Comparer))),
    ];

    private readonly List<int> _blank = [];
    private bool _hasKept;

    public IEnumerable<int> Indexes => _conditions.Select(condition => condition.Index);

    public bool Keeps(Row row)
    {
        bool keep = true;
        bool mayBelong = true;
        foreach (var condition in _conditions)
        {
            var cell = row[condition.Index];
            bool matches = condition.Matches(cell);
            keep &= matches;
            mayBelong &= matches || cell.IsEmpty || Cells.IsError(cell);
        }
        if (mayBelong && !keep)
            _blank.Add(row.Line);
        _hasKept |= keep;
        return keep;
    }

    public void Finish()
    {
        foreach (var (index, wanted, seen) in _conditions)
        {
            if (seen.Count == 0 || wanted.FirstOrDefault(value => !seen.Contains(value)) is not { } absent)
                continue;
            string hint = Prose.Nearest(absent, seen) is { } nearest
                ? $"Did you mean {Prose.Quote(nearest)}?"
                : $"It holds {Prose.List(seen.Select(Prose.Quote))}.";
            throw table.Error($"No row has {Prose.Quote(absent)} in the column {Prose.Quote(table.Header.Names[index])}. {hint}");
        }
        if (_blank.Count > 0)
        {
            table.Warnings.Add(
                $"`where` left out {Table.Lines(_blank)}, where its column is empty or has an error. If an empty cell means the same as the one above, fill it in."
            );
        }

        if (!_hasKept && _conditions.Length > 1)
            throw table.Error("No row meets all the `where` conditions together.");
    }

    private sealed record Condition(int Index, HashSet<string> Wanted, HashSet<string> Seen)
    {
        private readonly Dictionary<string, bool> _verdicts = [];

        public bool Matches(ReadOnlySpan<char> cell)
        {
            if (_verdicts.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(cell, out bool known))
                return known;
            string text = cell.ToString();
            bool matches = Wanted.Contains(text);
            if (matches || Seen.Count < MostRemembered)
            {
                Seen.Add(text);
                _verdicts[text] = matches;
            }
            return matches;
        }
    }
}
