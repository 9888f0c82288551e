using Sirkit.Reports.Compartments;

namespace Sirkit.Requests;

/// <summary>What a scenario does to the number of cases. The numbers are null for a model that names nobody as infected.</summary>
public sealed class ScenarioEffect
{
    internal ScenarioEffect(ScenarioView scenario)
    {
        Cases = scenario.Run.Cases;
        CasesAverted = scenario.CasesAverted;
        CasesAvertedError = scenario.CasesAvertedError;
    }

    /// <summary>Those infected after the start, on average.</summary>
    public double? Cases { get; }

    /// <summary>The baseline's cases less these.</summary>
    public double? CasesAverted { get; }

    /// <summary>The Monte Carlo standard error of that, from paired runs; null unless the engine is random.</summary>
    public double? CasesAvertedError { get; }
}
