using Sirkit.Compartments;
using Sirkit.Compartments.Analysis;
using Sirkit.Compartments.Language;

namespace Sirkit.Reports.Compartments;

/// <summary>A model's analysis as a tidy table.</summary>
internal static class AnalysisData
{
    public static readonly string[] TidyHeaders = ["quantity", "name", "from", "value"];

    public static (string Name, Equilibrium? Equilibrium)[] Equilibria(ModelAnalysis analysis) =>
        [("disease_free", analysis.DiseaseFree), ("endemic", analysis.Endemic)];

    public static IEnumerable<object?[]> TidyRows(ModelAnalysis analysis)
    {
        foreach (var period in analysis.Periods)
        {
            foreach (var (quantity, value) in Measures(new(period)))
                yield return [quantity, null, period.From, value];
            foreach (var (name, value) in period.Shares)
                yield return ["r0_share", name, period.From, value];
            foreach (var (name, value) in period.Elasticities)
                yield return ["elasticity", name, period.From, value];
        }
        yield return ["final_size", null, null, analysis.FinalSize];
        foreach (var peak in analysis.Course?.Peaks ?? [])
        {
            yield return ["peak", peak.Name, null, peak.Value];
            yield return ["peak_time", peak.Name, null, peak.Time];
        }
        foreach (var (name, equilibrium) in Equilibria(analysis))
        {
            foreach (var (compartment, people) in analysis.Values.Model.Compartments.Zip(equilibrium?.Compartments ?? []))
            {
                if (compartment.Role is Role.People or Role.Variable)
                    yield return [name, compartment.Name, null, people];
            }
        }
    }

    private static (string Name, double? Value)[] Measures(ReproductionJson period) =>
        [
            ("r0", period.R0),
            ("herd_immunity_threshold", period.HerdImmunityThreshold),
            ("growth_rate", period.GrowthRate),
            ("doubling_time", period.DoublingTime),
            ("halving_time", period.HalvingTime),
            ("outbreak_probability", period.OutbreakProbability),
        ];
}
