using Sirkit.Numerics;
using Sirkit.Numerics.Optimization;

namespace Sirkit.Estimation;

/// <summary>A maximised likelihood: each parameter's estimate, standard error and profile interval.</summary>
internal sealed class MaximumLikelihood
{
    private readonly Likelihood _likelihood;
    private readonly Box _box;
    private readonly double _level;
    private readonly Profile[] _profiles;
    private readonly (double Lower, double Upper)[] _intervals;
    private readonly bool[] _flat;
    private readonly double[,] _covariance;

    private MaximumLikelihood(Likelihood likelihood, Optimum best, double level)
    {
        _likelihood = likelihood;
        Best = best;
        _level = level;
        _box = likelihood.Bounds();
        int[] all = [.. Enumerable.Range(0, likelihood.Parameters.Count)];
        _covariance = InvertInformation(_box);
        _profiles = [.. all.Select(i => new Profile(likelihood, _box, best, i))];
        _intervals = [.. all.Select(i => Interval(_profiles[i], StandardError(i)))];
        _flat = [.. all.Select(i => _profiles[i].IsUndetermined(_intervals[i].Lower, _intervals[i].Upper))];

        // Holding one parameter of a ridge can determine the others, so the held ones count the dimensions that the data lack.
        var determined = _box;
        foreach (int i in all.Where(i => _flat[i]))
        {
            if (determined == _box || new Profile(likelihood, determined, best, i).IsUndetermined(_intervals[i].Lower, _intervals[i].Upper))
                determined = determined.Hold(i, best.Point[i]);
        }
        Dimensions = determined.Free.Length;
        if (determined != _box)
            _covariance = InvertInformation(determined);
    }

    public Optimum Best { get; }

    /// <summary>The number of parameters, less the directions in which the data say nothing.</summary>
    public int Dimensions { get; }

    public double Aic => 2 * Dimensions - 2 * Best.Value;

    /// <summary>The points at the ends of the parameters' intervals.</summary>
    public IEnumerable<double[]> IntervalEnds =>
        _profiles.SelectMany((profile, i) => new[] { profile.PointAt(_intervals[i].Lower), profile.PointAt(_intervals[i].Upper) });

    public ProfiledEstimate this[int index] =>
        Describe(_profiles[index], _intervals[index], _flat[index], StandardError(index), IsOnBound(index));

    /// <summary>Finds the maximum, again if a profile meets a higher point. <paramref name="check"/> may refuse each by throwing.</summary>
    public static MaximumLikelihood Fit(Likelihood likelihood, double level, Action<double[]>? check = null)
    {
        var best = likelihood.Maximize();
        check?.Invoke(best.Point);
        for (int round = 0; round < 10 && best.Converged; round++)
        {
            var fit = new MaximumLikelihood(likelihood, best, level);
            var highest = fit._profiles.Select(profile => profile.Highest).MaxBy(optimum => optimum.Value)!;
            if (highest.Value < best.Value + 1e-5 + 100 * Curvature.Noise(best.Value))
                return fit;
            best = (likelihood with { Starts = [highest.Point] }).Maximize();
            check?.Invoke(best.Point);
        }
        throw new ComputationException(
            "The search for the maximum likelihood did not converge. Try a simpler model, or in a regression the logit link."
        );
    }

    /// <summary>The delta-method variance of a function of the parameters; null if it depends on one that has no standard error.</summary>
    public double? Variance(Objective function)
    {
        var gradient = new double[Best.Point.Length];
        for (int i = 0; i < gradient.Length; i++)
        {
            double[] up = [.. Best.Point];
            double[] down = [.. Best.Point];
            double step = 1e-4 * (StandardError(i) ?? _box.Scale(i, up[i]));
            up[i] = Math.Min(up[i] + step, _box.Upper[i]);
            down[i] = Math.Max(down[i] - step, _box.Lower[i]);
            gradient[i] = (function(up) - function(down)) / (up[i] - down[i]);
            if (gradient[i] != 0 && (_flat[i] || StandardError(i) is null))
                return null;
        }
        double variance = gradient.SelectMany((left, i) => gradient.Select((right, j) => left * _covariance[i, j] * right)).Sum();
        return variance > 0 && double.IsFinite(variance) ? variance : null;
    }

