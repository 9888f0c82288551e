namespace Sirkit.Households.People;

/// <summary>What the models of people are asked for.</summary>
internal sealed record PersonOptions
{
    /// <summary>The covariates that scale the chance of catching the infection.</summary>
    public IReadOnlyList<string> Susceptibility { get; init; } = [];

    /// <summary>Those that scale the chance of passing it on.</summary>
    public IReadOnlyList<string> Infectivity { get; init; } = [];

    /// <summary>The covariate that is a vaccine, if its name does not say so.</summary>
    public string? Vaccine { get; init; }

    /// <summary>Whether the hazard between two members may fall with the household's size.</summary>
    public bool HasSizeEffect { get; init; }

    /// <summary>Null to estimate it.</summary>
    public SerialInterval? SerialInterval { get; init; }

    /// <summary>The days after the first onset for which a household was followed, where the file does not say.</summary>
    public int? FollowUp { get; init; }

    /// <summary>Whether onsets are fitted only if the hazard model is asked for by name.</summary>
    public bool PassesOverOnsets { get; init; }

    /// <summary>Whether groups of households are compared, which the models of people do not do.</summary>
    public bool IsByGroup { get; init; }

    /// <summary>Whether sums over unknown onsets may be as short as is still sound, as for the many fits of a plan.</summary>
    public bool IsQuick { get; init; }

    /// <summary>Whether final sizes too must be fitted by person.</summary>
    public bool HasEffects => Susceptibility.Count + Infectivity.Count > 0 || HasSizeEffect;
}
