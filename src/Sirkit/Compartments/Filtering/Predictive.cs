using Sirkit.Compartments.Language;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Filtering;

/// <summary>What may be observed of one series, given samples of the state.</summary>
internal static class Predictive
{
    /// <summary>The law's noise about each sample in turn, for some number at least. A sample that gives the law no proper arguments is left out.</summary>
    public static double[] SortedDraws(CheckedModel model, int series, IReadOnlyList<Samples> samples, int least, ref RandomStream random)
    {
        var observation = model.Observations[series];
        var law = observation.Law.Definition;
        int rounds = (int)Math.Ceiling((double)least / samples.Sum(each => each.Count));
        List<double> draws = [];
        foreach (var some in samples)
        {
            for (int sample = 0; sample < some.Count; sample++)
            {
                var arguments = some.Arguments(sample, series);
                if (!IsProper(observation, arguments))
                    continue;
                for (int round = 0; round < rounds; round++)
                    draws.Add(law.Draw(ref random, observation.IsForCounts ? 0 : ContinuousSampler.Normal(ref random), arguments));
            }
        }
        return [.. draws.Order()];
    }

    /// <summary>One of the draws themselves, so that a count stays whole; no number if there are none.</summary>
    public static double Quantile(double[] sorted, double probability) =>
        sorted.Length == 0
            ? double.NaN
            : sorted[Math.Clamp((int)Math.Ceiling(probability * sorted.Length - 1e-9) - 1, 0, sorted.Length - 1)];

    /// <summary>The share of some samples that give the law no proper arguments.</summary>
    public static double ImproperShare(CheckedModel model, int series, IEnumerable<Samples> samples)
    {
        int Improper(Samples some) =>
            Enumerable.Range(0, some.Count).Count(sample => !IsProper(model.Observations[series], some.Arguments(sample, series)));
        return (double)samples.Sum(Improper) / samples.Sum(some => some.Count);
    }

    private static bool IsProper(Observation observation, ReadOnlySpan<double> arguments) =>
        double.IsFinite(observation.Law.Definition.LogDensity(observation.IsForCounts ? 0 : 1, arguments));
}
