namespace Sirkit.Numerics.Optimization;

/// <summary>A function to maximise. Negative infinity or NaN marks a point that is not allowed.</summary>
internal delegate double Objective(ReadOnlySpan<double> point);

/// <summary>Fills in a function's gradient, and a positive semidefinite stand-in for minus its Hessian, by rows. False if it cannot.</summary>
internal delegate bool Scorer(ReadOnlySpan<double> point, double[] gradient, double[] information);

internal sealed record Optimum(double[] Point, double Value, bool Converged);

/// <summary>
/// The one front to the optimisers. Likelihoods here often peak exactly on a bound, beside a bound where they are minus infinity, or at
/// 1e-6 of a parameter's range, and Math.NET's bounded minimiser handles none of these without an analytic gradient.
/// </summary>
internal static class Optimizer
{
    /// <summary>The gain still to be had at which a search stops, small enough for intervals good to six digits.</summary>
    public const double Tolerance = 1e-9;

    /// <summary>Climbs from the start to a local maximum within the box. A function with kinks needs <paramref name="smooth"/> false.</summary>
    public static Optimum Maximize(
        Objective objective,
        ReadOnlySpan<double> start,
        Box box,
        bool smooth = true,
        double tolerance = Tolerance
    )
    {
        double[] point = box.Clamp(start);
        double value = objective(point);
        if (!double.IsFinite(value))
            return new Optimum(point, double.NegativeInfinity, Converged: false);
        if (box.Free.Length == 0)
            return new Optimum(point, value, Converged: true);
        return smooth
            ? new NewtonSearch(objective, box, point, value).Run(tolerance)
            : SimplexSearch.Run(objective, box, point, value, tolerance);
    }

    /// <summary>The same for a log-likelihood with a scorer, in coordinates where 1 is a long way.</summary>
    public static Optimum Maximize(Objective objective, Scorer scorer, ReadOnlySpan<double> start, Box box, double tolerance = Tolerance)
    {
        double[] point = box.Clamp(start);
        double value = objective(point);
        if (!double.IsFinite(value))
            return new Optimum(point, double.NegativeInfinity, Converged: false);
        if (box.Free.Length == 0)
            return new Optimum(point, value, Converged: true);
        return new ScoringSearch(objective, scorer, box, point, value).Run(tolerance);
    }

    /// <summary>The same for a function whose values have some noise. It stops about that far from the peak.</summary>
    public static Optimum MaximizeNoisy(Objective objective, ReadOnlySpan<double> start, Box box, double noise)
    {
        double[] point = box.Clamp(start);
        if (box.Free.Length == 0)
            return new Optimum(point, objective(point), Converged: true);
        return EvolutionSearch.Run(each => double.MaxNumber(objective(each), -1e300), point, box, noise);
    }

    /// <summary>Moves each coordinate onto a bound where that costs nothing, since a search only creeps towards a flat edge.</summary>
    public static Optimum SettleOnBounds(Objective objective, Optimum optimum, Box box)
    {
        double floor = optimum.Value - 10 * Tolerance - Curvature.Noise(optimum.Value);
        foreach (int i in box.Free)
        {
            double[] point = [.. optimum.Point];
            bool lowerIsNearer = point[i] - box.Lower[i] < box.Upper[i] - point[i];
            foreach (double bound in lowerIsNearer ? [box.Lower[i], box.Upper[i]] : (double[])[box.Upper[i], box.Lower[i]])
            {
                point[i] = bound;
                double value = objective(point);
                if (value >= floor)
                {
                    optimum = optimum with { Point = point, Value = value };
                    break;
                }
            }
        }
        return optimum;
    }
}
