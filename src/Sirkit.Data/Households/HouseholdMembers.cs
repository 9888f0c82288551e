using Sirkit.Data.Tables;

namespace Sirkit.Data.Households;

/// <summary>Sorts a list of people into households by name, and sees that `where` has not cut any apart.</summary>
internal sealed class HouseholdMembers
{
    private readonly Table _table;
    private readonly Column _names;
    private readonly StatusWords _words;

    // For each spelling, the first that names the same household.
    private readonly int[] _households;
    private readonly Dictionary<string, int> _leftOut = [];

    public HouseholdMembers(Table table, StatusWords words, bool maySplit)
    {
        _table = table;
        _words = words;
        _names = table.Require("household");
        _names.Parse(cell =>
            Cells.IsMissing(cell) ? throw new InputException("The person has no household. Fill it in on every row.") : cell
        );
        _households = [.. Enumerable.Range(0, _names.Distinct.Count)];
        JoinSpellings();
        if (table.Rejected is { RowCount: > 0 } rejected)
            CheckFilter(rejected, maySplit);
    }

    /// <summary>The rows of each household in turn, in one list that is refilled.</summary>
    public IEnumerable<List<int>> Each()
    {
        // Sorted by household, and within it by line.
        long[] order = [.. Enumerable.Range(0, _table.RowCount).Select(row => ((long)_households[_names.Code(row)] << 32) + row)];
        Array.Sort(order);
        List<int> members = [];
        for (int next = 0; next < order.Length; next++)
        {
            members.Add((int)order[next]);
            if (next + 1 < order.Length && order[next + 1] >> 32 == order[next] >> 32)
                continue;
            yield return members;
            members.Clear();
        }
    }

    /// <summary>How many of a row's household `where` left out.</summary>
    public int LeftOutBeside(int row) => _leftOut.GetValueOrDefault(_names[row]);

    // H1 and h1 are one household mistyped, unless each has a primary case of its own.
    private void JoinSpellings()
    {
        var firsts = new Dictionary<string, int>(_names.Distinct.Count, Spelling.Comparer);
        List<(int First, int Other)> alike = [];
        foreach (var (code, name) in _names.Distinct.Index())
        {
            if (!firsts.TryAdd(name, code))
                alike.Add((firsts[name], code));
        }
        if (alike.Count == 0)
            return;

        var started = Started(_table, orWithCase: false);
        var areApart = alike.ToLookup(pair =>
            started.Contains(_names.Distinct[pair.First]) && started.Contains(_names.Distinct[pair.Other])
        );
        foreach (var (first, other) in areApart[false])
            _households[other] = first;
        foreach (var pairs in areApart)
        {
            var (first, other) = pairs.First();
            string example = $"{Prose.Quote(_names.Distinct[first])} and {Prose.Quote(_names.Distinct[other])}";
            _table.Warnings.Add(
                $"Households' names differ only in case or Unicode form {Prose.Count(pairs.Count(), "time")}, as with {example}. "
                    + (
                        pairs.Key
                            ? "Each has a primary case, so they are kept apart. If they are one, spell them alike."
                            : "They are joined. If they are two, rename one."
                    )
            );
        }
    }

    // The names under which someone is marked as primary; or, if the file marks nobody and that will do, as infected.
    private HashSet<string> Started(Table rows, bool orWithCase)
    {
        var marks = rows["primary"] ?? (orWithCase ? rows["infected"] : null);
        var all = Enumerable.Range(0, rows.RowCount);
        if (rows["primary"] is null && rows["generation"] is { } generations)
        {
            string? first = generations.Known.Where(NumberColumn.LooksNumeric).Order().FirstOrDefault();
            return [.. all.Where(row => generations[row] == first).Select(row => rows["household"]![row])];
        }
        return marks is null ? [] : [.. all.Where(row => _words.Affirms(marks[row])).Select(row => rows["household"]![row])];
    }

    // As where each village numbers its households from 1. Without marks of primary cases, they must stand apart in the file too.
    private bool AreNamesakes(Table rejected, int[] cutOff)
    {
        var names = rejected["household"]!;
        string[] shared = [.. cutOff.Select(row => names[row]).Distinct()];
        if (!Started(_table, orWithCase: true).IsSupersetOf(shared) || !Started(rejected, orWithCase: true).IsSupersetOf(shared))
            return false;
        if ((_table["primary"] ?? _table["generation"]) is not null)
            return true;
        var kept = Enumerable.Range(0, _table.RowCount).ToDictionary(_table.Line, row => _names[row]);
        bool IsNextToKept(int row) =>
            kept.GetValueOrDefault(rejected.Line(row) - 1) == names[row] || kept.GetValueOrDefault(rejected.Line(row) + 1) == names[row];
        return !cutOff.Any(IsNextToKept);
    }

    private void CheckFilter(Table rejected, bool maySplit)
    {
        var kept = _names.Distinct.ToHashSet(Spelling.Comparer);
        var names = rejected["household"]!;
        int[] cutOff = [.. Enumerable.Range(0, rejected.RowCount).Where(row => kept.Contains(names[row]))];
        if (cutOff.Length == 0)
            return;

        var shared = cutOff.CountBy(row => names[row]).ToDictionary();
        string filter = $"`where` on {Prose.List(_table.Options.Where.Select(pair => Prose.Quote(pair.Key)).Distinct())}";
        string households = Prose.Count(shared.Count, "household");
        if (!maySplit && AreNamesakes(rejected, cutOff))
        {
            _table.Warnings.Add(
                $"{filter} left out rows under the names of {households} that it kept. Each has an outbreak of its own, so they are taken as other households with the same name."
            );
            return;
        }
        if (!maySplit)
        {
            throw rejected.Error(
                cutOff[0],
                $"{filter} cuts {households} apart, such as {Prose.Quote(names[cutOff[0]])}. Those left out still caught and spread the infection, "
                    + "so the estimates would be wrong. If you mean it, give `split_households`."
            );
        }
        foreach (var (name, count) in shared)
            _leftOut[name] = count;
        _table.Warnings.Add(
            $"{filter} left {Prose.Count(cutOff.Length, "person", "people")} out of {households}, which are fitted as if they were that much smaller."
        );
    }
}
