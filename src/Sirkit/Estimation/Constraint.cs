using Sirkit.Numerics.Optimization;

namespace Sirkit.Estimation;

/// <summary>The profile interval of a function of the parameters, and the plausible points that were met on the way.</summary>
internal sealed record DerivedInterval(double Lower, double Upper, bool IsFlat, IReadOnlyList<Optimum> Points);

/// <summary>
/// Profiles any smooth function of the parameters, without solving it for one of them. The likelihood is given one more coordinate, which
/// a narrow normal penalty constrains to equal the function.
/// </summary>
internal sealed class Constraint
{
    private const double Reach = 30;
    private const double Nudge = 1e-6;

    private readonly Likelihood _likelihood;
    private readonly Objective _function;
    private readonly double _penaltySd;
    private readonly int[] _dependencies;

    private Constraint(Likelihood likelihood, Objective function, double penaltySd, double[] peak, double[] sample)
    {
        _likelihood = likelihood;
        _function = function;
        _penaltySd = penaltySd;
        _dependencies = Dependencies(peak, sample);
    }

    /// <summary>Threads may call this at once.</summary>
    /// <param name="surface">The fit.</param>
    /// <param name="function">On a scale where 1 is a long way; NaN where it has no value.</param>
    /// <param name="plausible">Varied points within the cut-off, the best first.</param>
    public static DerivedInterval Interval(LikelihoodSurface surface, Objective function, IReadOnlyList<Optimum> plausible)
    {
        // Each point has the function's value as its last coordinate.
        var known = plausible
            .Select(optimum => optimum with { Point = [.. optimum.Point, function(optimum.Point)] })
            .Where(optimum => double.IsFinite(optimum.Point[^1]))
            .ToList();
        var lowest = known.MinBy(optimum => optimum.Point[^1])!;
        var highest = known.MaxBy(optimum => optimum.Point[^1])!;
        double z = surface.CutOff.Root;
        double spread = (highest.Point[^1] - lowest.Point[^1]) / (2 * z);
        if (spread < 1e-9)
            return new(lowest.Point[^1], highest.Point[^1], IsFlat: false, []);

        var likelihood = surface.NewLikelihood();
        var peak = known[0];
        var constrained = new Constraint(likelihood, function, Math.Min(spread, 0.5) / 30, peak.Point, known[^1].Point).About(peak.Point);
        var profile = new Profile(constrained, constrained.Bounds(), peak, index: likelihood.Parameters.Count);
        double lower = profile.End(-1, z, spread, lowest);
        double upper = profile.End(+1, z, spread, highest);
        bool isFlat = profile.IsFlat(lower, upper);

        // The penalty gives a little, so the ends are the function's own values there.
        double least = double.MinNumber(function(profile.PointAt(lower).AsSpan(..^1)), lowest.Point[^1]);
        double most = double.MaxNumber(function(profile.PointAt(upper).AsSpan(..^1)), highest.Point[^1]);
        Optimum Unconstrained(Optimum optimum) => new(optimum.Point[..^1], likelihood.Log(optimum.Point.AsSpan(..^1)), optimum.Converged);
        return new(least, most, isFlat, [.. profile.Known.Select(Unconstrained).Where(surface.IsPlausible)]);
    }

    private Likelihood About(double[] peak)
    {
        var target = new Parameter("constraint", peak[^1] - Reach, peak[^1] + Reach, value => value) { HasChosenBounds = true };
        return _likelihood with
        {
            Parameters = [.. _likelihood.Parameters, target],
            Log = Log,
            Scorer = _likelihood.Scorer is null ? null : Score,
            Shape = _likelihood.Shape == LikelihoodShape.Solved ? LikelihoodShape.Smooth : _likelihood.Shape,
            Starts = [peak],
        };
    }

    // The parameters that the function depends on, as seen at three points.
    private int[] Dependencies(double[] peak, double[] sample)
    {
        var parameters = _likelihood.Parameters;
        double[] inner = [.. parameters.Select((parameter, i) => 0.9 * peak[i] + 0.05 * (parameter.Lower + parameter.Upper))];
        double[] innerWithValue = [.. inner, _function(inner)];
        double[][] probes = [innerWithValue, peak, sample];
        bool MattersAt(double[] probe, int i) => !(Math.Abs(Slope(probe.AsSpan(..^1), probe[^1], i, 1e-3)) < 1e-8);
        return [.. Enumerable.Range(0, parameters.Count).Where(i => probes.Any(probe => MattersAt(probe, i)))];
    }

    private double Slope(ReadOnlySpan<double> point, double value, int i, double nudge)
    {
        double[] nudged = [.. point];
        nudged[i] += point[i] + nudge <= _likelihood.Parameters[i].Upper ? nudge : -nudge;
        return (_function(nudged) - value) / (nudged[i] - point[i]);
    }

    private double Log(ReadOnlySpan<double> point)
    {
        double log = _likelihood.Log(point[..^1]);
        if (!double.IsFinite(log))
            return log;
        double miss = _function(point[..^1]) - point[^1];
        return log - 0.5 * Math.Pow(miss / _penaltySd, 2);
    }

    private bool Score(ReadOnlySpan<double> point, double[] gradient, double[] information)
    {
        int size = point.Length - 1;
        double[] ownGradient = new double[size];
        double[] ownInformation = new double[size * size];
        if (!_likelihood.Scorer!(point[..^1], ownGradient, ownInformation))
            return false;

        double value = _function(point[..^1]);
        double[] missSlopes = new double[size + 1];
        missSlopes[size] = -1 / _penaltySd;
        foreach (int i in _dependencies)
            missSlopes[i] = Slope(point[..^1], value, i, Nudge) / _penaltySd;

        for (int i = 0; i <= size; i++)
        {
            double ownSlope = i < size ? ownGradient[i] : 0;
            gradient[i] = ownSlope - missSlopes[i] * (value - point[^1]) / _penaltySd;
            for (int j = 0; j <= size; j++)
            {
                double own = i < size && j < size ? ownInformation[i * size + j] : 0;
                information[i * (size + 1) + j] = own + missSlopes[i] * missSlopes[j];
            }
        }
        return double.IsFinite(gradient.Sum());
    }
}
