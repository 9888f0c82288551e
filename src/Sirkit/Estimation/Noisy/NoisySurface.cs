using MathNet.Numerics.Distributions;
using Sirkit.Ensembles;
using Sirkit.Numerics;
using Sirkit.Numerics.Optimization;

namespace Sirkit.Estimation.Noisy;

/// <summary>How noisy a likelihood's estimates are at its peak.</summary>
/// <param name="Deviation">Of one estimate's logarithm.</param>
/// <param name="Roughness">The mean of those that it was measured from.</param>
internal readonly record struct NoiseLevel(double Deviation, double Roughness);

/// <summary>
/// Profiles a likelihood that has Monte Carlo error. Estimates over the plausible region are smoothed, the one profiler explores the smooth
/// surface, and more estimates are made wherever its profiles went, until they stop moving. The cut-off is then widened for the error that
/// is left, as in Ionides and others (2017).
/// </summary>
internal sealed class NoisySurface
{
    /// <summary>The most batches of estimates.</summary>
    public const int MostRounds = 6;

    // An interval's end has settled if it moves by less than this share of the interval.
    private const double Settled = 0.07;

    // The noise is measured at the ends of the intervals in the first rounds, and estimates there get the effort that brings it down.
    private const int RoundsWithPilots = 2;
    private const int Pilots = 10;
    private const double WantedVariance = 0.4;

    private readonly INoisyLikelihood _likelihood;
    private readonly NoiseLevel _noise;
    private readonly CutOff _cutOff;
    private readonly Box _box;
    private readonly List<(double[] Point, NoisyValue Value, int Effort)> _made = [];
    private List<Evaluation> _estimates = [];
    private NoiseMap _map = null!;
    private RandomStream _random;
    private Whitening _whitening = null!;
    private SmoothedLikelihood? _smoothed;

    public NoisySurface(INoisyLikelihood likelihood, NoiseLevel noise, CutOff cutOff, long seed)
    {
        _likelihood = likelihood;
        _noise = noise;
        _cutOff = cutOff;
        _random = new RandomStream(seed, 0);
        _box = new Box([.. likelihood.Parameters.Select(each => each.Lower)], [.. likelihood.Parameters.Select(each => each.Upper)]);
        Depth = DepthFor(cutOff, Size);
    }

    /// <summary>How far below the peak the surface is wanted.</summary>
    public double Depth { get; }

    /// <summary>Whether the profiles stopped moving.</summary>
    public bool HasSettled { get; private set; }

    /// <summary>The largest deviation of the error in the fall from the peak to the end of an interval.</summary>
    public double ErrorAtEnds { get; private set; }

    /// <summary>The arguments of each estimate about the plausible region that ended in a fault.</summary>
    public List<(double[] Point, int Replicate, int Effort)> Faults { get; } = [];

    private int Size => _box.Lower.Length;

    private int FirstBatch => Math.Min(900, 50 + 7 * (Size + 1) * (Size + 2) / 2 + 15 * Size);

    /// <summary>Deep enough for the profiles' cut-off, and for most of a posterior.</summary>
    public static double DepthFor(CutOff cutOff, int size) => Math.Max(cutOff.Root * cutOff.Root / 2 + 2, ChiSquared.InvCDF(size, 0.9) / 2);

    /// <summary>The smooth surface, for one thread.</summary>
    public Likelihood Smooth()
    {
        var smoothed = _smoothed!;
        return new Likelihood(_likelihood.Parameters, smoothed.Log, [], LikelihoodShape.Smooth) { Accuracy = Accuracy.Smoothed };
    }

    public bool IsTrustedAt(double[] point) => _smoothed!.IsTrustedAt(point);

    /// <param name="inside">Points that fit well, the best first.</param>
    /// <param name="beside">Some that fit a little worse.</param>
    /// <param name="threads">Its job is that of each batch of estimates.</param>
    public LikelihoodSurface Explore(List<double[]> inside, List<double[]> beside, Ensemble threads)
    {
        _whitening = new Whitening(inside);
        _map = new NoiseMap(inside[0], _noise);
        List<double[]> design =
        [
            .. inside.Take(FirstBatch / 6),
            .. Spread(inside.Skip(FirstBatch / 6), FirstBatch * 2 / 3),
            .. Spread(beside, FirstBatch / 6),
        ];
        var quietly = threads with { Progress = null, Job = null };
        LikelihoodSurface? surface = null;
        for (int round = 0; round < MostRounds && !HasSettled; round++)
        {
            Estimate(design, threads with { Progress = threads.Progress.Between(1 - Math.Pow(0.6, round), 1 - Math.Pow(0.6, round + 1)) });
            SmoothEstimates();
            var earlier = surface;
            surface = Profile(_cutOff, quietly);
            HasSettled = earlier is not null && Agree(earlier, surface) && surface.IntervalEnds.All(IsTrustedAt);
            design = NextDesign(surface);
            if (round < RoundsWithPilots && !HasSettled)
                MeasureNoise(surface.IntervalEnds, quietly);
        }
        ErrorAtEnds = Math.Sqrt(surface!.IntervalEnds.Max(end => _smoothed!.VarianceBetween(surface.Best.Point, end)));
        double typical = surface.IntervalEnds.Average(end => _smoothed!.VarianceBetween(surface.Best.Point, end));
        return Profile(_cutOff with { Root = Math.Sqrt(_cutOff.Root * _cutOff.Root + typical) }, quietly);
    }

