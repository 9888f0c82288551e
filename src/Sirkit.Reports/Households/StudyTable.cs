using Sirkit.Households;
using Sirkit.Households.People;

namespace Sirkit.Reports.Households;

/// <summary>A simulated study, as a file that can be fitted.</summary>
internal static class StudyTable
{
    public static TidyTable Of(HouseholdStudy study, bool byPerson)
    {
        if (study.People is { } people)
            return WithTraits(people);
        return byPerson ? new(["household", "infected", study.HasChains ? "generation" : "primary"], People(study)) : Counts(study);
    }

    private static string YesOrNo(bool yes) => yes ? "yes" : "no";

    private static TidyTable WithTraits(PeopleList people)
    {
        bool hasOnsets = people.HasOnsets;
        object?[] Row(Household household, Person person) =>
            [
                household.Name,
                YesOrNo(person.IsPrimary),
                person.Infected is { } infected ? YesOrNo(infected) : null,
                .. hasOnsets ? [person.Onset, person.End] : Array.Empty<object?>(),
                .. people.Covariates.Select(covariate => covariate.Levels![(int)covariate.Of(person)]),
            ];
        return new(
            [
                "household",
                "primary",
                "infected",
                .. hasOnsets ? ["onset", "end"] : Array.Empty<string>(),
                .. people.Covariates.Select(covariate => covariate.Name),
            ],
            people.Households.SelectMany(household => household.Members.Select(person => Row(household, person)))
        );
    }

    private static TidyTable Counts(HouseholdStudy study)
    {
        static object?[] Chain(HouseholdCount row) => [row.Outcome.Chain!.ToString(), row.Outcome.Size, row.Households];
        static object?[] FinalSize(HouseholdCount row) => [row.Outcome.Size, row.Outcome.Primaries, row.Outcome.Cases, row.Households];
        return study.HasChains
            ? new(["chain", "size", "households"], study.Counts.Select(Chain))
            : new(["size", "primaries", "cases", "households"], study.Counts.Select(FinalSize));
    }

    private static IEnumerable<object?[]> People(HouseholdStudy study)
    {
        long household = 0;
        foreach (var row in study.Counts)
        {
            var outcome = row.Outcome;
            int[]? generations = outcome
                .Chain?.Generations.ToArray()
                .SelectMany((cases, index) => Enumerable.Repeat(index + 1, cases))
                .ToArray();
            for (long last = household + row.Households; household < last; household++)
            {
                for (int member = 0; member < outcome.Size; member++)
                {
                    bool isCase = member < outcome.Cases;
                    object? generation = isCase ? generations?[member] : null;
                    yield return [household + 1, YesOrNo(isCase), generations is null ? YesOrNo(member < outcome.Primaries) : generation];
                }
            }
        }
    }
}
