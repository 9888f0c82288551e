using Sirkit.Chains;

namespace Sirkit.Households;

/// <summary>Where the escape probability Q varies, following a Beta distribution.</summary>
internal enum Variation
{
    None,
    BetweenCases,

    /// <summary>Between cases, as Beta(ρ, 1): the dispersion equals p and is no parameter of its own.</summary>
    ExponentialPeriod,
    BetweenHouseholds,
}

/// <summary>A model of transmission within households. q is the probability of escaping one infectious person, and p = 1 - q.</summary>
public sealed class HouseholdModel
{
    private HouseholdModel(string name, ChainLawKind law, string meaning, Variation variation = Variation.None)
    {
        Name = name;
        Law = law;
        Meaning = meaning;
        Variation = variation;
    }

    /// <summary>The probability of escaping i cases is q^i.</summary>
    public static HouseholdModel ReedFrost { get; } = new("reed-frost", ChainLawKind.ReedFrost, "each case adds its own risk");

    /// <summary>The probability of escaping any number of cases is q.</summary>
    public static HouseholdModel Greenwood { get; } =
        new("greenwood", ChainLawKind.Greenwood, "the risk is the same however many are infectious");

    /// <summary>Becker's model: the probability of escaping i cases is a parameter q_i of its own.</summary>
    public static HouseholdModel General { get; } =
        new("general", ChainLawKind.General, "each number of infectious people has its own risk");

    /// <summary>Reed-Frost where each case draws its own q from a Beta distribution.</summary>
    public static HouseholdModel RandomInfectiousness { get; } =
        new("random-infectiousness", ChainLawKind.ReedFrost, "some cases are more infectious than others", Variation.BetweenCases);

    /// <summary>Reed-Frost where each case is infectious for an exponentially distributed time.</summary>
    public static HouseholdModel KermackMcKendrick { get; } =
        new(
            "kermack-mckendrick",
            ChainLawKind.ReedFrost,
            "cases are infectious for exponentially distributed times",
            Variation.ExponentialPeriod
        );

    /// <summary>Reed-Frost where each household draws its own q from a Beta distribution.</summary>
    public static HouseholdModel RandomHouseholdReedFrost { get; } =
        new(
            "random-household-reed-frost",
            ChainLawKind.ReedFrost,
            "the risk differs between households, and each case adds to it",
            Variation.BetweenHouseholds
        );

    /// <summary>Greenwood where each household draws its own q from a Beta distribution.</summary>
    public static HouseholdModel RandomHouseholdGreenwood { get; } =
        new(
            "random-household-greenwood",
            ChainLawKind.Greenwood,
            "the risk differs between households, but not with the number infectious",
            Variation.BetweenHouseholds
        );

    /// <summary>Longini and Koopman's model of final sizes: each member escapes outside infection with probability b, then Reed-Frost.</summary>
    public static HouseholdModel Community { get; } =
        new("community", ChainLawKind.ReedFrost, "people are infected outside the home as well as inside it");

    /// <summary>Every model, in the order in which ties are ranked. Later versions may add to it.</summary>
    public static IReadOnlyList<HouseholdModel> All { get; } =
    [ReedFrost, Greenwood, KermackMcKendrick, General, RandomInfectiousness, RandomHouseholdReedFrost, RandomHouseholdGreenwood, Community];

    /// <summary>The model's name on the command line and in JSON, such as reed-frost.</summary>
    public string Name { get; }

    /// <summary>What the model assumes, as a clause.</summary>
    internal string Meaning { get; }

    internal ChainLawKind Law { get; }

    internal Variation Variation { get; }

    internal bool HasDispersion => Variation is Variation.BetweenCases or Variation.BetweenHouseholds;

    /// <summary>The model with the same law and neither variation nor outside infection.</summary>
    internal HouseholdModel Plain => Law == ChainLawKind.Greenwood ? Greenwood : ReedFrost;

    /// <summary>The same as <see cref="Name"/>.</summary>
    public override string ToString() => Name;
}
