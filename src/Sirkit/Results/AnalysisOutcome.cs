using Sirkit.Compartments;

namespace Sirkit.Results;

/// <summary>A model's analysis, with R0 from an observed final size beside it if one was given.</summary>
internal sealed class AnalysisOutcome(ModelAnalysis analysis, double? observedR0, CancellationToken cancellationToken)
{
    public ModelAnalysis Analysis => analysis;

    public double? ObservedR0 => observedR0;

    /// <summary>A run that is long enough to show the epidemic; null if there is none.</summary>
    public Trajectory? TypicalRun() => analysis.TypicalRun(cancellationToken);
}
