using Sirkit.Numerics;

namespace Sirkit.Laws;

/// <summary>The values that an observation can take.</summary>
internal enum SampleSpace
{
    Real,
    Positive,
    Counts,
}

/// <summary>The derivative of a log density with respect to one argument, and a stand-in for minus the second that is never negative.</summary>
internal readonly record struct ArgumentScore(double Slope, double Curvature);

/// <summary>How an observation y scatters, given the arguments that the model works out for it.</summary>
internal interface IObservationLaw : ILaw
{
    IReadOnlyList<string> Arguments { get; }

    SampleSpace SampleSpace { get; }

    /// <summary>What its arguments must be, to follow "needs".</summary>
    string Needs { get; }

    /// <summary>How many of the arguments, from the first, the centre rises with.</summary>
    int CentreArguments => 1;

    /// <summary>The law to try when the data scatter more than this one allows; null if this has a spread of its own.</summary>
    WiderLaw? Wider => null;

    /// <summary>With every constant. NaN where the arguments are not proper.</summary>
    double LogDensity(double y, ReadOnlySpan<double> arguments);

    /// <summary>
    /// The log density as a function of the first argument alone, a vector at a time, where that is much quicker; otherwise null. A count
    /// above 0 is impossible at a mean of 0.
    /// </summary>
    MeanDensity? OfMeans(double y, ReadOnlySpan<double> arguments) => null;

    /// <summary>Fills in a score for each argument.</summary>
    void Score(double y, ReadOnlySpan<double> arguments, Span<ArgumentScore> scores);

    /// <summary>The mean, or for a law on the log scale the median.</summary>
    double Centre(ReadOnlySpan<double> arguments) => arguments[0];

    double Variance(ReadOnlySpan<double> arguments);

    /// <summary>Standardised, so that it has about mean 0 and variance 1 under the law.</summary>
    double Residual(double y, ReadOnlySpan<double> arguments) => (y - Centre(arguments)) / Math.Sqrt(Variance(arguments));

    /// <summary>An observation at a normal score z, or for counts one from the stream.</summary>
    double Draw(ref RandomStream random, double z, ReadOnlySpan<double> arguments);
}
