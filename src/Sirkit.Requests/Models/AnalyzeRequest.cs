using System.Collections.ObjectModel;
using Sirkit.Compartments;
using Sirkit.Compartments.Analysis;
using Sirkit.Compartments.Calibration;
using Sirkit.Ensembles;
using Sirkit.Reports;
using Sirkit.Reports.Compartments;
using Sirkit.Results;

namespace Sirkit.Requests;

/// <summary>Derives R0, the growth rate, the final size and the equilibria from a model's flows; or R0 from an observed final size.</summary>
public sealed record AnalyzeRequest : Request
{
    /// <summary>A .epi or SBML file, - for standard input, or the name of a built-in model.</summary>
    [ModelSetting]
    public string? Model { get; init; }

    /// <summary>Replaces a parameter; all that depends on it follows.</summary>
    [SetSetting]
    public IReadOnlyDictionary<string, ModelValue> Set
    {
        get => field ?? ReadOnlyDictionary<string, ModelValue>.Empty;
        init => field = SettingValues.Copy(value);
    }

    /// <summary>Analyses one of the model's scenarios.</summary>
    [Setting("Analyses one of the model's scenarios.")]
    public string? Scenario { get; init; }

    /// <summary>Tries several values of a parameter, as a,b,c or from:to:count. Repeat it for a grid.</summary>
    [SweepSetting("a parameter")]
    public IReadOnlyList<SweptValues> Sweep
    {
        get => field ?? [];
        init => field = SettingValues.Copy(value);
    }

    /// <summary>With <c>SusceptibleAfter</c>, gives R0 from an observed final size. No model is needed.</summary>
    [Setting("With `susceptible_after`, gives R0 from an observed final size. No model is needed.", Least = 0, Most = 1e15)]
    public double? SusceptibleBefore { get; init; }

    /// <summary>Those still susceptible when the epidemic was over.</summary>
    [Setting("Those still susceptible when the epidemic was over.", Least = 0, Most = 1e15)]
    public double? SusceptibleAfter { get; init; }

    /// <summary>Everyone in that epidemic. Default: the model's population, or else those susceptible before.</summary>
    [Setting("Everyone in that epidemic. Default: the model's population, or else those susceptible before.", Least = 0, Most = 1e15)]
    public double? Population { get; init; }

    private static string[] FinalSizeSettings => [nameof(SusceptibleBefore), nameof(SusceptibleAfter), nameof(Population)];

    /// <inheritdoc cref="Request.Run"/>
    public new AnalyzeResult Run(RequestContext? context = null, CancellationToken cancellationToken = default) =>
        (AnalyzeResult)base.Run(context, cancellationToken);

    internal override Result Execute(Job job)
    {
        if (Model is null)
            return FromFinalSizeAlone(job);
        if (Scenario == "all")
            throw new InputException("analyze takes one scenario at a time. To compare them all, use sirkit run.");
        var chosen = new ChosenModel(job, Model, Set, Scenario, Sweep);
        chosen.Warnings.AddRange(FittedText.OtherEngine(chosen.Model.Checked.Source, step: null));
        var result = chosen.IsSwept ? OverSweep(job, chosen) : Once(job, chosen);
        result.Report.Scenario = Scenario;
        return result;
    }

    // A noise starts at 1, and is nobody.
    private static double? PopulationOf(CompartmentModel? model) =>
        model?.Values.Initial().Where((_, slot) => model.Checked.HoldsPeople(slot)).Sum();

    private AnalyzeResult FromFinalSizeAlone(Job job)
    {
        Refuse("needs a model", nameof(Set), nameof(Scenario), nameof(Sweep));
        job.Sharing.RequireWhole("Add a model and `sweep`");
        double observed = ObservedR0(model: null)
            ?? throw new InputException(
                "The model is missing. Give a .epi file or a built-in model's name, or else `susceptible_before` and `susceptible_after`."
            );
        return new(AnalysisReport.Describe(observed)) { R0FromFinalSize = observed };
    }

    private AnalyzeResult Once(Job job, ChosenModel chosen)
    {
        job.Sharing.RequireWhole("Add `sweep`");
        double? observed = ObservedR0(chosen.Model);
        var analysis = chosen.At([]).Analyze(job.Progress, job.CancellationToken);
        var report = AnalysisReport.Describe(new AnalysisOutcome(analysis, observed, job.CancellationToken), chosen.Warnings);
        return new(report) { Analysis = analysis, R0FromFinalSize = observed };
    }

    private AnalyzeResult OverSweep(Job job, ChosenModel chosen)
    {
        Refuse("describes one epidemic, so it cannot go with `sweep`", FinalSizeSettings);
        AnalysisPoint Point(CompartmentModel model, int index, IProgress<double>? progress, Sharing sharing) =>
            sharing.Once("analysis", () => AnalysisPoint.Of(model.Analyze(progress, job.CancellationToken)), AnalysisPoint.Transfer);
        var points = chosen.AtEachPoint(Point);
        return new(AnalysisSweep.Describe(chosen.Model.Checked, chosen.Sweep, points, chosen.Warnings))
        {
            Sweep = SweepPoint.Of(chosen.Sweep, points),
        };
    }

    private double? ObservedR0(CompartmentModel? model)
    {
        if (SusceptibleBefore is { } before && SusceptibleAfter is { } after)
            return Reproduction.FromFinalSize(before, after, Population ?? PopulationOf(model) ?? before);
        Refuse("needs both `susceptible_before` and `susceptible_after`", FinalSizeSettings);
        return null;
    }
}

/// <summary>A model's analysis. A sweep's measures are r0, growth_rate and final_size.</summary>
public sealed class AnalyzeResult : Result
{
    internal AnalyzeResult(Report report)
        : base(report) { }

    /// <summary>Null if no model was given.</summary>
    public ModelAnalysis? Analysis { get; internal init; }

    /// <summary>Null if no final size was given.</summary>
    public double? R0FromFinalSize { get; internal init; }
}
