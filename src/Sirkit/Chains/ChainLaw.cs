using Sirkit.Numerics;

namespace Sirkit.Chains;

internal enum ChainLawKind
{
    ReedFrost,
    Greenwood,
    General,
    Sis,
}

/// <summary>
/// A chain-binomial law: with s susceptible and i infectious, the next generation is Binomial(s, 1 - q_i). The laws differ in q_i, the
/// probability of escaping i cases.
/// </summary>
public sealed class ChainLaw
{
    // log q_1, log q_2, ...; kept as logarithms so that a risk of 1e-12 loses no digits to 1 - p.
    private readonly double[] _logEscapes;

    internal ChainLaw(ChainLawKind kind, params double[] logEscapes)
    {
        Kind = kind;
        _logEscapes = logEscapes;
    }

    /// <summary>The law's name on the command line: reed-frost, greenwood, general or sis.</summary>
    public string Name => Prose.Hyphenated(Kind);

    internal ChainLawKind Kind { get; }

    /// <summary>The number of cases from which q_i stays the same, where there is one.</summary>
    internal int? ConstantFrom => Kind is ChainLawKind.Greenwood or ChainLawKind.General ? _logEscapes.Length : null;

    /// <summary>Each case infects each susceptible independently: q_i = (1 - p)^i.</summary>
    /// <exception cref="InputException">The probability is not from 0 to 1.</exception>
    public static ChainLaw ReedFrost(double transmissionProbability) => new(ChainLawKind.ReedFrost, LogEscapeOf(transmissionProbability));

    /// <summary>The risk is the same however many are infectious: q_i = 1 - p.</summary>
    /// <exception cref="InputException">The probability is not from 0 to 1.</exception>
    public static ChainLaw Greenwood(double transmissionProbability) => new(ChainLawKind.Greenwood, LogEscapeOf(transmissionProbability));

    /// <summary>Reed-Frost where cases are susceptible again a generation later.</summary>
    /// <exception cref="InputException">The probability is not from 0 to 1.</exception>
    public static ChainLaw Sis(double transmissionProbability) => new(ChainLawKind.Sis, LogEscapeOf(transmissionProbability));

    /// <summary>Becker's law, given as q_1, q_2, ...; the last holds for any larger number of cases.</summary>
    /// <exception cref="InputException">The list is empty, or a probability is not from 0 to 1.</exception>
    public static ChainLaw General(params IEnumerable<double> escapeProbabilities)
    {
        double[] logs = [.. escapeProbabilities.Select(escape => Math.Log(Checked(escape)))];
        return logs.Length > 0 ? new ChainLaw(ChainLawKind.General, logs) : throw new InputException("The general law needs at least q1.");
    }

    /// <summary>log q_i for i ≥ 1.</summary>
    internal double LogEscape(long infectious) =>
        ConstantFrom is { } last ? _logEscapes[Math.Min(infectious, last) - 1] : infectious * _logEscapes[0];

    internal double Escape(long infectious) => Math.Exp(LogEscape(infectious));

    /// <summary>1 - q_i for i ≥ 1.</summary>
    internal double Risk(long infectious) => -LogMath.ExpM1(LogEscape(infectious)) + 0.0;

    private static double LogEscapeOf(double transmissionProbability) => LogMath.Log1P(-Checked(transmissionProbability));

    private static double Checked(double probability) =>
        probability is >= 0 and <= 1
            ? probability
            : throw new InputException(Invariant($"A probability must be from 0 to 1, not {probability}."));
}
