using System.Text.Json.Nodes;
using Sirkit.Compartments;
using Sirkit.Compartments.Analysis;
using Sirkit.Reports.Description;
using static Sirkit.Reports.Description.JsonShapes;

namespace Sirkit.Reports.Compartments;

/// <summary>A model's analysis for other programs: JSON and the tidy table.</summary>
internal static class AnalysisData
{
    public static readonly string[] TidyHeaders = ["quantity", "name", "from", "value"];

    public static JsonObject Json(ModelAnalysis analysis)
    {
        var model = analysis.Values.Model;
        var json = Json(analysis.First);
        json.Insert(0, "title", model.Title);
        json["effective"] = analysis.ImmuneShare > 0;
        json["r_at_start"] = Number(analysis.RAtStart ?? analysis.R0);
        json["periods"] = List(analysis.Periods, period =>
        {
            var own = Json(period);
            own.Insert(0, "from", period.From);
            own.Insert(1, "to", period.To);
            own.Insert(2, "date", CourseShapes.DateAt(model.Start, period.From));
            own["not_applicable"] = Named(period.Reasons, reason => reason.Key, reason => reason.Value);
            return own;
        });
        json["final_size"] = Number(analysis.FinalSize);
        json["peak"] = analysis.Course is not { } course
            ? null
            : Named(course.Peaks, peak => peak.Name, peak => new JsonObject { ["value"] = peak.Value, ["time"] = peak.Time });
        json["equilibria"] = Named(
            Equilibria(analysis),
            each => each.Name,
            each =>
                each.Equilibrium is not { } found
                    ? null
                    : new JsonObject
                    {
                        ["state"] = Named(
                            Outputs.OfCompartments(model),
                            output => output.Name,
                            output => Number(output.Slots.Sum(slot => found.Compartments[slot]))
                        ),
                        ["stable"] = found.IsStable,
                        ["eigenvalues"] = found.Eigenvalues is null
                            ? null
                            : List(found.Eigenvalues, value => new JsonObject { ["real"] = value.Real, ["imaginary"] = value.Imaginary }),
                    }
        );
        json["not_applicable"] = Named(analysis.NotApplicable, reason => reason.Key, reason => reason.Value);
        return json;
    }

    public static (string Name, Equilibrium? Equilibrium)[] Equilibria(ModelAnalysis analysis) =>
        [("disease_free", analysis.DiseaseFree), ("endemic", analysis.Endemic)];

    public static IEnumerable<object?[]> TidyRows(ModelAnalysis analysis)
    {
        foreach (var period in analysis.Periods)
        {
            foreach (var (quantity, value) in Measures(period))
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
                yield return [name, compartment.Name, null, people];
        }
    }

    private static (string Name, double? Value)[] Measures(Period? period) =>
        [
            ("r0", period?.R0),
            ("herd_immunity_threshold", period?.HerdImmunityThreshold),
            ("growth_rate", period?.GrowthRate),
            ("doubling_time", period?.GrowthRate > 1e-12 ? Math.Log(2) / period.GrowthRate : null),
            ("halving_time", period?.GrowthRate < -1e-12 ? -Math.Log(2) / period.GrowthRate : null),
            ("outbreak_probability", period?.OutbreakProbability),
        ];

    private static JsonObject Json(Period? period)
    {
        static JsonObject Values(IEnumerable<(string Name, double Value)>? values) =>
            Named(values ?? [], each => each.Name, each => Number(each.Value));
        var json = Named(Measures(period), measure => measure.Name, measure => Number(measure.Value));
        json["herd_immunity_by_source"] = Values(period?.Thresholds);
        json["r0_formula"] = period?.Formula?.Text;
        json["r0_formula_where"] = Values(period?.Formula?.Compartments);
        json["r0_shares"] = Values(period?.Shares);
        json["elasticities"] = Values(period?.Elasticities);
        return json;
    }
}
