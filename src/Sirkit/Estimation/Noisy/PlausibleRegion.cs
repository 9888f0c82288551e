using Sirkit.Ensembles;
using Sirkit.Numerics;
using Sirkit.Numerics.Optimization;

namespace Sirkit.Estimation.Noisy;

/// <summary>
/// Fills the region in which a noisy log-likelihood is near its peak, whatever its scale and however it bends. A cloud grows from the ends of
/// the searches: each new point is one of the cloud's, moved by the difference of two others, and it joins if it fits well enough.
/// </summary>
internal sealed class PlausibleRegion(INoisyLikelihood likelihood, Box box, double depth, long seed)
{
    private const int Generations = 10;

    private readonly List<Optimum> _tried = [];
    private RandomStream _random = new(seed, 0);

    private int Size => box.Lower.Length;

    /// <summary>Returns the points within the depth, and some a little beyond.</summary>
    public (List<double[]> Inside, List<double[]> Beside) Fill(IReadOnlyList<Optimum> ends, Ensemble threads)
    {
        int batch = 14 + 12 * Size;
        double[][] roots = [.. ends.Where(end => end.Value > ends[0].Value - depth - 2).Select(end => end.Point)];
        for (int generation = 0; generation < Generations; generation++)
        {
            var cloud = Within(depth);
            bool isYoung = generation < 1 || cloud.Count < 2 * Size + 3;
            var whitening = isYoung ? null : new Whitening(cloud);
            double[][] points = [.. Enumerable.Range(0, batch).Select(_ => whitening is null ? Near(roots) : Beside(cloud, whitening))];
            var part = threads with { Runs = batch, Progress = threads.Progress.Part(generation, Generations) };
            _tried.AddRange(part.Map(each => new Optimum(points[each], likelihood.Estimate(points[each]).Rank, Converged: true)));
        }
        var inside = Within(depth);
        return (inside, [.. Within(2.5 * depth).Except(inside)]);
    }

    // The very highest value owes much to luck, so the peak is judged from one a little lower.
    private List<double[]> Within(double drop)
    {
        var sorted = _tried.BestFirst();
        double least = sorted.Length == 0 ? 0 : sorted[Math.Min(sorted.Length - 1, 2 + sorted.Length / 50)].Value - drop;
        return [.. sorted.Where((each, rank) => each.Value >= least || rank < 2 * Size + 2).Select(each => each.Point)];
    }

    // At any scale from a thousandth to nearly a half.
    private double[] Near(double[][] roots)
    {
        double scale = 0.4 * Math.Pow(400, -_random.NextUniform());
        return
        [
            .. roots[_random.NextBelow(roots.Length)]
                .Select((place, i) => box.Reflect(i, place + scale * ContinuousSampler.Normal(ref _random))),
        ];
    }

    // Half set out from the cloud's fringe in some direction, so that it spreads along a ridge.
    private double[] Beside(List<double[]> cloud, Whitening whitening)
    {
        double[] Any() => cloud[_random.NextBelow(cloud.Count)];
        double[] direction = whitening.Of(Any());
        double[] from =
            _random.NextUniform() < 0.5
                ? Any()
                : Enumerable.Range(0, 12).Select(_ => Any()).MaxBy(point => VectorMath.Dot(whitening.Of(point), direction))!;
        double[] first = Any();
        double[] second = Any();
        double[] blur = whitening.Step(ref _random);
        double length = 1.5 * Math.Pow(12, -_random.NextUniform()) / Math.Sqrt(Size);
        return [.. from.Select((place, i) => box.Reflect(i, place + length * (first[i] - second[i] + blur[i])))];
    }
}
