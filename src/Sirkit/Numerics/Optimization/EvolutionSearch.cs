using MathNet.Numerics.Statistics;

namespace Sirkit.Numerics.Optimization;

/// <summary>
/// Climbs a noisy function by Hansen's covariance matrix adaptation. It uses only the ranks of a generation's values, so neither noise nor
/// a cliff throws it, and it learns the direction of a ridge. Coordinates are such that 1 is a long way.
/// </summary>
internal sealed class EvolutionSearch
{
    private const double FirstSpread = 0.4;
    private const int CalmGenerations = 4;

    private readonly Objective _objective;
    private readonly Box _box;
    private readonly int _size;
    private readonly int _population;
    private readonly double[] _weights;
    private readonly double _effective;
    private readonly double[] _covariance;
    private readonly double[] _path;
    private readonly double[] _spreadPath;
    private double[] _factor;
    private double[] _mean;
    private double _spread = FirstSpread;
    private RandomStream _random;

    private EvolutionSearch(Objective objective, double[] start, Box box)
    {
        _objective = objective;
        _box = box;
        _mean = start;
        _size = start.Length;
        _population = 8 + (int)(4 * Math.Log(_size));
        double[] raw = [.. Enumerable.Range(1, _population / 2).Select(rank => Math.Log((_population + 1) / 2.0 / rank))];
        _weights = [.. raw.Select(weight => weight / raw.Sum())];
        _effective = 1 / _weights.Sum(weight => weight * weight);
        _covariance = new double[_size * _size];
        for (int i = 0; i < _size; i++)
            _covariance[i * _size + i] = Math.Max(1e-12, Math.Pow(Math.Min(1, box.Upper[i] - box.Lower[i]), 2));
        _factor = [.. _covariance.Select(Math.Sqrt)];
        _path = new double[_size];
        _spreadPath = new double[_size];
        _random = new RandomStream(
            start.Aggregate(0L, (hash, place) => (long)RandomStream.Mix((ulong)(hash + BitConverter.DoubleToInt64Bits(place)))),
            0
        );
    }

    /// <summary>The end's value is the mean of a few about it. The start fixes the random numbers.</summary>
    /// <param name="objective">Finite everywhere, so that all points can be ranked.</param>
    /// <param name="start">Within the box.</param>
    /// <param name="box">The bounds.</param>
    /// <param name="noise">A guess at the deviation of the function's values near its peak.</param>
    public static Optimum Run(Objective objective, double[] start, Box box, double noise) =>
        new EvolutionSearch(objective, start, box).Run(noise);

    private Optimum Run(double noise)
    {
        int most = 30 + 12 * _size;
        List<double> medians = [];
        int calm = 0;
        while (medians.Count < most && calm < CalmGenerations)
        {
            var generation = Enumerable.Range(0, _population).Select(_ => Draw()).OrderByDescending(trial => trial.Value).ToList();
            Adapt(generation);
            double median = generation[_population / 2].Value;
            medians.Add(median);
            bool isLevel = generation[0].Value - median < 2 * noise + 0.3 * _size;
            calm = isLevel || HasStalled(medians) ? calm + 1 : 0;
        }
        double[] nearby =
        [
            .. Enumerable
                .Range(1, 5)
                .Select(each => _objective(_box.Clamp([.. _mean.Select(place => place + 1e-9 * each * (0.5 - _random.NextUniform()))]))),
        ];
        return new Optimum(_mean, nearby.Median(), Converged: calm >= CalmGenerations);
    }

    // Where the noise is greater than was guessed, the values never level out, but they stop rising.
    private bool HasStalled(List<double> medians)
    {
        int window = 6 + _size;
        return medians.Count >= 2 * window && medians[^window..].Median() < medians[^(2 * window)..^window].Median() + 0.2;
    }

    // A point beyond a bound is reflected back, and the step that reaches it is the one learnt from.
    private (double[] Step, double Value) Draw()
    {
        double[] normals = [.. _mean.Select(_ => ContinuousSampler.Normal(ref _random))];
        var point = new double[_size];
        for (int i = 0; i < _size; i++)
        {
            double step = 0;
            for (int j = 0; j <= i; j++)
                step += _factor[i * _size + j] * normals[j];
            point[i] = _box.Reflect(i, _mean[i] + _spread * step);
        }
        return ([.. point.Select((place, i) => (place - _mean[i]) / _spread)], _objective(point));
    }

    private void Adapt(List<(double[] Step, double Value)> generation)
    {
        var step = new double[_size];
        for (int rank = 0; rank < _weights.Length; rank++)
            VectorMath.AddMultiple(step, _weights[rank], generation[rank].Step);
        _mean = _box.Clamp([.. _mean.Select((place, i) => place + _spread * step[i])]);
        AdaptSpread(step);
        AdaptCovariance(step, generation);
    }

    private void AdaptSpread(double[] step)
    {
        double[] whitened = [.. step];
        Cholesky.SolveLower(_factor, whitened);
        double rate = (_effective + 2) / (_size + _effective + 5);
        VectorMath.Combine(_spreadPath, 1 - rate, _spreadPath, Math.Sqrt(rate * (2 - rate) * _effective), whitened);
        double expected = Math.Sqrt(_size) * (1 - 1 / (4.0 * _size) + 1 / (21.0 * _size * _size));
        double excess = Math.Sqrt(_spreadPath.Sum(each => each * each)) / expected - 1;
        _spread = Math.Min(3, _spread * Math.Exp(Math.Min(0.7, rate / (1 + rate) * excess)));
    }

    private void AdaptCovariance(double[] step, List<(double[] Step, double Value)> generation)
    {
        double pathRate = (4 + _effective / _size) / (_size + 4 + 2 * _effective / _size);
        double ofPath = 2 / (Math.Pow(_size + 1.3, 2) + _effective);
        double ofRanks = Math.Min(0.9 - ofPath, 3 * (_effective - 2 + 1 / _effective) / (Math.Pow(_size + 2, 2) + _effective));
        VectorMath.Combine(_path, 1 - pathRate, _path, Math.Sqrt(pathRate * (2 - pathRate) * _effective), step);
        for (int i = 0; i < _size; i++)
        {
            var row = _covariance.AsSpan(i * _size, _size);
            VectorMath.Combine(row, 1 - ofPath - ofRanks, row, ofPath * _path[i], _path);
            for (int rank = 0; rank < _weights.Length; rank++)
                VectorMath.AddMultiple(row, ofRanks * _weights[rank] * generation[rank].Step[i], generation[rank].Step);
        }
        double[] factor = [.. _covariance];
        if (Cholesky.TryFactor(factor, _size))
            _factor = factor;
    }
}
