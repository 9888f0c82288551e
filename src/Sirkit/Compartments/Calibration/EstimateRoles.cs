using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Calibration;

/// <summary>Which parts of a model each estimate enters. An estimate goes by its node.</summary>
internal sealed class EstimateRoles
{
    private readonly ModelValues _values;
    private readonly HashSet<int> _estimates;
    private readonly HashSet<int> _inStays;
    private readonly HashSet<int> _inLevels;

    public EstimateRoles(ModelValues values, IEnumerable<ModelParameter> estimated)
    {
        _values = values;
        _estimates = [.. estimated.Select(parameter => parameter.Node)];
        InStops = Entering(StopTimes(values.Model));
        _inStays = Entering(values.Model.Flows.SelectMany(StayArguments));
        _inLevels = Entering(Levels(values.Model));
    }

    /// <summary>Those that set the time of a switch or a campaign.</summary>
    public HashSet<int> InStops { get; }

    /// <summary>Whether it does nothing to the rates but say when they switch.</summary>
    public bool OnlySetsTimes(int estimate) => InStops.Contains(estimate) && !_inLevels.Contains(estimate) && !_inStays.Contains(estimate);

    /// <summary>Whether it enters no stop and no stay, so that sensitivities can follow it.</summary>
    public bool IsSmooth(int estimate) => !InStops.Contains(estimate) && !_inStays.Contains(estimate);

    public bool AnyEnters(IEnumerable<int> expressions) => Entering(expressions).Count > 0;

    private static IEnumerable<int> StopTimes(CheckedModel model) =>
        model.TimeSwitches.Keys.Concat(
            model.Flows.Select(flow => flow.Time).Concat(model.Assignments.Select(each => each.Time)).OfType<int>()
        );

    // A list's weights give its share as well.
    private static int[] StayArguments(Flow flow) =>
        flow.Stay switch
        {
            null => [],
            { Definition.IsDaily: true } list => list.Arguments,
            var law => [.. law.Arguments, flow.Amount],
        };

    // The starting values, and the parameters of the rates outside their comparisons of time.
    private static IEnumerable<int> Levels(CheckedModel model)
    {
        var graph = model.Graph;
        bool IsSwitch(int node) => graph[node].IsStep && !graph.IsThreshold(node) && graph.DependenceOf(node).HasFlag(Dependence.Phase);
        var rates = model.Flows.Where(flow => flow.HasRate).Select(flow => flow.Amount);
        var parameters = graph.Needed(rates, node => !IsSwitch(node)).Where(node => graph[node].Operation == Operation.Parameter);
        return parameters.Concat(model.Compartments.Select(compartment => compartment.Initial));
    }

    private HashSet<int> Entering(IEnumerable<int> expressions)
    {
        bool IsGiven(int node) => _estimates.Contains(node) || _values.Settings.ContainsKey(node);
        return [.. _values.Model.Graph.NeededWithDefinitions(expressions, IsGiven).Where(_estimates.Contains)];
    }
}
