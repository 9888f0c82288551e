using Sirkit.Households;
using Sirkit.Households.Planning;
using Sirkit.Reports.Json;
using static Sirkit.Reports.Json.JsonTree;

namespace Sirkit.Reports.Households;

/// <summary>One simulated study, or the precision that many give.</summary>
internal sealed class PlanJson(StudyPlan plan, HouseholdStudy? study, PrecisionJson? precision)
{
    public string Model => plan.Model.Name;

    public long Households => plan.Households;

    public Dictionary<string, double> Truth => Named(plan.Truth, truth => truth.Name, truth => truth.Value);

    [OmitNull]
    public Dictionary<string, long>? Observed => study?.Counts.ToDictionary(row => row.Outcome.ToString(), row => row.Households);

    [Inline]
    public PrecisionJson? Precision => precision;
}

internal sealed class PrecisionJson(Precision precision, double level)
{
    public double Level => level;

    public long Runs => precision.Failures.Trials;

    public long FailedRuns => precision.Failures.Hits;

    public Dictionary<string, ParameterPrecisionJson> Precision =>
        Named(precision.Parameters, each => each.Name, each => new ParameterPrecisionJson(each));
}

internal sealed class ParameterPrecisionJson(ParameterPrecision parameter)
{
    public long Studies => parameter.Coverage.Trials;

    public double? MeanEstimate => parameter.Estimate.Mean;

    public double? MeanWidth => parameter.Width.Mean;

    public double? Coverage => parameter.Coverage.Share;

    public double? CoverageSe => parameter.Coverage.ShareError;

    /// <summary>For a hazard ratio, the share of the studies whose interval left out 1.</summary>
    [OmitNull]
    public double? Power => parameter.Power?.Share;

    public double? OnBoundary => parameter.OnBoundary.Share;
}
