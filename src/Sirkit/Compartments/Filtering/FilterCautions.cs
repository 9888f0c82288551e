using MathNet.Numerics.Statistics;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Filtering;

/// <summary>Says when a stochastic fit's Monte Carlo error is too large to trust a figure, and what to raise.</summary>
internal static class FilterCautions
{
    // Beyond this deviation, a few lucky filters carry the mean, and both it and its error are too low.
    private const double UsableDeviation = 1.7;
    private const double UsableError = 0.5;
    private const double FewParticles = 10;
    private const double FewMoves = 20;

    public static IEnumerable<string> Of(ModelFit fit) =>
        fit.Filter is { } filter
            ? [.. OfLikelihood(filter), .. OfIntervals(filter), .. OfRows(fit, filter), .. OfStart(fit), .. OfWalks(fit)]
            : [];

    private static string Raise(double particles) =>
        $"Raise `particles` to {Prose.Count(ParticleTuner.Rounded(particles, 100, FitOptions.MostParticles))}";

    private static IEnumerable<string> OfLikelihood(FilterSummary filter)
    {
        if (filter.Error is not { } error)
            yield break;
        double deviation = filter.Replicates.Any(double.IsInfinity) ? 5 : filter.Replicates.StandardDeviation();
        if (deviation > UsableDeviation)
        {
            yield return $"The filters' log-likelihoods differ with a deviation of {Prose.Number(deviation, 2)}, so the one given is probably too low, "
                + $"and by more than its error says. {Raise(filter.Particles!.Value * Math.Min(100, deviation * deviation))}, or allow more noise in the model.";
        }
        else if (error > UsableError)
        {
            yield return $"The log-likelihood has a Monte Carlo error of {Prose.Number(error, 2)}, too much to compare models by. Raise `filters` or `particles`.";
        }
    }

    private static IEnumerable<string> OfIntervals(FilterSummary filter)
    {
        if (filter.Breakdown is { } cause)
        {
            yield return "The model broke down in some particles at values near the best. Those values counted as impossible, so the estimates and "
                + $"intervals may be far out. Mend this and fit again: {cause.Split('\n')[0].TrimEnd()}";
            yield break;
        }
        if (filter.Tuning is not { } tuning || (tuning.Noise.Deviation <= UsableDeviation && filter.ErrorAtEnds <= UsableError))
            yield break;
        double wanted = Math.Max(2.0 * tuning.Particles, Math.Min(tuning.ParticlesFor(0.7), 100.0 * tuning.Particles));
        yield return $"With {Prose.Count(tuning.Particles, "particle")}, one filter's log-likelihood has a deviation of {Prose.Number(tuning.Noise.Deviation, 2)}, "
            + $"so the estimates and intervals are rough, and lean toward values that give more noise. {Raise(wanted)}.";
    }

    private static IEnumerable<string> OfRows(ModelFit fit, FilterSummary filter)
    {
        var thin = Array.FindAll(filter.Rows, row => row.EffectiveSize < FewParticles);
        if (thin.Length == 0)
            yield break;
        var rows = thin.Select(row => fit.Problem.Data.First(datum => datum.Reading.Time == row.Time).Row);
        yield return $"Fewer than {FewParticles} particles count at {Prose.List(rows.Select(fit.Problem.Series.When), most: 5)}, "
            + "so the states about then rest on a few paths. The model finds those values very unlikely: check them, or allow more noise.";
    }

    private static IEnumerable<string> OfStart(ModelFit fit)
    {
        if (fit.Problem is { StartsMove: true, Options.Engine: Engine.Exact })
            yield return "An estimate sets a starting value, which is rounded to whole people. The likelihood is therefore a staircase, and the intervals are rough.";
    }

    // A profile leans on large samples, and a walk's size has only its moves to go by.
    private static IEnumerable<string> OfWalks(ModelFit fit)
    {
        var problem = fit.Problem;
        bool IsEstimated(Walk walk) =>
            problem.Model.Graph.Needed([walk.Sd], _ => true).Intersect(problem.Unknowns.Select(unknown => unknown.Source.Node)).Any();
        double moves = problem.Model.Walks.Where(IsEstimated).Sum(walk => Math.Floor(problem.End / problem.Values.Nodes[walk.Every]));
        if (fit.Posterior is null && moves is > 0 and < FewMoves)
        {
            yield return $"The size of the walk is estimated from only {Prose.Count((long)moves, "move")}, so the intervals are a little too narrow. "
                + "Those of `method: mcmc` do not rely on a long series.";
        }
    }
}