    private static NoisyValue Transfer(Archive archive, NoisyValue known) =>
        new(archive.Number(known.Value), archive.Number(known.Roughness), archive.Number(known.Reach));

    // Up to so many that lie far apart.
    private IEnumerable<double[]> Spread(IEnumerable<double[]> points, int most)
    {
        var whitened = points.ToDictionary(point => new Optimum(_whitening.Of(point), 0, Converged: true), point => point);
        return whitened.Keys.FarApart(most).Select(each => whitened[each]);
    }

    private void MeasureNoise(IEnumerable<double[]> points, Ensemble threads)
    {
        foreach (double[] point in points)
            _map.Add(point, (threads with { Runs = Pilots }).Map(pilot => _likelihood.Estimate(point, replicate: 2 + pilot)));
    }

    private int EffortAt(double[] point) =>
        (int)Math.Clamp(Math.Round(_map.VarianceAt(point, _whitening) / WantedVariance), 1, _likelihood.MostEffort);

    private void Estimate(List<double[]> design, Ensemble threads)
    {
        int[] efforts = [.. design.Select(EffortAt)];
        var values = (threads with { Runs = design.Count }).Map<NoisyValue>(
            each => _likelihood.Estimate(design[each], replicate: 1, efforts[each]),
            Transfer
        );
        _made.AddRange(design.Zip(values, efforts));
        Faults.AddRange(_made[^design.Count..].Where(each => each.Value.IsFault).Select(each => (each.Point, 1, each.Effort)));
    }

    private void SmoothEstimates()
    {
        _estimates = [.. _made.Select(each => _map.Judge(each.Point, each.Value, each.Effort, _whitening))];
        double[] highest = [.. _estimates.Select(each => each.Value - Math.Sqrt(each.Variance)).OrderDescending()];
        double top = highest[highest.Length / 50];
        if (!double.IsFinite(top))
            throw new ComputationException("The likelihood could hardly be estimated anywhere near the best fit. Raise `particles`.");
        // A value far down tells nothing where the surface is that low already.
        double floor = top - Evaluation.Floor * Depth;
        HashSet<double[]> idle =
        [
            .. _estimates.Where(each => each.Value <= floor && _smoothed?.Log(each.Point) <= floor).Select(each => each.Point),
        ];
        _made.RemoveAll(each => idle.Contains(each.Point));
        _estimates.RemoveAll(each => idle.Contains(each.Point));
        var near = _estimates.Where(each => each.Value > top - Depth - 2 * _noise.Deviation).Select(each => each.Point).ToList();
        if (near.Count > 3 * Size + 3)
            _whitening = new Whitening(near);
        _smoothed = SmoothedLikelihood.Through([.. _estimates.Select(each => each.Softened(top, Depth))], _whitening, _smoothed?.Ripples);
    }

    private LikelihoodSurface Profile(CutOff cutOff, Ensemble threads)
    {
        var smooth = Smooth();
        var known = _estimates.Select(each => new Optimum(each.Point, smooth.Log(each.Point), Converged: true)).BestFirst();
        var starts = known.TakeWhile(each => each.Value >= known[0].Value - cutOff.Root * cutOff.Root / 2).FarApart(6);
        var peaks = (threads with { Runs = starts.Count }).Map(each => Smooth().Climb(starts[each].Point, _box, 1e-4)).BestFirst();
        return LikelihoodSurface.Explore(Smooth, MultiStart.Polish(smooth, peaks[0]), [.. peaks, .. starts], cutOff, threads);
    }

    private bool Agree(LikelihoodSurface earlier, LikelihoodSurface later) =>
        Enumerable
            .Range(0, Size)
            .All(index =>
            {
                var (lower, upper) = later.Interval(index);
                double moved = Math.Max(Math.Abs(lower - earlier.Interval(index).Lower), Math.Abs(upper - earlier.Interval(index).Upper));
                return moved <= Settled * (upper - lower);
            });

    // About the ends of the intervals most of all, and then the peak and the profiles between.
    private List<double[]> NextDesign(LikelihoodSurface surface)
    {
        double[][] ends = [.. surface.IntervalEnds];
        var along = Enumerable.Range(0, Size).Select(surface.Along).ToList();
        double[] Centre(int number)
        {
            if (number % 8 == 0)
                return surface.Best.Point;
            if (number % 8 < 5)
                return ends[_random.NextBelow(ends.Length)];
            var profile = along[_random.NextBelow(Size)];
            double share = _random.NextUniform();
            return
            [
                .. profile[_random.NextBelow(profile.Count)]
                    .Point.Zip(surface.Best.Point, (far, peak) => double.Lerp(far, peak, share * share)),
            ];
        }
        return [.. Enumerable.Range(0, FirstBatch * 2 / 3).Select(number => Blurred(Centre(number), surface.Best.Value))];
    }

    // Less far wherever the surface is already known to be low.
    private double[] Blurred(double[] centre, double peak)
    {
        double[] step = _whitening.Step(ref _random);
        double[] At(double scale) => [.. centre.Select((place, i) => _box.Reflect(i, place + scale * step[i]))];
        double length = 0.5;
        while (length > 0.05 && _smoothed!.Log(At(length)) < peak - 1.5 * Depth)
            length /= 2;
        return At(length);
    }
}
