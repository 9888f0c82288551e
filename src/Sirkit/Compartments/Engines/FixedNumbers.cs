using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Engines;

/// <summary>
/// Watches flows of a fixed number, such as 1,000 doses a day. A stepped engine turns every rate into a chance for each person, and so
/// moves fewer than that once the number is not small beside its compartment.
/// </summary>
internal sealed class FixedNumbers(ModelValues values)
{
    private const double ClearShortfall = 0.02;

    private readonly int[] _flows = values.Compiled.FixedFlows;
    private readonly double[] _wanted = new double[values.Compiled.FixedFlows.Length];
    private readonly SortedSet<int> _runOut = [];
    private readonly double[] _moved = new double[values.Compiled.FixedFlows.Length];

    /// <summary>The flows out of a compartment whose rate can be a number that does not depend on how many are there.</summary>
    public static int[] FlowsOf(CheckedModel model)
    {
        var graph = model.Graph;
        var flows = model
            .Flows.Index()
            .Where(flow => flow.Item is { Kind: FlowKind.Rate, From: not Flow.Outside, HasJointSources: false })
            .ToList();
        HashSet<int> capped = [];
        Dictionary<int, double> degrees = [];
        double DegreeOf(int node) => IsFixed(node) ? 0 : degrees[node];
        bool IsFixed(int node) => graph.DependenceOf(node) < Dependence.State || capped.Contains(node);
        bool IsZero(int node) => graph[node].Operation == Operation.Constant && graph.ValueOf(node) == 0;
        foreach (int index in graph.Needed(flows.Select(flow => flow.Item.Amount), node => !IsFixed(node)).Order())
        {
            var node = graph[index];
            bool canBeFixed = node.Operation switch
            {
                Operation.Min => IsFixed(node.A) || IsFixed(node.B),
                Operation.If => (IsFixed(node.B) && !IsZero(node.B)) || (IsFixed(node.C) && !IsZero(node.C)),
                Operation.Add or Operation.Multiply or Operation.Divide => IsFixed(node.A) && IsFixed(node.B),
                _ => node.IsComparison,
            };
            degrees[index] = Degree(node, DegreeOf);
            if (canBeFixed || degrees[index] == 0)
                capped.Add(index);
        }
        return [.. flows.Where(flow => IsFixed(flow.Item.Amount) && !IsZero(flow.Item.Amount)).Select(flow => flow.Index)];
    }

    /// <summary>For the binomial engine, whose mean is near the difference equations.</summary>
    public static IEnumerable<string> WarningsFor(ModelValues values, double until, double step, CancellationToken cancellationToken)
    {
        if (values.Compiled.FixedFlows.Length + values.Compiled.Changes.Length == 0)
            return [];
        try
        {
            var setup = new ProcessSetup(values, until) { Step = step, CancellationToken = cancellationToken };
            var process = new StepEngine().Start(setup);
            process.AdvanceTo(until);
            return process.Review();
        }
        catch (Exception error) when (error is InputException or ComputationException)
        {
            return [];
        }
    }

    /// <summary>Notes one step. Those in which the compartment runs out are no fault of the engine's, and are passed over.</summary>
    /// <param name="rates">Of every flow.</param>
    /// <param name="state">At the step's start.</param>
    /// <param name="outflows">Each compartment's total rate of leaving.</param>
    /// <param name="length">Of the step.</param>
    public void Note(ReadOnlySpan<double> rates, double[] state, double[] outflows, double length)
    {
        for (int place = 0; place < _flows.Length; place++)
        {
            int from = values.Model.Flows[_flows[place]].From;
            double wanted = rates[_flows[place]] * length;
            if (wanted > 0 && wanted >= 0.999 * state[from])
                _runOut.Add(from);
            if (!(wanted > 0 && wanted < 0.999 * state[from]))
                continue;
            double hazard = length * outflows[from] / state[from];
            _wanted[place] += wanted;
            _moved[place] += wanted * -Numerics.LogMath.ExpM1(-hazard) / hazard;
        }
    }

    public IEnumerable<string> Warnings() => [.. Shortfalls(), .. _runOut.Select(NeverEmptied).OfType<string>().Take(1)];

    // Something other than its own exits may be waiting for a compartment to be empty.
    private string? NeverEmptied(int compartment)
    {
        var model = values.Model;
        var graph = model.Graph;
        bool IsCount(int node) => graph[node].Operation == Operation.State && graph[node].A == compartment;
        bool IsZero(int node) => graph.IsConstant(node) && values.Nodes[node] == 0;
        bool TestsEmptiness(Node node) => node.IsComparison && ((IsCount(node.A) && IsZero(node.B)) || (IsZero(node.A) && IsCount(node.B)));
        var others = model.Flows.Where(flow => flow.HasRate && flow.From != compartment).Select(flow => flow.Amount);
        var waiting = graph.Needed(others.Concat(model.Triggers.Select(trigger => trigger.Next)), node => !graph.IsConstant(node));
        string name = model.Compartments[compartment].Name;
        return waiting.Exists(node => TestsEmptiness(graph[node]))
            ? $"A stepped engine takes only a share of {name} in each step, so at any `dt` a condition that waits for it to be empty holds late or never. "
                + "Use `engine: ode` or gillespie."
            : null;
    }

    private IEnumerable<string> Shortfalls()
    {
        var shortfalls = Enumerable.Range(0, _flows.Length).Where(place => _moved[place] < (1 - ClearShortfall) * _wanted[place]);
        return shortfalls
            .DistinctBy(place => values.Model.Flows[_flows[place]].Family)
            .Select(place =>
                $"{Describe(values.Model, _flows[place])} moves {Prose.Number(_moved[place])} where its rate asks for {Prose.Number(_wanted[place])}, "
                + "because a stepped engine turns the number into a chance for each person. Lower `dt`, or use `engine: ode` or gillespie."
            );
    }

    // The power of the population's size that a term grows with. It is 0 for a share of a fixed number, such as 1000 * S / (S + R).
    private static double Degree(Node node, Func<int, double> degreeOf) =>
        node.Operation switch
        {
            Operation.State => node.B == (int)SlotKind.People ? 1 : 0,
            Operation.Multiply => degreeOf(node.A) + degreeOf(node.B),
            Operation.Divide => degreeOf(node.A) - degreeOf(node.B),
            Operation.Add or Operation.Subtract => Math.Max(degreeOf(node.A), degreeOf(node.B)),
            _ => double.NaN,
        };

    private static string Describe(CheckedModel model, int flow) =>
        Invariant($"The flow {model.Flows[flow].Name} on line {model.Flows[flow].Syntax.Place.Line}");
}
