using MathNet.Numerics;
using Sirkit.Numerics;

namespace Sirkit.Estimation;

/// <summary>
/// One adaptive chain. While it warms up it learns a normal proposal (Haario, Saksman and Tamminen 2001) and gathers
/// a history, whose differences are proposed too (ter Braak and Vrugt 2008). Then it changes nothing, so the draws are a true Markov chain.
/// </summary>
internal sealed class Metropolis(LogitPosterior posterior, RandomStream random)
{
    private const int MostKept = 4000;

    private readonly int _size = posterior.Size;
    private readonly List<double[]> _history = [];
    private readonly double _targetAcceptance = TargetAcceptance(posterior);
    private RandomStream _random = random;
    private double[] _point = [];
    private double _value;
    private double[] _factor = [];
    private double _scale = 2.38 / Math.Sqrt(posterior.Size);

    /// <summary>Where it is, as logits.</summary>
    public double[] Point => _point;

    /// <summary>Warms up for as many steps as it then takes, and returns up to 4,000 evenly spaced draws.</summary>
    public double[][] Run(PosteriorPeak peak, long steps, IProgress<double>? progress, CancellationToken cancellationToken)
    {
        WarmUp(peak, steps, progress.Between(0, 0.5), cancellationToken);
        List<double[]> kept = [];
        for (long step = steps + 1; step <= 2 * steps; step++)
        {
            Step();
            if (step % ThinningFor(steps) == 0)
                kept.Add(posterior.FromLogits(_point));
            if (step % 256 == 0)
            {
                cancellationToken.ThrowIfCancellationRequested();
                progress?.Report(0.5 * step / steps);
            }
        }
        return [.. kept];
    }

    /// <summary>Learns the proposals.</summary>
    public void WarmUp(PosteriorPeak peak, long steps, IProgress<double>? progress, CancellationToken cancellationToken)
    {
        MoveTo(StartNear(peak));
        long learningInterval = steps / 8;
        for (long step = 1; step <= steps; step++)
        {
            bool byHistory = step > steps / 4 && ChoosesHistory();
            double acceptance = TryMove(byHistory ? Difference(_point) : Jump(_point, _scale));
            if (!byHistory)
                TuneScale(acceptance, step);
            if (step % ThinningFor(steps) == 0)
                _history.Add(_point);
            if (step < steps && learningInterval > 0 && step % learningInterval == 0)
                Learn(peak.Covariance);
            if (step % 256 == 0)
            {
                cancellationToken.ThrowIfCancellationRequested();
                progress?.Report((double)step / steps);
            }
        }
    }

    public void MoveTo(double[] logits)
    {
        _point = logits;
        _value = posterior.Log(logits);
    }

    public void Step() => TryMove(Propose());

    /// <summary>A point from which the present one is as likely to be proposed.</summary>
    public double[] Propose() => ChoosesHistory() ? Difference(_point) : Jump(_point, _scale);

    /// <summary>One step in so many is kept.</summary>
    public static long ThinningFor(long steps) => (steps + MostKept - 1) / MostKept;

    private bool ChoosesHistory() => _history.Count > 20 && _random.NextUniform() < 0.3;

    // Noise of deviation s rejects even the shortest steps, of which erfc(s/2) are accepted, so the aim is that share of the usual one.
    private static double TargetAcceptance(LogitPosterior posterior)
    {
        double usual = posterior.Size == 1 ? 0.44 : 0.25;
        return usual * SpecialFunctions.Erfc(posterior.MonteCarloError / 2);
    }

    // Returns the chance of acceptance. The current value is never worked out again, so an unbiased estimate of the likelihood gives the
    // exact posterior.
    private double TryMove(double[] proposed)
    {
        double reached = posterior.Log(proposed);
        double chance = reached >= _value ? 1 : Math.Exp(reached - _value);
        if (_random.NextUniform() < chance)
        {
            _point = proposed;
            _value = reached;
        }
        return chance;
    }

    private void TuneScale(double acceptance, long step) =>
        _scale *= Math.Exp((acceptance - _targetAcceptance) / Math.Sqrt(10 + 0.2 * step));

    // Well out from the peak, so that chains can be seen to come together.
    private double[] StartNear(PosteriorPeak peak)
    {
        _factor = [.. peak.Covariance];
        Cholesky.TryFactor(_factor, _size);
        for (double width = 2; width > 1e-9; width /= 2)
        {
            double[] point = Jump(peak.Optimum.Point, width);
            if (posterior.Log(point) > peak.Optimum.Value - 10 * _size)
                return point;
        }
        return peak.Optimum.Point;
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
        double[] first = Past();
        double[] second = Past();
        double[] next = Jump(point, 0.01 * _scale);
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
        double[] means = [.. Enumerable.Range(0, _size).Select(i => recent.Sum(point => point[i]) / recent.Count)];
        double[] blend = [.. first.Select(entry => (1 - weight) * entry)];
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
