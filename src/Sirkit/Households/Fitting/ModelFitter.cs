using Sirkit.Ensembles;
using Sirkit.Estimation;

namespace Sirkit.Households.Fitting;

/// <summary>Fits models to one study and checks each against the data.</summary>
internal sealed class ModelFitter(HouseholdStudy study, HouseholdFitOptions options, CancellationToken cancellationToken)
{
    private readonly Dictionary<HouseholdModel, FittedModel> _fitted = [];

    public StudyDesign Design { get; } = new(study, options);

    /// <summary>The maximum alone, found once.</summary>
    public FittedModel Maximize(HouseholdModel model) =>
        _fitted.TryGetValue(model, out var known) ? known : _fitted[model] = FittedModel.Of(model, Design, cancellationToken);

    public HouseholdFit Fit(HouseholdModel model, IProgress<double>? progress)
    {
        var fitted = Maximize(model);
        var table = new ExpectedTable(fitted, cancellationToken);
        var cautions = EstimateCautions.Of([.. fitted.Parameters.AsReadersKnowThem(fitted.Maximum)]);
        List<string> warnings = [.. Design.Warnings, .. cautions, .. fitted.Parameters.Warnings(fitted.Maximum)];

        bool wanted = table.IsSparse && !table.IsSaturated;
        long runs = options.BootstrapRuns ?? (wanted ? Bootstrap.AffordableRuns(fitted) : 0);
        if (options.BootstrapRuns is null && wanted && runs == 0)
            warnings.Add("The bootstrap check of fit was skipped, being slow for these data. To run it, give `runs: 999`.");
        var ensemble = new Ensemble(runs, options.Threads, progress, cancellationToken)
        {
            Job = (options.Sharing, $"bootstrap of {model.Name}"),
        };
        double? pValue = runs == 0 ? null : Sharing.Aside<double?>(() => Bootstrap.PValue(fitted, ensemble));
        progress?.Report(1);
        return new HouseholdFit(model, fitted.Maximum, [.. fitted.Parameters.Estimates(fitted.Maximum)], table, warnings)
        {
            Fitted = fitted,
            GoodnessOfFit = new(table.Pearson, table.Cells, pValue, runs),
        };
    }
}
