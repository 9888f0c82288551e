using Sirkit.Compartments;
using Sirkit.Compartments.Analysis;
using Sirkit.Reports.Description;
using static Sirkit.Reports.Compartments.ModelShapes;

namespace Sirkit.Reports.Compartments;

/// <summary>What a model's analysis says, in plain words.</summary>
internal static class AnalysisFindings
{
    public static string Observed(double r0) =>
        $"The observed final size gives R0 = {Prose.Number(r0)}, if everyone mixed evenly and nothing changed during the epidemic.";

    public static IEnumerable<string> Of(ModelAnalysis analysis)
    {
        var model = analysis.Values.Model;
        var reasons = analysis.NotApplicable;
        if (analysis.First is { R0: { } r0 } first)
        {
            string number = analysis.ImmuneShare > 0 ? "The effective reproduction number" : "R0";
            string when = analysis.Periods.Count > 1 ? " at first" : "";
            yield return $"{number} is {Prose.Number(r0)}{when}{Verdict(analysis, first, r0)}";
            if (first.Formula is { } formula)
                yield return Formula(formula);
        }
        else
        {
            yield return $"There is no R0{(analysis.Periods.Count > 1 ? " at first" : "")}: {reasons["r0"]}.";
        }

        if (analysis.Course is { } course)
        {
            var peaks = course.Peaks.Where(peak =>
                !peak.Name.EndsWith(']') || !course.Peaks.Any(whole => peak.Name.StartsWith(whole.Name + "[", StringComparison.Ordinal))
            );
            yield return $"In the end {People(course.FinalSize)} have been infected. The peak is {Prose.List(peaks.Select(peak => $"{People(peak.Value)} for {peak.Name} at {CourseShapes.When(model.Calendar, peak.Time)}"), most: 5)}.";
        }
        else if (model.HasInfected)
        {
            yield return $"There is no final size: {reasons["final_size"]}.";
        }
        if (analysis.Endemic is { } endemic)
        {
            string stability = endemic.IsStable switch
            {
                true => "a stable",
                false => "an unstable",
                null => "an",
            };
            yield return $"There is {stability} endemic equilibrium, with {People(Outputs.InfectedPeople(model).Sum(compartment => endemic.Compartments[compartment]))} infected.";
        }
    }

    private static string Verdict(ModelAnalysis analysis, Period first, double r0)
    {
        if (analysis.Values.Compiled.KeepsChanging)
            return " at the rates of t = 0. They change with time, so this alone does not say whether the infection spreads.";
        if (r0 <= 1 + 1e-9)
        {
            return analysis.RAtStart > 1
                ? $" once the population has settled, but {Prose.Number(analysis.RAtStart.Value)} as it starts, so the infection can spread at first."
                : $", so the infection cannot take off{(analysis.Periods.Any(period => period.R0 > 1) ? " then" : "")}.";
        }
        string[] alone =
        [
            .. first.Thresholds.Where(each => !double.IsNaN(each.Value)).Select(each => $"{Prose.Percent(each.Value)} of {each.Name}"),
        ];
        return ", so the infection can spread. "
            + (
                first.Thresholds.Count == 0
                    ? $"Immunising {Prose.Percent(1 - 1 / r0)} of the susceptible would stop it."
                    : $"Cutting every route of infection by {Prose.Percent(1 - 1 / r0)} would stop it; {(alone.Length > 0 ? $"immunising one kind alone takes {Prose.List(alone, "or")}" : "immunising one kind alone would not")}."
            );
    }

    public static string Formula(R0Formula formula) =>
        $"R0 = {formula.Text}"
        + (
            formula.Compartments.Count == 0
                ? ""
                : $", with {Prose.List(formula.Compartments.Select(each => Invariant($"{each.Name} = {each.Value:g7}")))} at the disease-free state"
        );
}
