using Sirkit.Compartments.Language;
using Sirkit.Numerics;

namespace Sirkit.Compartments;

/// <summary>The people in many runs of equations with walks or noise. They are real numbers, and nothing is rounded.</summary>
public sealed class SimulatedAmounts
{
    private readonly CheckedModel _model;
    private readonly Dictionary<Measure, RealDistribution[]> _courses;

    internal SimulatedAmounts(CheckedModel model, Dictionary<Measure, RealDistribution[]> courses)
    {
        _model = model;
        _courses = courses;
    }

    /// <summary>All infections by the end, the first cases included; null if the model does not say who is infected.</summary>
    public RealDistribution? FinalSize { get; internal init; }

    /// <summary>The most infected at once in a run, between outputs too; null if the model does not say who is infected.</summary>
    public RealDistribution? Peak { get; internal init; }

    /// <summary>A compartment at each time. S[child] is one group, and S the sum of them all.</summary>
    /// <exception cref="InputException">There is no such compartment.</exception>
    public IReadOnlyList<RealDistribution> Compartment(string name) =>
        Course(new(Outputs.Find(Outputs.OfCompartments(_model), name, "compartment"), IsFlow: false));

    /// <summary>What a flow moved since the output before. An unnamed flow goes by its ends, as in "S -> I".</summary>
    /// <exception cref="InputException">There is no such flow.</exception>
    public IReadOnlyList<RealDistribution> Flow(string name) =>
        Course(new(Outputs.Find(Outputs.OfFlows(_model), name, "flow"), IsFlow: true));

    internal IReadOnlyList<RealDistribution> Course(Measure measure) =>
        (_courses.GetValueOrDefault(measure) ?? throw Simulation.Simulator.GroupsRefusal()).AsReadOnly();
}
