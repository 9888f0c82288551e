using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics;
using Sirkit.Numerics;
using Sirkit.Numerics.Lanes;

namespace Sirkit.Estimation.Noisy;

/// <summary>An estimate of a log-likelihood at a point, and that estimate's variance.</summary>
internal sealed record Evaluation(double[] Point, double Value, double Variance)
{
    /// <summary>How many depths below the top a value is taken to be at the lowest.</summary>
    public const double Floor = 3;

    /// <summary>The walls of the plausible region are steep and need only be low, so a value counts for less the further down it is.</summary>
    public Evaluation Softened(double top, double depth)
    {
        double excess = Math.Clamp(top - Value - depth, 0, (Floor - 1) * depth);
        return this with { Value = Math.Max(Value, top - Floor * depth), Variance = Variance + 0.15 * excess * excess };
    }
}

/// <summary>How far, and over what distance in whitened coordinates, a log-likelihood strays from a quadratic.</summary>
internal readonly record struct Ripples(double Height, double Length);

/// <summary>
/// A smooth log-likelihood through noisy estimates of it: a Gaussian process about a quadratic. Far from every estimate it is made to fall,
/// since it knows nothing there. Threads may share it.
/// </summary>
internal sealed class SmoothedLikelihood
{
    private const double QuadraticVariance = 400;
    private const double Steepness = 0.5;

    private readonly Whitening _whitening;
    private readonly int _size;
    private readonly int _count;
    private readonly double _offset;

    // A row for each coordinate, and a lane for each estimate.
    private readonly LaneRows _places;
    private readonly double[] _weights;
    private readonly double[] _factor;

    private SmoothedLikelihood(IReadOnlyList<Evaluation> data, Whitening whitening, Ripples ripples)
    {
        _whitening = whitening;
        _size = data[0].Point.Length;
        _count = data.Count;
        _offset = data.Average(each => each.Value);
        Ripples = ripples;
        _places = new LaneRows(_size, LaneRows.Padded(_count));
        double[][] whitened = [.. data.Select(each => whitening.Of(each.Point))];
        for (int lane = 0; lane < _places.LaneCount; lane++)
        {
            for (int i = 0; i < _size; i++)
                _places[i, lane] = whitened[Math.Min(lane, _count - 1)][i];
        }
        _factor = new double[_count * _count];
        var covariances = new double[_places.LaneCount];
        for (int row = 0; row < _count; row++)
        {
            FindCovariances(whitened[row], covariances);
            covariances.AsSpan(0, _count).CopyTo(_factor.AsSpan(row * _count));
            _factor[row * _count + row] += data[row].Variance + 1e-9 * covariances[row];
        }
        _weights = new double[_places.LaneCount];
        Evidence = Cholesky.TryFactorLarge(_factor, _count) ? Solve(data) : double.NegativeInfinity;
    }

    public Ripples Ripples { get; }

    // The log marginal likelihood of the estimates, but for a constant.
    private double Evidence { get; }

    // The square of the distance from the nearest estimate within which it is trusted.
    private double Reach => 0.3 + 0.9 * _size;

    /// <summary>With the ripples that make the estimates likeliest, searched for from a guess.</summary>
    public static SmoothedLikelihood Through(IReadOnlyList<Evaluation> data, Whitening whitening, Ripples? guess)
    {
        double root = Math.Sqrt(data[0].Point.Length);
        var best = new SmoothedLikelihood(data, whitening, guess ?? new Ripples(2, 1.3 * root));
        HashSet<Ripples> tried = [best.Ripples];
        for (int move = 0; move < 6; move++)
        {
            var (height, length) = best.Ripples;
            Ripples[] neighbours = [new(height * 4, length), new(height / 4, length), new(height, length * 2), new(height, length / 2)];
            bool IsSensible(Ripples each) => each.Height is > 0.1 and < 600 && each.Length > 0.15 * root && each.Length < 3 * root;
            var rival = neighbours
                .Where(IsSensible)
                .Where(tried.Add)
                .Select(each => new SmoothedLikelihood(data, whitening, each))
                .MaxBy(each => each.Evidence);
            if (!(rival?.Evidence > best.Evidence + 0.5))
                break;
            best = rival;
        }
        return best;
    }

    public double Log(ReadOnlySpan<double> point)
    {
        double[] whitened = _whitening.Of(point);
        Span<double> covariances = stackalloc double[_places.LaneCount];
        double nearest = FindCovariances(whitened, covariances);
        return _offset + VectorMath.Dot(covariances, _weights) - Steepness * Math.Pow(Math.Max(0, nearest - Reach), 2);
    }

    /// <summary>Whether a point is near enough to some estimate.</summary>
    public bool IsTrustedAt(double[] point) => FindCovariances(_whitening.Of(point), new double[_places.LaneCount]) <= Reach + 0.3;

    /// <summary>Of its error in the fall from one point to another.</summary>
    public double VarianceBetween(double[] first, double[] second)
    {
        double[] a = _whitening.Of(first);
        double[] b = _whitening.Of(second);
        var gaps = new double[_places.LaneCount];
        var others = new double[_places.LaneCount];
        FindCovariances(a, gaps);
        FindCovariances(b, others);
        VectorMath.AddMultiple(gaps, -1, others);
        Cholesky.SolveLower(_factor, gaps.AsSpan(0, _count));
        double explained = VectorMath.Dot(gaps.AsSpan(0, _count), gaps.AsSpan(0, _count));
        return Math.Max(0, Covariance(a, a) + Covariance(b, b) - 2 * Covariance(a, b) - explained);
    }

    private double Covariance(double[] a, double[] b)
    {
        double distance = Distance.SSD(a, b);
        double ripple = Ripples.Height * Ripples.Height * Math.Exp(-distance / (2 * Ripples.Length * Ripples.Length));
        return QuadraticVariance * Math.Pow(1 + VectorMath.Dot(a, b) / _size, 2) + ripple;
    }

    // Between a whitened point and each estimate. It returns the square of the distance to the nearest.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double FindCovariances(double[] point, Span<double> covariances)
    {
        var results = MemoryMarshal.Cast<double, Vector<double>>(covariances);
        var nearests = LaneMath.All(double.MaxValue);
        for (int k = 0; k < results.Length; k++)
        {
            Vector<double> distance = default;
            Vector<double> product = default;
            for (int i = 0; i < point.Length; i++)
            {
                var place = Vector.LoadUnsafe(ref _places[i, k * Vector<double>.Count]);
                var gap = place - LaneMath.All(point[i]);
                distance += gap * gap;
                product += place * point[i];
            }
            var line = Vector<double>.One + product * (1.0 / _size);
            var ripple = LaneMath.Decay(distance * (0.5 / (Ripples.Length * Ripples.Length)), out _);
            results[k] = QuadraticVariance * line * line + Ripples.Height * Ripples.Height * ripple;
            nearests = Vector.MinNative(nearests, distance);
        }
        double nearest = double.MaxValue;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
            nearest = Math.Min(nearest, nearests[lane]);
        return nearest;
    }

    // Fills in the weights, and returns the evidence.
    private double Solve(IReadOnlyList<Evaluation> data)
    {
        double[] values = [.. data.Select(each => each.Value - _offset)];
        values.CopyTo(_weights, 0);
        Cholesky.Solve(_factor, _weights.AsSpan(0, _count));
        return -VectorMath.Dot(values, _weights.AsSpan(0, _count)) / 2
            - Enumerable.Range(0, _count).Sum(i => Math.Log(_factor[i * _count + i]));
    }
}
