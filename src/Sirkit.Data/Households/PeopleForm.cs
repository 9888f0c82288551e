using System.Runtime.InteropServices;
using Sirkit.Chains;
using Sirkit.Data.Tables;
using Sirkit.Households;

namespace Sirkit.Data.Households;

/// <summary>A list with one row for each person. It gives chains if every case has a generation or an onset, and otherwise final sizes.</summary>
internal sealed class PeopleForm
{
    private readonly Table _table;
    private readonly Column _household;
    private readonly Func<int, bool?> _infected;
    private readonly Func<int, bool?>? _primary;
    private readonly Func<int, int?>? _size, _repeats;
    private readonly Func<int, double?>? _time;
    private readonly double? _generationDays;
    private readonly double _firstGeneration;
    private readonly List<int> _unknownLines = [], _gapLines = [];
    private long _unlisted;

    public PeopleForm(Table table, HouseholdFileOptions options)
    {
        (_table, _household, _generationDays) = (table, table.Require("household"), options.GenerationDays);
        _household.Parse(cell => Cells.IsMissing(cell) ? throw new InputException("The person has no household. Fill it in on every row.") : cell);
        _primary = ReadPrimary(table);
        var infected = table.Require("infected").Parse(Cells.YesOrNo);
        _infected = row => infected(row) ?? (_primary?.Invoke(row) == true ? true : null);
        _size = SizeColumn.Of(table, options.Size);
        _repeats = table["households"]?.Counts();

        var timeColumn = _generationDays is null ? table["generation"] : table.Require("onset");
        if (timeColumn is null && _primary is null)
        {
            throw table.ErrorAtLine(table.Header.Line, table["onset"] is not null
                ? "To turn onsets into generations, give the days between them, as in --generation-days 3."
                : $"A list of people needs a column 'primary', 'generation' or 'onset'; the header has {table.ListHeaders()}. In a community survey, add 'primary' with no in every row.");
        }
        if (timeColumn is not null)
            _time = RequireForCases(timeColumn, _generationDays is null ? Widen(timeColumn.Counts()) : DateColumn.Days(timeColumn)[0]);
        _firstGeneration = Cases().Min(row => _time?.Invoke(row)) ?? 0;

        static Func<int, double?> Widen(Func<int, int?> counts) => row => counts(row);
    }

    public void AddTo(StudyBuilder study)
    {
        // Sorted by household, and within it by line.
        long[] order = [.. Enumerable.Range(0, _table.RowCount).Select(row => ((long)_household.Code(row) << 32) + row)];
        Array.Sort(order);
        List<int> members = [];
        for (int next = 0; next < order.Length; next++)
        {
            members.Add((int)order[next]);
            if (next + 1 < order.Length && order[next + 1] >> 32 == order[next] >> 32)
                continue;
            if (Outcome(members) is { } outcome)
                study.Add(outcome, 1, CollectionsMarshal.AsSpan(members));
            members.Clear();
        }

        if (_unknownLines.Count > 0)
            _table.Warnings.Add($"Left out {Prose.Count(_unknownLines.Count, "person", "people")} of unknown status ({Table.Lines([.. _unknownLines.Order()])}).");
        if (_unlisted > 0)
            _table.Warnings.Add($"The household sizes count {Prose.Count(_unlisted, "person", "people")} who have no row; they were taken as not infected.");
        if (_gapLines.Count > 0)
        {
            _table.Warnings.Add($"In {Prose.Count(_gapLines.Count, "household")} the onsets skip a generation ({Table.Lines(_gapLines)}). The gaps were closed; "
                + "check --generation-days, and whether those cases came from outside.");
        }
    }

    // Where nobody is marked no, an empty cell is the way to say it.
    private static Func<int, bool?>? ReadPrimary(Table table)
    {
        if (table["primary"] is not { } column)
            return null;
        var marks = column.Parse(Cells.YesOrNo);
        return column.Distinct.Any(cell => Cells.YesOrNo(cell) == false) ? marks : row => marks(row) ?? (column[row].Length == 0 ? false : null);
    }

