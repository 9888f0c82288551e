using Sirkit.Households;
using Sirkit.Households.Planning;
using Sirkit.Reports;

namespace Sirkit.Requests;

/// <summary>One simulated study, or the precision that many give.</summary>
public sealed class HouseholdsSimulateResult : Result
{
    internal HouseholdsSimulateResult(Report report)
        : base(report) { }

    /// <summary>The study, if only one was asked for.</summary>
    public HouseholdStudy? Study { get; internal init; }

    /// <summary>The households in a study: those asked for, or those that the power takes.</summary>
    public long Households { get; internal init; }

    /// <summary>For each parameter, if many studies were asked for.</summary>
    public IReadOnlyDictionary<string, PlannedPrecision>? Precision { get; internal init; }
}

/// <summary>How one parameter's estimates and intervals behaved over many simulated studies.</summary>
public sealed class PlannedPrecision
{
    private readonly ParameterPrecision _parameter;

    internal PlannedPrecision(ParameterPrecision parameter) => _parameter = parameter;

    /// <summary>The value that the studies were simulated with.</summary>
    public double Truth => _parameter.Truth;

    /// <summary>Over the studies with a finite estimate; null if there were none.</summary>
    public double? MeanEstimate => _parameter.Estimate.Mean;

    /// <summary>Over the studies with a finite interval; null if there were none.</summary>
    public double? MeanWidth => _parameter.Width.Mean;

    /// <summary>The share of the intervals that held the truth.</summary>
    public double Coverage => _parameter.Coverage.Share!.Value;

    /// <summary>For a hazard ratio, the share of the intervals that left out 1; otherwise null.</summary>
    public double? Power => _parameter.Power?.Share;
}
