using System.Collections.Immutable;

namespace Sirkit.Households;

/// <summary>A row of a study: how many households had one outcome and the same traits.</summary>
public sealed class HouseholdCount
{
    /// <summary>Makes a row.</summary>
    /// <param name="outcome">What happened.</param>
    /// <param name="households">How often; zero is allowed and changes no result.</param>
    /// <param name="traits">Values to group or regress on, by name. Numbers are written with a decimal point.</param>
    /// <exception cref="InputException">The count is negative or above a billion.</exception>
    public HouseholdCount(HouseholdOutcome outcome, long households = 1, IReadOnlyDictionary<string, string>? traits = null)
    {
        ArgumentNullException.ThrowIfNull(outcome);
        if (households is < 0 or > HouseholdStudy.MostHouseholds)
        {
            throw new InputException(
                $"The number of households must be from 0 to {Prose.Count(HouseholdStudy.MostHouseholds)}, not {Prose.Count(households)}."
            );
        }

        Outcome = outcome;
        Households = households;
        Traits = traits?.ToImmutableDictionary() ?? ImmutableDictionary<string, string>.Empty;
    }

    /// <summary>What happened.</summary>
    public HouseholdOutcome Outcome { get; }

    /// <summary>How many households it happened in.</summary>
    public long Households { get; }

    /// <summary>These households' traits, by name.</summary>
    public IReadOnlyDictionary<string, string> Traits { get; }

    /// <summary>Where the row was read, for messages: "cold.csv, line 3".</summary>
    internal string? Origin { get; init; }

    /// <summary>The people of unknown status whom a chain leaves out, and a final size takes in.</summary>
    internal int LeftOut { get; init; }

    internal HouseholdCount With(HouseholdOutcome outcome) => new(outcome, Households, Traits) { Origin = Origin, LeftOut = LeftOut };

    internal HouseholdCount ToFinalSize()
    {
        var outcome = HouseholdOutcome.FromFinalSize(Outcome.Size + LeftOut, Outcome.Primaries, Outcome.Cases);
        return new(outcome.WithUnknown(Outcome.Unknown + LeftOut), Households, Traits) { Origin = Origin };
    }

    internal InputException Error(string cause) => new(Origin is null ? cause : $"{Origin}: {cause}");

    internal string Trait(string name) =>
        Traits.TryGetValue(name, out string? value)
            ? value
            : throw Error($"A household has no value for {Prose.Quote(name)}. A file's column is kept only if it is listed in Traits.");
}
