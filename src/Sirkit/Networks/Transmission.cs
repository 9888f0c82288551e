namespace Sirkit.Networks;

/// <summary>How an infection crosses the edges of a network.</summary>
public sealed class Transmission
{
    private Transmission(double transmissibility) => Transmissibility = transmissibility;

    /// <summary>T, the chance that a case ever infects a given contact, averaged over cases.</summary>
    public double Transmissibility { get; }

    /// <summary>Of infection along one edge, and of recovery; null by generations.</summary>
    internal (double Rate, double Recovery)? Rates { get; private init; }

    internal double GenerationTime { get; private init; }

    internal double Illness => GivenIllness ?? GenerationTime;

    /// <summary>Among timed contacts, a case without one never recovers.</summary>
    internal double? GivenIllness { get; private init; }

    /// <summary>Each edge transmits with one chance. Generation g falls ill at g times the generation time.</summary>
    /// <param name="transmissibility">From 0 to 1.</param>
    /// <param name="generationTime">Above 0.</param>
    /// <param name="illness">How long a case counts as ill, which has no effect on the spread. Null means one generation time.
    /// Where contacts have times, each transmits with the chance until the illness is over, and null means that it never is.</param>
    /// <exception cref="InputException">A number is out of range.</exception>
    public static Transmission ByGenerations(double transmissibility, double generationTime = 1, double? illness = null) =>
        transmissibility is >= 0 and <= 1 && generationTime is >= 1e-9 and <= 1e9 && illness is null or (>= 1e-9 and <= 1e9)
            ? new(transmissibility) { GenerationTime = generationTime, GivenIllness = illness }
            : throw new InputException(
                "The transmissibility must be from 0 to 1, and the generation time and the illness from 1e-9 to 1e9."
            );

    /// <summary>A case infects each contact at one rate until it recovers, at another. Those who are ill for longer infect more.</summary>
    /// <exception cref="InputException">The rate is negative, or the recovery not above 0.</exception>
    public static Transmission InContinuousTime(double rate, double recovery) =>
        rate is >= 0 and <= 1e9 && recovery is >= 1e-9 and <= 1e9
            ? new(rate / (rate + recovery)) { Rates = (rate, recovery) }
            : throw new InputException("The rate must be from 0 to 1e9, and the recovery from 1e-9 to 1e9.");

    /// <summary>The same kind of transmission at another T, which in continuous time must be below 1.</summary>
    internal Transmission At(double transmissibility) =>
        Rates is var (_, recovery)
            ? new(transmissibility) { Rates = (recovery * transmissibility / (1 - transmissibility), recovery) }
            : ByGenerations(transmissibility, GenerationTime, GivenIllness);
}
