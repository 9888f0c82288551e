using Sirkit.Compartments.Calibration;
using Sirkit.Estimation;
using Sirkit.Estimation.Noisy;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Filtering;

/// <summary>A fit by the exact likelihood of a small Markov chain.</summary>
internal sealed class ExactFitting(FitProblem problem, long seed) : StochasticFitting(problem, seed)
{
    private readonly ExactFilter _filter = new(problem);
    private LikelihoodSurface? _surface;
    private Lazy<SmoothedLikelihood>? _guide;

    public override Exploration Explore(IProgress<double>? progress)
    {
        // What the model itself rules out must not be taken for values that are impossible.
        double atGiven = _filter.Log(Problem.Values, Problem.CancellationToken);
        if (Problem.Unknowns.Length == 0)
        {
            _filter.Check(Problem.Values);
            return Held(atGiven);
        }
        int starts = Problem.Options.Starts ?? Math.Min(12, 2 + 2 * Problem.Unknowns.Length);
        var (ends, independent) = MultiStart.Climb(
            ForChains,
            SeedFor(Calibrator.Purpose.Starts),
            Threads(progress.Between(0, 0.5), "starts", starts)
        );
        if (!double.IsFinite(ends[0].Value))
            _filter.Check(Problem.Values);
        _surface = Profile(() => ForChains() with { Starts = [] }, ends, progress.Between(0.5, 1));
        _guide = new(SmoothAboutProfiles);
        return new(_surface, ends, MultiStart.IsDoubtful(independent, _surface.Best.Value, enough: 2));
    }

    public override Assessment Assess(LikelihoodSurface surface, double[] point, IProgress<double>? progress) =>
        Assess(surface.Best.Value, point, summary => summary);

    public override SampledCourse SampleCourse(CourseRequest request) => _filter.Sample(request);

    protected override Likelihood ForChains() =>
        new(
            [.. Problem.Unknowns.Select(unknown => unknown.Coordinate)],
            Log,
            [Problem.Given],
            Problem.StartsMove ? LikelihoodShape.Kinked : LikelihoodShape.Smooth
        )
        {
            Accuracy = Accuracy.Fine,
        };

    protected override Likelihood Guide() => ForChains() with { Log = _guide!.Value.Log, Shape = LikelihoodShape.Smooth };

    private double Log(ReadOnlySpan<double> point)
    {
        double[] own = [.. point];
        return Journal.Recall(Journal.KeyOf(0, own, particles: 0, replicate: 0), () => new(TryLog(own), 0)).Value;
    }

    private double TryLog(double[] point)
    {
        try
        {
            return _filter.Log(Problem.At(point), Problem.CancellationToken);
        }
        catch (Exception error) when (error is ComputationException or InputException)
        {
            return double.NegativeInfinity;
        }
    }

    // Through points scattered about the profiles, half as far again as those reach.
    private SmoothedLikelihood SmoothAboutProfiles()
    {
        var box = _surface!.Bounds;
        double[] best = _surface.Best.Point;
        double[][] plausible = [.. _surface.Plausible.FarApart(40).Concat(_surface.Extremes()).Select(optimum => optimum.Point)];
        var whitening = new Whitening(plausible);
        var random = new RandomStream(SeedFor(Calibrator.Purpose.Design), 0);
        double[] Scattered()
        {
            double[] from = plausible[random.NextBelow(plausible.Length)];
            double[] step = whitening.Step(ref random);
            double reach = 1.5 * random.NextUniform();
            return [.. best.Select((place, i) => box.Reflect(i, place + reach * (from[i] - place) + 0.5 * step[i]))];
        }
        double[][] points = [.. Enumerable.Range(0, 20 + 10 * best.Length * (1 + best.Length)).Select(_ => Scattered())];
        double depth = NoisySurface.DepthFor(CutOff, best.Length);
        var values = Threads(null, runs: points.Length)
            .Map(each => new Evaluation(points[each], Log(points[each]), 1e-3).Softened(_surface.Best.Value, depth));
        return SmoothedLikelihood.Through(values, whitening, guess: null);
    }
}
