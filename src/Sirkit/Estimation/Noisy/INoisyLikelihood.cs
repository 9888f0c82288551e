namespace Sirkit.Estimation.Noisy;

/// <summary>One estimate of a log-likelihood.</summary>
/// <param name="Value">The log of an unbiased estimate; minus infinity if that is 0.</param>
/// <param name="Roughness">In rough proportion to the value's variance.</param>
/// <param name="Reach">The share of the data that it got through, which tells a near miss from a far one.</param>
internal readonly record struct NoisyValue(double Value, double Roughness, double Reach = 1)
{
    /// <summary>For ranking: any value comes before any failure, and a later failure before an earlier.</summary>
    public double Rank => double.IsFinite(Value) ? Math.Max(Value, -1e9) : -1e10 * (2 - Reach);

    /// <summary>Whether the model could not be run at all, or broke down on the way.</summary>
    public bool IsFault => Reach == 0;

    /// <summary>Whether a rank is that of a value, and not of a failure.</summary>
    public static bool IsSuccess(double rank) => rank > -2e9;
}

/// <summary>A likelihood that is known only through unbiased estimates. Threads may share it.</summary>
internal interface INoisyLikelihood
{
    IReadOnlyList<Parameter> Parameters { get; }

    /// <summary>The highest effort that can be afforded.</summary>
    int MostEffort { get; }

    /// <summary>
    /// The same arguments always give the same estimate, and any others an independent one. An effort of n takes n times as long, and
    /// divides the variance by n.
    /// </summary>
    NoisyValue Estimate(ReadOnlySpan<double> point, int replicate = 0, int effort = 1);
}
