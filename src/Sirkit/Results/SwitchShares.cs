using Sirkit.Compartments;
using Sirkit.Compartments.Language;

namespace Sirkit.Results;

/// <summary>How often a switch is on in a model's Markov chain.</summary>
/// <param name="Name">The switch's.</param>
/// <param name="Times">Of the outputs.</param>
/// <param name="Shares">The share of runs in which it is on at each, or the chance.</param>
internal sealed record SwitchShares(string Name, IReadOnlyList<double> Times, double[] Shares)
{
    /// <summary>The mean time for which it is on, by the trapezoid rule over the outputs.</summary>
    public double TimeOn =>
        Enumerable.Range(1, Times.Count - 1).Sum(output => (Times[output] - Times[output - 1]) * (Shares[output] + Shares[output - 1]) / 2);

    /// <summary>The highest share, and the first output that has it.</summary>
    public (double Share, double Time) Highest => Shares.Zip(Times).MaxBy(each => each.First);

    /// <summary>Of every switch; none without outputs.</summary>
    public static SwitchShares[] Of(ModelDistribution result)
    {
        var switches = result.Model.Quantities.Zip(result.Quantities).Where(each => each.First.Kind == DefinitionKind.Switch);
        return result.Times.Count == 0
            ? []
            : [.. switches.Select(each => new SwitchShares(each.First.Name, result.Times, [.. each.Second.Select(own => own.Mean)]))];
    }
}