    private IEnumerable<int> Cases() => Enumerable.Range(0, _table.RowCount).Where(row => _infected(row) == true);

    private Func<int, double?>? RequireForCases(Column column, Func<int, double?> times)
    {
        int[] untimed = [.. Cases().Where(row => times(row) is null)];
        if (untimed.Length == 0)
            return times;
        if (_primary is null)
            throw column.Error(untimed[0], "The person is infected, but the cell is empty. Fill it in, or add a 'primary' column to fit final sizes.");
        _table.Warnings.Add($"Only final sizes are used, because {Prose.Quote(column.Name)} is missing for {Prose.Count(untimed.Length, "case")} ({Table.Lines([.. untimed.Select(_table.Line)])}).");
        return null;
    }

    private HouseholdOutcome? Outcome(List<int> members)
    {
        List<int> cases = [];
        int size = 0, primaries = 0;
        foreach (int row in members)
        {
            bool? infected = _infected(row), primary = _primary?.Invoke(row);
            if (primary == true && infected == false)
                throw _table.Error(row, "The person is a primary case but not infected. Correct one of the two.");
            if (primary is null && infected == true && _time is null)
                throw _table.Error(row, "The person is infected, but it is not said whether as a primary case. Write yes or no.");
            if (_repeats?.Invoke(row) is not (null or 1))
                throw _table.Require("households").Error(row, "A list of people has one row for each person, not counts. Remove or rename this column.");
            if (infected is null)
                _unknownLines.Add(_table.Line(row));
            if (infected == true)
                cases.Add(row);
            size += infected is null ? 0 : 1;
            primaries += primary == true ? 1 : 0;
        }
        size += Unlisted(members);
        if (size == 0)
            return null;
        if (_time is null)
            return _table.At(members[0], () => HouseholdOutcome.FromFinalSize(size, primaries, cases.Count));
        if (cases.Count == 0)
            throw _table.Error(members[0], $"The household {Prose.Quote(_household[members[0]])} has no case, and so no chain. Leave it out; in a community survey, give 'primary' in place of generations or onsets.");
        var chain = ChainOf(cases);
        return _table.At(members[0], () => HouseholdOutcome.FromChain(size, chain));
    }

    private int Unlisted(List<int> members)
    {
        int? stated = null;
        foreach (int row in _size is null ? [] : members)
        {
            stated ??= _size!(row);
            if (stated < members.Count || (_size!(row) ?? stated) != stated)
                throw _table.Error(row, $"The household {Prose.Quote(_household[row])} has {Prose.Count(members.Count, "row")}, which does not agree with a size of {_size!(row)}.");
        }
        int unlisted = (stated ?? members.Count) - members.Count;
        _unlisted += unlisted;
        return unlisted;
    }

    private Chain ChainOf(List<int> cases)
    {
        cases.Sort((first, second) => (_time!(first)!.Value, first).CompareTo((_time(second)!.Value, second)));
        double start = _generationDays is null ? _firstGeneration : _time!(cases[0])!.Value, current = -1;
        List<int> generations = [];
        bool skipped = false;
        foreach (int row in cases)
        {
            double generation = Math.Floor((_time!(row)!.Value - start) / (_generationDays ?? 1) + 0.5);
            if (_generationDays is null && generation > current + 1)
            {
                throw _table.Error(row, Invariant($"The person is in generation {start + generation}, but the household {Prose.Quote(_household[row])} has no case in generation {start + generation - 1}. ")
                    + Invariant($"Number the generations in turn from {start}."));
            }
            if (_generationDays is null && _primary?.Invoke(row) is { } primary && primary != (generation == 0))
                throw _table.Error(row, Invariant($"The columns 'primary' and 'generation' disagree: the primary cases are those of generation {start}."));
            if (generation > current + 1 && !skipped)
                _gapLines.Add(_table.Line(row));
            skipped |= generation > current + 1;
            if (generation > current)
                generations.Add(0);
            generations[^1]++;
            current = generation;
        }
        return new Chain(CollectionsMarshal.AsSpan(generations));
    }
}
