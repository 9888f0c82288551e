using System.Runtime.InteropServices;
using Sirkit.Data.Tables;
using Sirkit.Households;
using Sirkit.Households.People;

namespace Sirkit.Data.Households;

/// <summary>A list with one row for each person. It gives chains if every case has a generation, and otherwise final sizes; and its people, where they are wanted.</summary>
internal sealed class PeopleForm
{
    private readonly Table _table;
    private readonly Column _household;
    private readonly HouseholdMembers _members;
    private readonly Func<int, bool?> _infected;
    private readonly Func<int, bool?>? _primary;
    private readonly Func<int, int?>? _size;
    private readonly Func<int, int?>? _repeats;
    private readonly Func<int, double?>? _time;
    private readonly double? _generationDays;
    private readonly double _firstGeneration;
    private readonly List<int> _unknownLines = [];
    private readonly List<int> _splitLines = [];
    private readonly ChainAssembler? _chains;
    private readonly HouseholdFileOptions _options;
    private readonly OnsetColumns _dates;

    // Null unless the people are kept as people.
    private readonly List<Household>? _households;
    private long _unlisted;

    public PeopleForm(Table table, HouseholdFileOptions options)
    {
        _table = table;
        _options = options;
        _household = table.Require("household");
        _generationDays = options.GenerationDays;
        var words = new StatusWords(table, options.Words);
        _members = new HouseholdMembers(table, words, options.SplitHouseholds);
        _primary = words.IsPrimary();
        var infected = words.Infected();
        words.WarnOfUnusedWords();
        _infected = row => infected(row) ?? (_primary?.Invoke(row) == true ? true : null);
        _size = SizeColumn.Of(table, options.Size);
        _repeats = table["households"]?.Counts();

        var timeColumn = _generationDays is null ? table["generation"] : table.Require("onset");
        _dates = new OnsetColumns(table);
        _households = options.KeepsPeople || table["onset"] is not null ? [] : null;
        if (timeColumn is null && _primary is null && !_dates.AreRead)
        {
            throw _dates.Fault
                ?? table.ErrorAtLine(
                    table.Header.Line,
                    $"A list of people needs a column 'primary', 'generation' or 'onset'; the header has {table.ListHeaders()}. "
                        + "Map one with another name, as in `column: primary=HEADER`. In a community survey, add 'primary' with no in every row."
                );
        }
        if (timeColumn is not null)
            _time = RequireForCases(timeColumn, _generationDays is null ? Widen(timeColumn.Counts()) : DateColumn.Days(timeColumn)[0]);
        _firstGeneration = Cases().Min(row => _time?.Invoke(row)) ?? 0;
        _chains = _time is null ? null : new ChainAssembler(table, row => _time(row)!.Value, _primary, _generationDays, _firstGeneration);

        static Func<int, double?> Widen(Func<int, int?> counts) => row => counts(row);
    }

    /// <summary>Beside a column that counts a household's cases, the rows are people only if they share households.</summary>
    public static bool Suits(Table table)
    {
        if (table["chain"] is not null || table["household"] is not { } names || table["infected"] is not { } infected)
            return false;
        bool countsCases = table["secondary"] is not null || (table["cases"] is not null && Header.Key(infected.Name) != "infected");
        return !countsCases || names.Distinct.Count < table.RowCount;
    }

    public HouseholdStudy Read(StudyBuilder builder)
    {
        foreach (var members in _members.Each())
            Add(members, builder);
        var people = _households is null ? null : People(_households);
        Warn();

        var study = builder.Build();
        string[] ofChains = [.. UnknownWarning(isSummed: SumsUnknown && _chains is null), .. RoundingWarning()];
        return new(study.Counts, [.. study.Warnings, .. ofChains])
        {
            FinalSizeWarnings = [.. study.Warnings, .. UnknownWarning(SumsUnknown)],
            IsListOfPeople = true,
            People = people,
        };
    }

    private bool SumsUnknown => _options.Unknown == UnknownStatus.Sum;

    private PeopleList People(List<Household> households)
    {
        PersonCovariate Covariate(string name) =>
            new TraitColumn(_table.Require(name)).OfPeople(name, _options.References.GetValueOrDefault(name));
        return new([.. households], [.. _options.PersonCovariates.Select(Covariate)])
        {
            IsDated = _dates.AreDates,
            Lines = [.. Enumerable.Range(0, _table.RowCount).Select(_table.Line)],
            OnsetFault = _dates.Fault?.Message,
        };
    }

    private IEnumerable<string> UnknownWarning(bool isSummed)
    {
        if (_unknownLines.Count == 0)
            yield break;
        string people =
            $"{Prose.Count(_unknownLines.Count, "person", "people")} of unknown status ({Table.Lines([.. _unknownLines.Order()])})";
        if (isSummed)
            yield return $"The fit sums over {people}. That assumes that being tested did not depend on being infected.";
        else if (SumsUnknown)
            yield return $"Left out {people} from the chains, whose models are therefore biased. `final_sizes` sums over them.";
        else
            yield return $"Left out {people}. They may have passed the infection on, so the estimates are biased.";
    }

    private IEnumerable<string> RoundingWarning() =>
        _chains is not null && _generationDays is not null
            ?
            [
                "Rounding onsets to generations misplaces cases, so the intervals of the chain models can mislead. The hazard model uses the days themselves.",
            ]
            : [];

