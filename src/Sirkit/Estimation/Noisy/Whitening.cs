using Sirkit.Numerics;

namespace Sirkit.Estimation.Noisy;

/// <summary>Coordinates in which a cloud of points has mean 0 and the identity for its covariance.</summary>
internal sealed class Whitening
{
    private readonly double[] _centre;
    private readonly double[] _factor;

    public Whitening(IReadOnlyList<double[]> cloud)
    {
        int size = cloud[0].Length;
        _centre = [.. Enumerable.Range(0, size).Select(i => cloud.Average(point => point[i]))];
        _factor = new double[size * size];
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
                _factor[i * size + j] = cloud.Average(point => (point[i] - _centre[i]) * (point[j] - _centre[j]));
            _factor[i * size + i] = _factor[i * size + i] * (1 + 1e-6) + 1e-12;
        }
        Cholesky.TryFactor(_factor, size);
    }

    public double[] Of(ReadOnlySpan<double> point)
    {
        var whitened = new double[point.Length];
        VectorMath.Combine(whitened, 1, point, -1, _centre);
        Cholesky.SolveLower(_factor, whitened);
        return whitened;
    }

    /// <summary>A normal step with the cloud's covariance.</summary>
    public double[] Step(ref RandomStream random)
    {
        int size = _centre.Length;
        var step = new double[size];
        for (int j = 0; j < size; j++)
        {
            double normal = ContinuousSampler.Normal(ref random);
            for (int i = j; i < size; i++)
                step[i] += _factor[i * size + j] * normal;
        }
        return step;
    }
}
