using Sirkit.Compartments;
using Sirkit.Compartments.Analysis;
using Sirkit.Compartments.Language;
using Sirkit.Reports.Description;
using Sirkit.Reports.Json;
using Sirkit.Reports.Sweeps;
using static Sirkit.Reports.Json.JsonTree;

namespace Sirkit.Reports.Compartments;

/// <summary>A model's analysis, R0 from an observed final size, both, or a sweep of analyses.</summary>
internal sealed class AnalyzeJson
{
    [Inline]
    public ModelAnalysisJson? Analysis { get; init; }

    [OmitNull]
    public double? R0FromFinalSize { get; init; }

    [OmitNull]
    public List<SweepPointJson<StoredJson<ModelAnalysisJson>>>? Sweep { get; init; }
}

internal sealed class ModelAnalysisJson(ModelAnalysis analysis)
{
    public string? Title => Model.Title;

    [OmitNull]
    public string? Unit => CourseShapes.NameOf(Model.Unit);

    [Inline]
    public ReproductionJson First => new(analysis.First);

    public bool Effective => analysis.ImmuneShare > 0;

    public double? RAtStart => analysis.RAtStart ?? analysis.R0;

    public PeriodJson[] Periods => [.. analysis.Periods.Select(period => new PeriodJson(period, Model.Calendar))];

    public double? FinalSize => analysis.FinalSize;

    public Dictionary<string, HighestJson>? Peak =>
        analysis.Course?.Peaks.ToDictionary(peak => peak.Name, peak => new HighestJson(peak.Value, peak.Time));

    public EquilibriaJson Equilibria => new(Json(analysis.DiseaseFree), Json(analysis.Endemic));

    public Dictionary<string, string> NotApplicable => analysis.NotApplicable.ToDictionary();

    private CheckedModel Model => analysis.Values.Model;

    private EquilibriumJson? Json(Equilibrium? equilibrium) => equilibrium is null ? null : new(equilibrium, Model);
}

internal sealed class PeriodJson(Period period, Calendar? calendar)
{
    public double From => period.From;

    public double? To => period.To;

    public string? Date => CourseShapes.DateAt(calendar, period.From);

    [Inline]
    public ReproductionJson Reproduction => new(period);

    public Dictionary<string, string> NotApplicable => period.Reasons.ToDictionary();
}

/// <summary>R0 and what follows from it, under one period's rates.</summary>
internal sealed class ReproductionJson(Period? period)
{
    public double? R0 => period?.R0;

    public double? HerdImmunityThreshold => period?.HerdImmunityThreshold;

    public double? GrowthRate => period?.GrowthRate;

    public double? DoublingTime => GrowthRate > 1e-12 ? Math.Log(2) / GrowthRate : null;

    public double? HalvingTime => GrowthRate < -1e-12 ? -Math.Log(2) / GrowthRate : null;

    public double? OutbreakProbability => period?.OutbreakProbability;

    public Dictionary<string, double> HerdImmunityBySource => Values(period?.Thresholds);

    public string? R0Formula => period?.Formula?.Text;

    public Dictionary<string, double> R0FormulaWhere => Values(period?.Formula?.Compartments);

    public Dictionary<string, double> R0Shares => Values(period?.Shares);

    public Dictionary<string, double> Elasticities => Values(period?.Elasticities);

    private static Dictionary<string, double> Values(IEnumerable<(string Name, double Value)>? values) => values?.ToDictionary() ?? [];
}

internal sealed record HighestJson(double Value, double Time);

internal sealed record EquilibriaJson(EquilibriumJson? DiseaseFree, EquilibriumJson? Endemic);

internal sealed class EquilibriumJson(Equilibrium equilibrium, CheckedModel model)
{
    public Dictionary<string, double> State =>
        Named(
            Outputs.OfCompartments(model).Concat(Outputs.OfVariables(model)),
            output => output.Name,
            output => output.Slots.Sum(slot => equilibrium.Compartments[slot])
        );

    public bool? Stable => equilibrium.IsStable;

    public ComplexJson[]? Eigenvalues => equilibrium.Eigenvalues?.Select(value => new ComplexJson(value.Real, value.Imaginary)).ToArray();
}

internal sealed record ComplexJson(double Real, double Imaginary);
