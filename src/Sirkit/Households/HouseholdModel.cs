using Sirkit.Chains;
using Sirkit.Households.Models;

namespace Sirkit.Households;

/// <summary>Where the escape probability Q varies, following a Beta distribution.</summary>
internal enum Variation
{
    None,
    BetweenCases,
    BetweenHouseholds,
}

/// <summary>A model of transmission within households. q is the probability of escaping one infectious person, and p = 1 - q.</summary>
public sealed class HouseholdModel
{
    internal HouseholdModel(ModelDefinition definition) => Definition = definition;

    /// <summary>The probability of escaping i cases is q^i.</summary>
    public static HouseholdModel ReedFrost { get; } =
        new(new PlainModel("reed-frost", "each case adds its own risk", ChainLawKind.ReedFrost));

    /// <summary>The probability of escaping any number of cases is q.</summary>
    public static HouseholdModel Greenwood { get; } =
        new(new PlainModel("greenwood", "the risk is the same however many are infectious", ChainLawKind.Greenwood));

    /// <summary>Becker's model: the probability of escaping i cases is a parameter q_i of its own.</summary>
    public static HouseholdModel General { get; } = new(new GeneralModel());

    /// <summary>Reed-Frost where each case draws its own q from a Beta distribution.</summary>
    public static HouseholdModel RandomInfectiousness { get; } = new(new RandomInfectiousnessModel());

    /// <summary>Reed-Frost where each case is infectious for an exponentially distributed time.</summary>
    public static HouseholdModel KermackMcKendrick { get; } = new(new KermackMcKendrickModel());

    /// <summary>Reed-Frost where each household draws its own q from a Beta distribution.</summary>
    public static HouseholdModel RandomHouseholdReedFrost { get; } =
        new(
            new RandomHouseholdModel(
                "random-household-reed-frost",
                "the risk differs between households, and each case adds to it",
                ChainLawKind.ReedFrost
            )
        );

    /// <summary>Greenwood where each household draws its own q from a Beta distribution.</summary>
    public static HouseholdModel RandomHouseholdGreenwood { get; } =
        new(
            new RandomHouseholdModel(
                "random-household-greenwood",
                "the risk differs between households, but not with the number infectious",
                ChainLawKind.Greenwood
            )
        );

    /// <summary>Longini and Koopman's model of final sizes: each member escapes outside infection with probability b, then Reed-Frost.</summary>
    public static HouseholdModel Community { get; } = new(new CommunityModel());

    /// <summary>A model of onset days, with a serial interval and a daily risk from outside. Its likelihood is not ranked against the others'.</summary>
    public static HouseholdModel Hazard { get; } = new(new HazardModel());

    /// <summary>Every model, in the order in which ties are ranked. Later versions may add to it.</summary>
    public static IReadOnlyList<HouseholdModel> All { get; } =
    [
        ReedFrost,
        Greenwood,
        KermackMcKendrick,
        General,
        RandomInfectiousness,
        RandomHouseholdReedFrost,
        RandomHouseholdGreenwood,
        Community,
        Hazard,
    ];

    /// <summary>The model's name on the command line and in JSON, such as reed-frost.</summary>
    public string Name => Definition.Name;

    internal ModelDefinition Definition { get; }

    /// <summary>What the model assumes, as a clause.</summary>
    internal string Meaning => Definition.Meaning;

    internal Variation Variation => Definition.Variation;

    /// <summary>The same as <see cref="Name"/>.</summary>
    public override string ToString() => Name;
}
