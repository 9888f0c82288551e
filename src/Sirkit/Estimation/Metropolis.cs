using Sirkit.Numerics;
using Sirkit.Numerics.Optimization;

namespace Sirkit.Estimation;

/// <summary>
/// One adaptive chain on the logits of a box. While it warms up it learns a normal proposal (Haario, Saksman and Tamminen 2001) and gathers
/// a history, whose differences are proposed too (ter Braak and Vrugt 2008). Then it changes nothing, so the draws are a true Markov chain.
/// </summary>
/// <param name="likelihood">With a scorer.</param>
/// <param name="logPrior">Of each coordinate by itself.</param>
/// <param name="random">The chain's stream.</param>
internal sealed class Metropolis(Likelihood likelihood, Func<int, double, double> logPrior, RandomStream random)
{
    private const int MostKept = 4000;
    private const double Farthest = 25;

    private readonly Box _box = likelihood.Bounds();
    private readonly int _size = likelihood.Parameters.Count;
    private readonly List<double[]> _history = [];
    private RandomStream _random = random;
    private double[] _factor = [];
    private double _scale = 2.38 / Math.Sqrt(likelihood.Parameters.Count);

    /// <summary>Warms up for as many steps as it then takes, and returns up to 4,000 evenly spaced draws.</summary>
    public double[][] Run(double[] start, long steps, IProgress<double>? progress, CancellationToken cancellationToken)
    {
        var (point, first) = Approach(start);
        double value = Log(point);
        long thinning = (steps + MostKept - 1) / MostKept;
        List<double[]> kept = [];
        for (long step = 1, relearn = steps / 8; step <= 2 * steps; step++)
        {
            bool byHistory = step > steps / 4 && _history.Count > 20 && _random.NextUniform() < 0.3;
            double[] proposed = byHistory ? Difference(point) : Jump(point, _scale);
            double reached = Log(proposed),
                chance = reached >= value ? 1 : Math.Exp(reached - value);
            if (_random.NextUniform() < chance)
                (point, value) = (proposed, reached);
            if (step <= steps && !byHistory)
                _scale *= Math.Exp((chance - (_size == 1 ? 0.44 : 0.25)) / Math.Sqrt(10 + 0.2 * step));
            if (step % thinning == 0)
                (step <= steps ? _history : kept).Add(step <= steps ? point : FromLogits(point));
            if (step == relearn && step < steps)
            {
                Learn(first);
                relearn += steps / 8;
            }
            if (step % 256 == 0)
            {
                cancellationToken.ThrowIfCancellationRequested();
                progress?.Report(0.5 * step / steps);
            }
        }
        return [.. kept];
    }

    private static double Logistic(double logit) => 1 / (1 + Math.Exp(-logit));

    private double FromLogit(int i, double logit) => _box.Lower[i] + (_box.Upper[i] - _box.Lower[i]) * Logistic(logit);

    private double[] FromLogits(ReadOnlySpan<double> logits)
    {
        var point = new double[_size];
        for (int i = 0; i < _size; i++)
            point[i] = FromLogit(i, logits[i]);
        return point;
    }

    private double Prior(int i, double logit) => logPrior(i, FromLogit(i, logit)) + Math.Log(Logistic(logit) * Logistic(-logit));

    private double Log(ReadOnlySpan<double> logits)
    {
        double log = 0;
        for (int i = 0; i < _size; i++)
            log += Math.Abs(logits[i]) <= Farthest ? Prior(i, logits[i]) : double.NaN;
        return double.IsFinite(log) ? log + likelihood.Log(FromLogits(logits)) : double.NegativeInfinity;
    }

    private bool Score(ReadOnlySpan<double> logits, double[] gradient, double[] information)
    {
        if (!likelihood.Scorer!(FromLogits(logits), gradient, information))
            return false;
        double[] slopes = [.. logits.ToArray().Select((logit, i) => (_box.Upper[i] - _box.Lower[i]) * Logistic(logit) * Logistic(-logit))];
        for (int i = 0; i < _size; i++)
        {
            const double nudge = 1e-3;
            (double above, double below) = (Prior(i, logits[i] + nudge), Prior(i, logits[i] - nudge));
            for (int j = 0; j < _size; j++)
                information[i * _size + j] *= slopes[i] * slopes[j];
            information[i * _size + i] += Math.Max(0.2, (2 * Prior(i, logits[i]) - above - below) / (nudge * nudge));
            gradient[i] = gradient[i] * slopes[i] + (above - below) / (2 * nudge);
        }
        return true;
    }

    // Climbs to a peak of the posterior, and starts well out from it so that chains can be seen to come together. Returns the covariance there too.
    private (double[] Point, double[] Covariance) Approach(double[] start)
    {
        double[] logits = [.. start.Select((place, i) => Math.Clamp(Math.Log((place - _box.Lower[i]) / (_box.Upper[i] - place)), -8, 8))],
            information = new double[_size * _size],
            covariance = new double[_size * _size];
        var peak = Optimizer.Maximize(Log, Score, logits, new Box([.. logits.Select(_ => -Farthest)], [.. logits.Select(_ => Farthest)]), 1e-3);
        if (!double.IsFinite(peak.Value) || !Score(peak.Point, new double[_size], information) || !Cholesky.TryFactor(information, _size))
            throw new ComputationException("The posterior cannot be worked out near the best fit. Check the priors, or narrow the bounds.");
        for (int i = 0; i < _size; i++)
        {
            covariance[i * _size + i] = 1;
            Cholesky.Solve(information, covariance.AsSpan(i * _size, _size));
        }
        Cholesky.TryFactor(_factor = [.. covariance], _size);
        for (double width = 2; ; width /= 2)
        {
            double[] point = Jump(peak.Point, width);
            if (Log(point) > peak.Value - 10 * _size)
                return (point, covariance);
        }
    }

    private double[] Jump(double[] point, double scale)
    {
        double[] next = [.. point];
        for (int j = 0; j < _size; j++)
        {
            double normal = scale * ContinuousSampler.Normal(ref _random);
            for (int i = j; i < _size; i++)
                next[i] += _factor[i * _size + j] * normal;
        }
        return next;
    }

    // Lengths vary widely, since along a curved ridge only short ones succeed.
    private double[] Difference(double[] point)
    {
        double[] Past() => _history[(int)(_history.Count * (0.3 + 0.7 * _random.NextUniform()))];
        double[] first = Past(),
            second = Past(),
            next = Jump(point, 0.01 * _scale);
        double length = Math.Pow(_random.NextUniform(), 2) * Math.Min(1.2, 3 / Math.Sqrt(_size));
        for (int i = 0; i < _size; i++)
            next[i] += length * (first[i] - second[i]);
        return next;
    }

    // The covariance of the later history, leaning on the first guess while that is short.
    private void Learn(double[] first)
    {
        var recent = _history[(_history.Count / 3)..];
        double weight = recent.Count / (recent.Count + 10.0 * _size);
        double[] means = [.. Enumerable.Range(0, _size).Select(i => recent.Sum(point => point[i]) / recent.Count)],
            blend = [.. first.Select(entry => (1 - weight) * entry)];
        foreach (double[] point in recent)
        {
            for (int i = 0; i < _size; i++)
            {
                for (int j = 0; j <= i; j++)
                    blend[i * _size + j] += weight / recent.Count * (point[i] - means[i]) * (point[j] - means[j]);
            }
        }
        if (Cholesky.TryFactor(blend, _size))
            _factor = blend;
    }
}
