namespace Sirkit.Households.People;

/// <summary>The secondary attack rate in each group of one covariate.</summary>
/// <param name="Covariate">Its name.</param>
/// <param name="Groups">In order.</param>
/// <param name="IsOfPrimary">Whether it is the primary case's value, and not the contact's.</param>
internal sealed record AttackRatesBy(string Covariate, IReadOnlyList<(string Group, AttackRate Rate)> Groups, bool IsOfPrimary = false);

/// <summary>The crude secondary attack rates of a list of people.</summary>
internal sealed record AttackRates(AttackRate Overall, IReadOnlyList<AttackRatesBy> ByCovariate, bool IsOfSurvey)
{
    // A number with more values is cut at its quartiles.
    private const int MostValues = 6;

    /// <summary>Null unless the study is a list of people, and some contact was tested.</summary>
    public static AttackRates? Of(HouseholdStudy study, HouseholdFitOptions options)
    {
        var overall = OfRows(study.Counts, options.Level);
        if (!study.IsListOfPeople || overall.Contacts == 0)
            return null;
        var ofHouseholds = study.Counts[0].Traits.Keys.Order(StringComparer.Ordinal).Select(trait => ByTrait(study, trait, options.Level));
        var ofPeople = study.People?.Covariates.SelectMany(covariate => ByPerson(study.People, covariate, options)) ?? [];
        AttackRatesBy[] tables = [.. ofPeople, .. ofHouseholds];
        bool isOfSurvey = study.Counts.Any(row => row.Outcome is { Primaries: 0, Cases: > 0 });
        return new(overall, Array.FindAll(tables, table => table.Groups.Count > 0), isOfSurvey);
    }

    // Where no case is marked as primary, one is taken to be.
    private static AttackRate OfRows(IEnumerable<HouseholdCount> rows, double level)
    {
        static (int, int, long) Tally(HouseholdCount row)
        {
            int first = row.Outcome.Primaries == 0 ? 1 : 0;
            return (row.Outcome.Tested - first, row.Outcome.NewCases - first, row.Households);
        }
        return new(rows.Where(row => row.Outcome.Cases > 0).Select(Tally), level);
    }

    private static AttackRatesBy ByTrait(HouseholdStudy study, string trait, double level)
    {
        var groups = study.Counts.GroupBy(row => row.Trait(trait)).Select(group => (group.Key, Rate: OfRows(group, level))).ToList();
        return new(trait, groups.Count > GroupComparison.MostGroups ? [] : groups.FindAll(group => group.Rate.Contacts > 0));
    }

    private static IEnumerable<AttackRatesBy> ByPerson(PeopleList people, PersonCovariate covariate, HouseholdFitOptions options)
    {
        var grouping = new Grouping(covariate);
        AttackRatesBy Table(Func<Household, Person, int> groupOf, bool isOfPrimary)
        {
            IEnumerable<(int Group, int Contacts, int Infected)> Tallies(Household household) =>
                household
                    .Members.Where(member => member is { IsPrimary: false, Infected: not null })
                    .GroupBy(member => groupOf(household, member))
                    .Select(group => (group.Key, group.Count(), group.Count(member => member.Infected == true)));
            var groups = people
                .Households.Where(household => Array.Exists(household.Members, member => member.IsPrimary))
                .SelectMany(Tallies)
                .GroupBy(tally => tally.Group, tally => (tally.Contacts, tally.Infected, 1L))
                .OrderBy(group => group.Key);
            return new(
                covariate.Name,
                [.. groups.Select(group => (grouping.Names[group.Key], new AttackRate(group, options.Level)))],
                isOfPrimary
            );
        }
        int OfPrimaries(Household household, Person _) =>
            household.Members.Where(member => member.IsPrimary).Select(grouping.Of).Distinct().ToList() is [var only]
                ? only
                : grouping.Mixed;

        yield return Table((_, contact) => grouping.Of(contact), isOfPrimary: false);
        if (options.People.Infectivity.Contains(covariate.Name))
            yield return Table(OfPrimaries, isOfPrimary: true);
    }

    private sealed class Grouping
    {
        private readonly PersonCovariate _covariate;

        // The highest value in each group.
        private readonly double[] _tops;

        public Grouping(PersonCovariate covariate)
        {
            _covariate = covariate;
            double[] sorted = [.. covariate.Values.Where(double.IsFinite).Order()];
            double[] distinct = [.. sorted.Distinct()];
            bool isCut = covariate.Levels is null && distinct.Length > MostValues;
            _tops = isCut ? [.. Enumerable.Range(1, 4).Select(quarter => sorted[quarter * (sorted.Length - 1) / 4]).Distinct()] : distinct;
            string NameOf(double top, int group)
            {
                double bottom = group == 0 ? distinct[0] : Array.Find(distinct, value => value > _tops[group - 1]);
                return covariate.Levels?[(int)top] ?? (bottom == top ? Invariant($"{top}") : Invariant($"{bottom} to {top}"));
            }
            Names = [.. _tops.Select(NameOf), "(missing)", "(mixed)"];
        }

        public string[] Names { get; }

        public int Mixed => Names.Length - 1;

        public int Of(Person person) =>
            double.IsNaN(_covariate.Of(person)) ? _tops.Length : Array.FindIndex(_tops, top => _covariate.Of(person) <= top);
    }
}
