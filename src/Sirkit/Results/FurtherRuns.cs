using Sirkit.Compartments;
using Sirkit.Compartments.Analysis;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;

namespace Sirkit.Results;

/// <summary>The runs that go with a model's simulation or exact solution, which are made only when they are asked for.</summary>
internal sealed class FurtherRuns(ModelDistribution result, CancellationToken cancellationToken)
{
    private readonly ModelValues _values = result.Values;
    private readonly IReadOnlyList<double> _times = result.Times;
    private readonly ModelSimulation? _simulation = result as ModelSimulation;

    private double? DifferenceStep =>
        _simulation is null ? null : ModelEngine.Of(_simulation.Simulator.Engine).DifferenceStep(_simulation.Step);

    /// <summary>The deterministic run to lay over the result; null if the model has none.</summary>
    public Trajectory? Deterministic() => Counterpart.Of(_values, _times, DifferenceStep, cancellationToken);

    /// <summary>The first runs of a simulation, each with its values for each measure; none of an exact solution.</summary>
    public IEnumerable<double[][]> Paths(IReadOnlyList<Measure> measures, long count) =>
        _simulation?.Simulator.Paths(measures, Math.Min(count, _simulation.Runs), cancellationToken) ?? [];
}
