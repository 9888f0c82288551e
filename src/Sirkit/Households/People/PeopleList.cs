namespace Sirkit.Households.People;

/// <summary>One member of a household.</summary>
/// <param name="Row">Their place in the covariates' values; -1 for someone whom only the household's size counts.</param>
/// <param name="IsPrimary">Whether they started the outbreak.</param>
/// <param name="Infected">Null if it is unknown.</param>
/// <param name="Onset">A case's, in whole days.</param>
/// <param name="End">The last day on which they were followed.</param>
internal readonly record struct Person(int Row, bool IsPrimary, bool? Infected, int? Onset = null, int? End = null);

internal sealed record Household(string Name, Person[] Members)
{
    public HouseholdOutcome Outcome =>
        HouseholdOutcome
            .FromFinalSize(Members.Length, Members.Count(member => member.IsPrimary), Members.Count(member => member.Infected == true))
            .WithUnknown(Members.Count(member => member.Infected is null));
}

/// <summary>A trait of people.</summary>
/// <param name="Name">As the user gave it.</param>
/// <param name="Levels">Its groups, the reference first; null if it is a number.</param>
/// <param name="Values">By row: the number, or a place among the levels. NaN is missing.</param>
internal sealed record PersonCovariate(string Name, string[]? Levels, double[] Values)
{
    public double Of(Person person) => person.Row < 0 ? double.NaN : Values[person.Row];
}

/// <summary>A study in which people are still people, with their own traits and dates.</summary>
internal sealed record PeopleList(Household[] Households, IReadOnlyList<PersonCovariate> Covariates)
{
    /// <summary>Whether the days are day numbers of dates.</summary>
    public bool IsDated { get; init; }

    /// <summary>Each row's line in its file.</summary>
    public int[]? Lines { get; init; }

    /// <summary>Why the onsets could not be read, if the file has some.</summary>
    public string? OnsetFault { get; init; }

    public IEnumerable<Person> Everyone => Households.SelectMany(household => household.Members);

    public bool HasOnsets => Everyone.Any(person => person.Onset is not null);

    public bool HasSecondaryOnsets => Everyone.Any(person => person is { Onset: not null, IsPrimary: false });

    public PersonCovariate Covariate(string name) => Covariates.First(covariate => covariate.Name == name);

    /// <summary>"line 3" or "lines 3, 8 and 9".</summary>
    public string LinesOf(IEnumerable<Person> people)
    {
        int[] lines = [.. people.Where(person => person.Row >= 0).Select(person => Lines?[person.Row] ?? person.Row + 2).Order()];
        return $"{(lines.Length == 1 ? "line" : "lines")} {Prose.List(lines.Select(line => Invariant($"{line}")), most: 5)}";
    }
}
