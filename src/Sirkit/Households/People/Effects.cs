namespace Sirkit.Households.People;

/// <summary>What a covariate acts on.</summary>
internal enum Role
{
    Susceptibility,
    Infectivity,

    /// <summary>The hazard between any two members, through their number.</summary>
    Size,
}

/// <summary>One coefficient of the log of a susceptibility or an infectivity.</summary>
/// <param name="Role">Which.</param>
/// <param name="Covariate">Null for the household's size.</param>
/// <param name="Level">The group that it sets against the reference; null for a slope.</param>
/// <param name="Spread">What the values are divided by, so that all coefficients are searched on one scale.</param>
/// <param name="Value">For a person, and the size of their household.</param>
internal sealed record Effect(Role Role, PersonCovariate? Covariate, string? Level, double Spread, Func<Person, int, double> Value)
{
    /// <summary>The name of all the covariate's coefficients in this role.</summary>
    public string Family => Covariate is null ? "size_exponent" : $"{Prose.Hyphenated(Role)} {Covariate.Name}";

    public string Name => Level is null ? Family : $"{Family}={Level}";

    /// <summary>For a slope, the value at which p holds.</summary>
    public double Centre { get; init; }
}

/// <summary>Turns people's covariates into the terms of their susceptibility and infectivity, and numbers the distinct patterns of those.</summary>
internal sealed class Effects
{
    public const int MostCoefficients = 30;

    // Further than this many deviations from the data, as for a year of birth, 0 is no sensible reference.
    private const double FurthestZero = 5;

    private readonly PeopleList _people;
    private readonly List<Effect> _all = [];

    public Effects(PeopleList people, PersonOptions options)
    {
        _people = people;
        Person[] contacts = [.. people.Everyone.Where(person => !person.IsPrimary)];
        Person[] sources = [.. people.Everyone.Where(person => person.Infected != false)];
        foreach (string name in options.Susceptibility.Distinct())
            Add(Role.Susceptibility, people.Covariate(name), contacts);
        int susceptibilities = _all.Count;
        foreach (string name in options.Infectivity.Distinct())
            Add(Role.Infectivity, people.Covariate(name), sources);
        if (options.HasSizeEffect)
            _all.Add(new(Role.Size, Covariate: null, Level: null, Spread: 1, (_, size) => -Math.Log(Math.Max(1, size - 1))));
        if (_all.Count > MostCoefficients)
        {
            throw new InputException(
                $"The covariates make {_all.Count} coefficients, and the limit is {MostCoefficients}. Join some groups."
            );
        }

        Susceptibility = new([.. _all.Take(susceptibilities)], first: 0);
        Infectivity = new([.. _all.Skip(susceptibilities)], first: susceptibilities);
    }

    public IReadOnlyList<Effect> All => _all;

    public Patterns Susceptibility { get; }

    public Patterns Infectivity { get; }

    public List<string> Warnings { get; } = [];

    private void Add(Role role, PersonCovariate covariate, Person[] concerned)
    {
        string name = Prose.Quote(covariate.Name);
        double[] known = [.. concerned.Select(covariate.Of).Where(double.IsFinite)];
        string who = role == Role.Susceptibility ? "contacts" : "cases";
        if (known.Distinct().Count() < 2)
        {
            Warnings.Add(
                $"The {who} do not differ in {name}, so its effect on {Prose.Hyphenated(role)} cannot be estimated, and is left out."
            );
            return;
        }
        if (covariate.Levels is { Length: > MostCoefficients } levels)
        {
            throw new InputException(
                $"{name} has {Prose.Count(levels.Length)} values, such as {Prose.Quote(levels[0])}, and the limit is {MostCoefficients} groups. "
                    + "Join some, or write them all as numbers."
            );
        }

        _all.AddRange(covariate.Levels is null ? [Slope(role, covariate, known)] : Contrasts(role, covariate, known));
        WarnOfMissing(role, covariate, concerned);
    }

    private static Effect Slope(Role role, PersonCovariate covariate, double[] known)
    {
        double mean = known.Average();
        double spread = Math.Sqrt(known.Average(value => (value - mean) * (value - mean)));
        double centre = Math.Abs(mean) > FurthestZero * spread ? mean : 0;
        double Value(Person person, int _) => ((double.IsNaN(covariate.Of(person)) ? mean : covariate.Of(person)) - centre) / spread;
        return new(role, covariate, Level: null, spread, Value) { Centre = centre };
    }

    private List<Effect> Contrasts(Role role, PersonCovariate covariate, double[] known)
    {
        var people = known.CountBy(level => (int)level).ToDictionary();
        string[] levels = covariate.Levels!;
        string who = role == Role.Susceptibility ? "contact" : "case";
        if (!people.ContainsKey(0))
        {
            string other = Prose.Quote($"{covariate.Name}={levels[people.MaxBy(level => level.Value).Key]}");
            throw new InputException(
                $"No {who} has the reference value {Prose.Quote(levels[0])} of {Prose.Quote(covariate.Name)}. Give `reference: {other}`."
            );
        }

        List<Effect> contrasts = [];
        foreach (int level in Enumerable.Range(1, levels.Length - 1))
        {
            double share = (double)people.GetValueOrDefault(level) / known.Length;
            double Value(Person person, int _) =>
                double.IsNaN(covariate.Of(person)) ? share : Convert.ToDouble(covariate.Of(person) == level);
            var effect = new Effect(role, covariate, levels[level], Spread: 1, Value);
            if (share > 0)
            {
                contrasts.Add(effect);
            }
            else
            {
                Warnings.Add(
                    $"No {who} has {Prose.Quote(levels[level])} for {Prose.Quote(covariate.Name)}, so {effect.Name} cannot be estimated."
                );
            }
        }
        return contrasts;
    }

    private void WarnOfMissing(Role role, PersonCovariate covariate, Person[] concerned)
    {
        bool Lacks(Person person) => double.IsNaN(covariate.Of(person));
        var lacking = Array.FindAll(concerned, Lacks);
        if (lacking.Length == 0)
            return;
        long[] Tally(bool infected) =>
            [
                lacking.Count(person => person.Infected == infected),
                concerned.Count(person => person.Infected == infected && !Lacks(person)),
            ];
        string name = Prose.Quote(covariate.Name);
        if (role == Role.Susceptibility && Tally(infected: false) is [> 0, 0])
            throw new InputException($"{name} is known only for cases, so it cannot show who escaped. List the other members with theirs.");

        string lines = Array.Exists(lacking, person => person.Row >= 0) ? $" ({_people.LinesOf(lacking)})" : "";
        bool goesWithStatus = role == Role.Susceptibility && Estimation.ChiSquare.Homogeneity([Tally(true), Tally(false)]).PValue < 0.05;
        Warnings.Add(
            $"{name} is missing for {Prose.Count(lacking.Length, "person", "people")}{lines}. They stay in their households, with the average "
                + $"{Prose.Hyphenated(role)} of the others.{(goesWithStatus ? " Cases and non-cases lack it unequally often, which can bias its effect." : "")}"
        );
    }
}
