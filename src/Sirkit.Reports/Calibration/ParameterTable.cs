using Sirkit.Compartments;
using Sirkit.Compartments.Calibration;
using Sirkit.Estimation;
using Sirkit.Reports.Description;
using Sirkit.Results;
using static Sirkit.Reports.Description.EstimateBlocks;

namespace Sirkit.Reports.Calibration;

/// <summary>A fit's table of estimates: its parameters, the combinations of them that are identifiable, and R0.</summary>
internal sealed class ParameterTable(FitOutlook outlook)
{
    private ModelFit Fit => outlook.Fit;

    private bool IsBayesian => Fit.Posterior is not null;

    private bool HasRivals { get; } = outlook.Fit.Posterior is null && outlook.HasRivals;

    public TableBlock Describe()
    {
        var combinations = IsBayesian ? [] : Fit.Combinations;
        Row[] rows =
        [
            .. outlook.Problem.Unknowns.Select(OfParameter),
            .. combinations.Select(each => new Row(each.Name, each.Estimate)),
            .. outlook.R0s().Zip(Fit.Periods, OfR0),
        ];
        var table = new TableBlock(Headers(), [.. rows.Select(Cells)], TextColumns: 2);
        if (Fit.NonIdentifiable.Length == 0)
            table = table.Without(column: 1);
        return table with { Note = Note() };
    }

    private string[] Headers()
    {
        string interval = $"{Prose.Level(outlook.Level)} interval";
        if (IsBayesian)
            return ["Parameter", "Not determined", "Mean", "SD", interval, "R-hat", "ESS"];
        string[] usual = ["Parameter", "Not determined", "Estimate", "SE", interval];
        return HasRivals ? [.. usual, "Near-best fits"] : usual;
    }

    private string Note()
    {
        if (Fit.Posterior is { } posterior)
            return $"From {posterior.Chains.Length} chains of {Prose.Count(posterior.Steps)} steps, each after {(outlook.Problem.IsStochastic ? "a warm-up on a smooth copy of the likelihood" : "a warm-up as long")}. R-hat should be near 1; ESS is the number of independent draws that they are worth.";
        string note = "Each interval holds the values for which the other parameters can still be made to fit (the profile).";
        if (Fit.Particles is not null)
            note += " They are widened for Monte Carlo error.";
        if (outlook.IsAmbiguous)
            note += " Where the data leave a wide range open, no one value is shown.";
        if (HasRivals)
            note += " With correlated residuals the intervals are too narrow; the last column takes in other peaks up to 5% worse.";
        return note;
    }

    private Row OfParameter(Unknown unknown, int index)
    {
        var (lower, upper) = outlook.Spread(index);
        return new(unknown.Name, Fit.Estimates[index])
        {
            Reason = outlook.Reason(index),
            IsUndetermined = outlook.IsUndetermined(index),
            NearBest = (unknown.FromSearch(lower), unknown.FromSearch(upper)),
            Chains = Fit.Posterior?.Diagnostics[index],
        };
    }

    private Row OfR0(ProfiledEstimate r0, FittedR0 period)
    {
        bool isHeld = period.HeldBy.Length > 0;
        return new(r0.Name, r0.Estimate)
        {
            Reason = isHeld ? Identifiability.SetByOtherBounds : null,
            IsUndetermined = isHeld || (outlook.IsAmbiguous && FitWords.IsWide(period.Spread)),
            NearBest = period.Spread,
        };
    }

    private string[] Cells(Row row)
    {
        var estimate = row.Estimate;
        bool hidesValue = row.IsUndetermined && !IsBayesian;
        string value = hidesValue || estimate.Value is null ? None : Value(estimate);
        string error = hidesValue ? None : Number(estimate.StandardError, 2);
        return [row.Name, row.Reason ?? "", value, error, estimate.Interval, .. LastCells(row)];
    }

    private string[] LastCells(Row row)
    {
        if (IsBayesian)
            return row.Chains is var (rHat, size) ? [Prose.Fixed(rHat, 3), Prose.Fixed(size, 0)] : [None, None];
        if (HasRivals)
            return [row.NearBest is var (lower, upper) ? $"{row.Estimate.Format(lower)} to {row.Estimate.Format(upper)}" : None];
        return [];
    }

    private sealed record Row(string Name, Estimate Estimate)
    {
        public string? Reason { get; init; }

        public bool IsUndetermined { get; init; }

        public (double Lower, double Upper)? NearBest { get; init; }

        public ChainDiagnostics? Chains { get; init; }
    }
}
