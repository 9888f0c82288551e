using Sirkit.Numerics.Optimization;

namespace Sirkit.Estimation;

/// <summary>Reads estimates off a likelihood surface, on the scale that users see.</summary>
internal static class SurfaceEstimates
{
    public static ProfiledEstimate Estimate(this LikelihoodSurface surface, int index)
    {
        var profile = surface.ProfileOf(index);
        double? error = surface.IdentifiableInformation.StandardErrors[index];
        var estimate = surface.Describe(profile, surface.Interval(index), surface.IsFlat[index], error);
        return new ProfiledEstimate(profile.Parameter.Name, estimate, new(() => surface.Curve(index)));
    }

    public static IEnumerable<ProfiledEstimate> Estimates(this LikelihoodSurface surface) =>
        Enumerable.Range(0, surface.Best.Point.Length).Select(surface.Estimate);

    /// <summary>The delta-method variance of a function of the parameters; null if it depends on one that has no standard error.</summary>
    public static double? Variance(this LikelihoodSurface surface, Objective function)
    {
        var information = surface.IdentifiableInformation;
        double[] best = surface.Best.Point;
        var gradient = new double[best.Length];
        for (int i = 0; i < gradient.Length; i++)
        {
            double? error = information.StandardErrors[i];
            double step = 1e-4 * (error ?? surface.Bounds.Scale(i, best[i]));
            double[] up = surface.Bounds.Moved(best, i, step);
            double[] down = surface.Bounds.Moved(best, i, -step);
            gradient[i] = (function(up) - function(down)) / (up[i] - down[i]);
            if (gradient[i] != 0 && (surface.IsFlat[i] || error is null))
                return null;
        }
        double variance = gradient
            .SelectMany((left, i) => gradient.Select((right, j) => left * information.Covariance[i, j] * right))
            .Sum();
        return variance > 0 && double.IsFinite(variance) ? variance : null;
    }

    /// <summary>
    /// Estimates a function of the parameters, with a profile interval of its own, by making it a coordinate. For one that cannot be solved
    /// for a parameter, see <see cref="Constraint"/>.
    /// </summary>
    /// <param name="surface">The fit.</param>
    /// <param name="derived">The new coordinate.</param>
    /// <param name="index">The coordinate whose place it takes.</param>
    /// <param name="toDerived">The new coordinate's value at an old point.</param>
    /// <param name="toOriginal">The replaced coordinate's value at a new point.</param>
    public static ProfiledEstimate Derive(
        this LikelihoodSurface surface,
        Parameter derived,
        int index,
        Objective toDerived,
        Objective toOriginal
    )
    {
        var original = surface.NewLikelihood();
        double[] Convert(double[] point) => Replaced(point, index, toDerived(point), derived);
        double Log(ReadOnlySpan<double> point)
        {
            double value = toOriginal(point);
            return double.IsNaN(value) ? double.NegativeInfinity : original.Log(Replaced(point, index, value, original.Parameters[index]));
        }

        Parameter[] parameters = [.. original.Parameters];
        parameters[index] = derived;
        var changed = original with { Parameters = parameters, Log = Log, Starts = [.. original.Starts.Select(Convert)], Scorer = null };
        var profile = new Profile(changed, changed.Bounds(), surface.Best with { Point = Convert(surface.Best.Point) }, index);
        double? error = surface.Variance(toDerived) is { } variance ? Math.Sqrt(variance) : null;
        double lower = profile.End(-1, surface.CutOff.Root, error);
        double upper = profile.End(+1, surface.CutOff.Root, error);

        // Out at a bound of both coordinates the profile is flat, but the data have spoken.
        bool isSettledOnBound = derived.IsOnBound(profile.Peak) && surface.IsOnBound(index) && !surface.IsFlat[index];
        bool isFlat = profile.IsFlat(lower, upper) && !isSettledOnBound;
        var estimate = surface.Describe(profile, (lower, upper), isFlat, error);
        return new ProfiledEstimate(derived.Name, estimate, new(() => profile.Curve(lower, upper)));
    }

    private static double[] Replaced(ReadOnlySpan<double> point, int index, double value, Parameter parameter)
    {
        double[] copy = [.. point];
        copy[index] = Math.Clamp(value, parameter.Lower, parameter.Upper);
        return copy;
    }

    private static Estimate Describe(
        this LikelihoodSurface surface,
        Profile profile,
        (double Lower, double Upper) interval,
        bool isFlat,
        double? error
    )
    {
        var (lower, upper) = interval;
        var parameter = profile.Parameter;
        double level = surface.CutOff.Level;
        if (isFlat)
            return new Estimate(null, null, lower, upper, level, isOnBoundary: false).Map(parameter.Report);

        // A kink has no curvature, so the interval's half-width over z stands in.
        if (!profile.IsDifferentiable && lower > parameter.Lower && upper < parameter.Upper)
            error = (upper - lower) / (2 * surface.CutOff.Root);
        double? infinity = profile.RunOff(lower, upper);
        bool isOnBound = infinity is not null || parameter.IsOnBound(profile.Peak);
        return new Estimate(infinity ?? profile.Peak, isOnBound ? null : error, lower, upper, level, isOnBound).Map(parameter.Report);
    }
}
