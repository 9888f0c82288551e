using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;

namespace Sirkit.Compartments;

/// <summary>What may become of a model as a Markov chain: a <see cref="ModelSimulation"/>, or an <see cref="ExactSolution"/>.</summary>
public abstract class ModelDistribution
{
    private readonly Func<Measure, IReadOnlyList<CountDistribution>> _course;

    private protected ModelDistribution(
        ModelValues values,
        Timeline timeline,
        double[] times,
        Func<Measure, IReadOnlyList<CountDistribution>> course
    )
    {
        Values = values;
        Timeline = timeline;
        Times = times.AsReadOnly();
        _course = course;
    }

    /// <summary>The output times, from 0. An output at a campaign's time is after its move.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>At each time, the chance that the infected compartments are all empty; null if the model names none.</summary>
    public IReadOnlyList<double>? Extinction
    {
        get;
        internal init => field = value is null ? null : [.. value];
    }

    /// <summary>
    /// All infections, the first cases included: in a simulation those by its end, and in an exact solution those there will ever be. Null
    /// if the model does not say who is infected, or if the exact solution has none.
    /// </summary>
    public CountDistribution? FinalSize { get; internal init; }

    /// <summary>Reasons to treat the result with care.</summary>
    public IReadOnlyList<string> Warnings
    {
        get;
        internal init => field = [.. value];
    } = [];

    /// <summary>The names of the model's variables, switches and outputs. One with groups has a name for each, such as W[north].</summary>
    public IReadOnlyList<string> QuantityNames => field ??= [.. Model.Quantities.Select(quantity => quantity.Name)];

    /// <summary>Each of the model's quantities at each time.</summary>
    internal IReadOnlyList<IReadOnlyList<RealDistribution>> Quantities { get; init; } = [];

    internal ModelValues Values { get; }

    internal CheckedModel Model => Values.Model;

    internal Timeline Timeline { get; }

    internal double? Step { get; init; }

    /// <summary>Whether the infection can come back once it has gone, so that having none is not yet extinction.</summary>
    internal bool CanReturn { get; init; }

    /// <summary>A compartment at each time. S[child] is one group, and S the sum of them all.</summary>
    /// <exception cref="InputException">There is no such compartment, or the people are <see cref="ModelSimulation.Amounts"/>.</exception>
    public IReadOnlyList<CountDistribution> Compartment(string name) =>
        [.. Course(new(Outputs.Find(Outputs.OfCompartments(Model), name, "compartment"), IsFlow: false))];

    /// <summary>
    /// The number that a flow moved since the output before; of that, an exact solution knows only the mean. An unnamed flow goes by its
    /// ends, as in "S -> I".
    /// </summary>
    /// <exception cref="InputException">There is no such flow, or the people are <see cref="ModelSimulation.Amounts"/>.</exception>
    public IReadOnlyList<CountDistribution> Flow(string name) =>
        [.. Course(new(Outputs.Find(Outputs.OfFlows(Model), name, "flow"), IsFlow: true))];

    /// <summary>A variable, a switch, an output or a walk at each time.</summary>
    /// <exception cref="InputException">It is none of <see cref="QuantityNames"/>.</exception>
    public IReadOnlyList<RealDistribution> Quantity(string name) => [.. Quantities[Outputs.FindQuantity(Model, name)]];

    internal IReadOnlyList<CountDistribution> Course(Measure measure) => _course(measure);
}