    /// <summary>Estimates a function of the parameters, with a profile interval of its own, by making it a coordinate.</summary>
    /// <param name="derived">The new coordinate.</param>
    /// <param name="index">The coordinate whose place it takes.</param>
    /// <param name="toDerived">The new coordinate's value at an old point.</param>
    /// <param name="toOriginal">The replaced coordinate's value at a new point.</param>
    public ProfiledEstimate Derive(Parameter derived, int index, Objective toDerived, Objective toOriginal)
    {
        double[] Replace(ReadOnlySpan<double> point, double value)
        {
            double[] copy = [.. point];
            copy[index] = value;
            return copy;
        }
        double[] Convert(double[] point) => Replace(point, Math.Clamp(toDerived(point), derived.Lower, derived.Upper));
        double Log(ReadOnlySpan<double> point)
        {
            double original = toOriginal(point);
            return double.IsNaN(original)
                ? double.NegativeInfinity
                : _likelihood.Log(Replace(point, Math.Clamp(original, _box.Lower[index], _box.Upper[index])));
        }

        Parameter[] parameters = [.. _likelihood.Parameters];
        parameters[index] = derived;
        var changed = new Likelihood(parameters, Log, [.. _likelihood.Starts.Select(Convert)], _likelihood.Shape);
        var box = changed.Bounds();
        var profile = new Profile(changed, box, Best with { Point = Convert(Best.Point) }, index);
        double? error = Variance(toDerived) is { } variance ? Math.Sqrt(variance) : null;
        var interval = Interval(profile, error);

        // Out at a bound of both coordinates the profile is flat, but the data have spoken.
        bool onBound = box.IsOnBound(index, profile.Peak);
        return Describe(
            profile,
            interval,
            profile.IsUndetermined(interval.Lower, interval.Upper) && !(onBound && IsOnBound(index) && !_flat[index]),
            error,
            onBound
        );
    }

    private bool IsOnBound(int index) => _box.IsOnBound(index, Best.Point[index]);

    private double? StandardError(int index) => _covariance[index, index] > 0 ? Math.Sqrt(_covariance[index, index]) : null;

    private (double Lower, double Upper) Interval(Profile profile, double? standardError)
    {
        double z = ChiSquare.NormalQuantile(_level);
        return (profile.End(-1, z, standardError), profile.End(+1, z, standardError));
    }

    private ProfiledEstimate Describe(Profile profile, (double Lower, double Upper) interval, bool flat, double? error, bool onBound)
    {
        // A kink has no curvature, so the interval's half-width over z stands in.
        if (
            _likelihood.Shape == LikelihoodShape.Kinked
            && interval.Lower > profile.Parameter.Lower
            && interval.Upper < profile.Parameter.Upper
        )
        {
            error = (interval.Upper - interval.Lower) / (2 * ChiSquare.NormalQuantile(_level));
        }

        double? infinite = profile.RunOff(interval.Lower, interval.Upper);
        onBound |= infinite is not null;
        var estimate = new Estimate(
            flat ? null : infinite ?? profile.Peak,
            flat || onBound ? null : error,
            interval.Lower,
            interval.Upper,
            _level,
            onBound && !flat
        );
        return new ProfiledEstimate(
            profile.Parameter.Name,
            estimate.Map(profile.Parameter.Report),
            new(() => profile.Curve(interval.Lower, interval.Upper))
        );
    }

    // Over the free parameters that are inside their range; zero elsewhere, and everywhere if the information is singular.
    private double[,] InvertInformation(Box box)
    {
        var covariance = new double[Best.Point.Length, Best.Point.Length];
        box = box.Free.Where(IsOnBound).Aggregate(box, (inner, i) => inner.Hold(i, Best.Point[i]));
        var curvature = new Curvature(_likelihood.Log, box);
        if (
            box.Free.Length == 0
            || _likelihood.Shape == LikelihoodShape.Kinked
            || !curvature.Measure([.. Best.Point], Best.Value, separable: _likelihood.Shape == LikelihoodShape.Solved)
        )
        {
            return covariance;
        }

        int free = box.Free.Length;
        if (!Cholesky.TryFactor(curvature.Bends, free))
            return covariance;
        double[] inverse = Cholesky.Invert(curvature.Bends, free);
        for (int k = 0; k < free; k++)
        {
            for (int l = 0; l < free; l++)
                covariance[box.Free[k], box.Free[l]] = inverse[k * free + l] * curvature.Steps[k] * curvature.Steps[l];
        }
        return covariance;
    }
}