    private void Warn()
    {
        if (_size is null && _table.RowCount > 0 && !Enumerable.Range(0, _table.RowCount).Any(row => _infected(row) == false))
        {
            _table.Warnings.Add(
                "Nobody in the list escaped infection. If it lists only the cases, the risk comes out far too high: add a column 'size', or give `size: N`."
                    + (_table.Require("infected").Distinct.Contains("") ? " If an empty cell means not infected, give `word: =no`." : "")
            );
        }

        if (_unlisted > 0)
        {
            _table.Warnings.Add(
                $"The household sizes count {Prose.Count(_unlisted, "person", "people")} who have no row; they were taken as not infected."
            );
        }

        if (_splitLines.Count > 0)
        {
            _table.Warnings.Add(
                $"In {Prose.Count(_splitLines.Count, "household")}, primary cases stand in separate parts of the file ({Table.Lines(_splitLines)}). "
                    + "They were joined by the household's name; if the numbering starts again, as for each village, make it unique."
            );
        }
        _chains?.Finish();
    }

    private IEnumerable<int> Cases() => Enumerable.Range(0, _table.RowCount).Where(row => _infected(row) == true);

    private Func<int, double?>? RequireForCases(Column column, Func<int, double?> times)
    {
        int[] untimed = [.. Cases().Where(row => times(row) is null)];
        if (untimed.Length == 0)
            return times;
        if (_primary is null && !_dates.AreRead)
        {
            throw column.Error(
                untimed[0],
                "The person is infected, but the cell is empty. Fill it in, or add a 'primary' column to fit final sizes."
            );
        }

        _table.Warnings.Add(
            $"There are final sizes and no chains, because {Prose.Quote(column.Name)} is missing for {Prose.Count(untimed.Length, "case")} ({Table.Lines([.. untimed.Select(_table.Line)])})."
        );
        return null;
    }

    private void Add(List<int> members, StudyBuilder builder)
    {
        members.ForEach(Check);
        var cases = members.FindAll(row => _infected(row) == true);
        var unknown = members.FindAll(row => _infected(row) is null);
        _unknownLines.AddRange(unknown.Select(_table.Line));
        int unlisted = Unlisted(members);
        int known = members.Count - unknown.Count + unlisted;
        if (cases.Count > 1)
            CheckTogether(members, cases);
        if (known == 0)
            return;

        int summed = SumsUnknown ? unknown.Count : 0;
        var primaries = Primaries(cases);
        var outcome = _chains is null
            ? _table.At(members[0], () => HouseholdOutcome.FromFinalSize(known + summed, primaries.Count, cases.Count).WithUnknown(summed))
            : ChainOf(members, cases, known, _chains);
        if (!builder.Add(outcome, 1, CollectionsMarshal.AsSpan(members), leftOut: _chains is null ? 0 : summed) || _households is null)
            return;

        Person PersonOn(int row) =>
            new(row, primaries.Contains(row), _infected(row), _infected(row) == true ? _dates.OnsetOf(row) : null, _dates.EndOf(row));
        var listed = (SumsUnknown ? members : members.Except(unknown)).Select(PersonOn);
        _households.Add(
            new(_household[members[0]], [.. listed, .. Enumerable.Repeat(new Person(-1, IsPrimary: false, Infected: false), unlisted)])
        );
    }

    private void Check(int row)
    {
        bool? infected = _infected(row);
        bool? primary = _primary?.Invoke(row);
        if (primary == true && infected == false)
            throw _table.Error(row, "The person is a primary case but not infected. Correct one of the two.");
        if (_primary is not null && primary is null && infected == true && _time is null)
            throw _table.Error(row, "The person is infected, but it is not said whether as a primary case. Write yes or no.");
        if (_repeats?.Invoke(row) is not (null or 1))
        {
            throw _table
                .Require("households")
                .Error(row, "A list of people has one row for each person, not counts. Remove or rename this column.");
        }
    }

    // Those marked so; or else those of the first generation, or with the earliest onset, or where no case has one, the first case.
    private List<int> Primaries(List<int> cases)
    {
        var marked = cases.FindAll(row => _primary?.Invoke(row) == true);
        if (marked.Count > 0 || (_primary is not null && _time is null))
            return marked;
        double? TimeOf(int row) => _generationDays is null && _time is not null ? _time(row) : _dates.OnsetOf(row);
        return cases.Min(TimeOf) is { } earliest ? cases.FindAll(row => TimeOf(row) == earliest) : [.. cases.Take(1)];
    }

    private HouseholdOutcome ChainOf(List<int> members, List<int> cases, int size, ChainAssembler chains)
    {
        if (cases.Count == 0)
        {
            throw _table.Error(
                members[0],
                $"The household {Prose.Quote(_household[members[0]])} has no case, and so no chain. Leave it out; in a community survey, give 'primary' in place of generations or onsets."
            );
        }

        var chain = chains.Of(cases);
        return _table.At(members[0], () => HouseholdOutcome.FromChain(size, chain));
    }

    private int Unlisted(List<int> members)
    {
        int? stated = null;
        foreach (int row in _size is null ? [] : members)
        {
            stated ??= _size!(row);
            if (stated < members.Count || (_size!(row) ?? stated) != stated)
            {
                throw _table.Error(
                    row,
                    $"The household {Prose.Quote(_household[row])} has {Prose.Count(members.Count, "row")}, which does not agree with a size of {_size!(row)}."
                );
            }
        }
        int unlisted = Math.Max(0, (stated ?? 0) - members.Count - _members.LeftOutBeside(members[0]));
        _unlisted += unlisted;
        return unlisted;
    }

    // Two blocks of rows that each have a primary case are more likely two households with one number.
    private void CheckTogether(List<int> members, List<int> cases)
    {
        int[] first = [.. cases.Where(row => _primary?.Invoke(row) ?? (_generationDays is null && _time?.Invoke(row) == _firstGeneration))];
        if (first.Length > 1 && first[^1] - first[0] != members.IndexOf(first[^1]) - members.IndexOf(first[0]))
            _splitLines.Add(_table.Line(first[^1]));
    }
}
