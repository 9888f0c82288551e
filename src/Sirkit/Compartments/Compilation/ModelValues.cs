using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Compilation;

/// <summary>A checked model at particular parameter values: every constant node worked out, and found to make sense.</summary>
internal sealed class ModelValues
{
    /// <param name="compiled">The model.</param>
    /// <param name="settings">Values that replace parameters' definitions, by node.</param>
    /// <param name="check">False skips the checks, for values nudged to take a derivative.</param>
    public ModelValues(CompiledModel compiled, IReadOnlyDictionary<int, double> settings, bool check = true)
    {
        Compiled = compiled;
        Settings = settings;
        Nodes = new double[compiled.Model.Graph.Count];
        WorkOutConstants();

        var diagnostics = new Diagnostics(Model.Source);
        if (check)
            Check(diagnostics);
        diagnostics.ThrowIfAny();
        Stays = Model.Flows.Exists(flow => flow.Kind == FlowKind.Stay) ? Stay.Of(Model, Nodes, check ? diagnostics : null) : [];
        diagnostics.ThrowIfAny();
    }

    public CompiledModel Compiled { get; }

    public CheckedModel Model => Compiled.Model;

    public IReadOnlyDictionary<int, double> Settings { get; }

    /// <summary>The value of each constant node.</summary>
    public double[] Nodes { get; }

    public IReadOnlyList<Stay> Stays { get; }

    /// <summary>Whether every stay is a sum of exponential stages, which differential equations can hold.</summary>
    public bool IsStaged => Stays.All(stay => stay.Stages is not null);

    /// <summary>The estimates that have not been set, and so still stand at their first guesses.</summary>
    public List<ModelParameter> Unset() =>
        Model.Parameters.FindAll(parameter => parameter.Bounds is not null && !Settings.ContainsKey(parameter.Node));

    public double[] Initial() => [.. Model.Compartments.Select(compartment => Nodes[compartment.Initial])];

    /// <summary>Refuses a model that is not <see cref="IsStaged"/>, saying what cannot hold it and what can.</summary>
    public void RequireStages(string what, string instead)
    {
        if (Stays.FirstOrDefault(stay => stay.Stages is null) is { } stay)
        {
            throw new InputException(
                Model.Source.Describe(
                    Model.Flows[stay.Flow].Stay!.Place,
                    $"{what} can hold only a gamma stay whose shape is a whole number up to 1,000. Use {instead}."
                )
            );
        }
    }

    public ModelValues With(IEnumerable<(int Parameter, double Value)> changes, bool check = true)
    {
        var settings = new Dictionary<int, double>(Settings);
        foreach (var (parameter, value) in changes)
            settings[parameter] = value;
        return new ModelValues(Compiled, settings, check);
    }

    private void WorkOutConstants()
    {
        var graph = Model.Graph;
        for (int number = 0; number < Nodes.Length; number++)
        {
            if (!graph.IsConstant(number))
                continue;
            var node = graph[number];
            Nodes[number] = node.Operation switch
            {
                Operation.Constant => graph.ValueOf(number),
                Operation.Parameter => Settings.TryGetValue(number, out double set) ? set : Nodes[node.A],
                _ => ExpressionGraph.Apply(node.Operation, Nodes[node.A], Nodes[node.B], Nodes[node.C]),
            };
        }
    }

    private void CheckParameter(ModelParameter parameter, Diagnostics diagnostics)
    {
        double value = Nodes[parameter.Node];
        if (!double.IsFinite(value))
        {
            diagnostics.Add(
                parameter.Place,
                $"{parameter.Name} is not a finite number. Look for a division by zero or the log of a negative."
            );
            return;
        }
        if (Settings.Count > 0 || parameter.Bounds is not { } bounds)
            return;
        double lower = Nodes[bounds.Lower];
        double upper = Nodes[bounds.Upper];
        if (!(lower < upper && lower <= value && value <= upper))
        {
            diagnostics.Add(
                parameter.Place,
                Invariant(
                    $"{parameter.Name} starts at {value:g6}, which must lie within bounds that rise; they are {lower:g6} and {upper:g6}."
                )
            );
        }
    }

    private void Check(Diagnostics diagnostics)
    {
        foreach (var parameter in Model.Parameters)
            CheckParameter(parameter, diagnostics);
        foreach (var compartment in Model.Compartments.Where(compartment => !(Nodes[compartment.Initial] is >= 0 and < 1e300)))
        {
            diagnostics.Add(
                compartment.Place,
                $"{compartment.Name} starts at {Prose.Number(Nodes[compartment.Initial])}, and must start at 0 or more."
            );
        }

        foreach (var (earlier, later, place) in Model.TimeOrders.Where(order => !(Nodes[order.Earlier] <= Nodes[order.Later])))
            diagnostics.Add(place, Invariant($"A schedule's times must rise, but {Nodes[later]:g6} follows {Nodes[earlier]:g6}."));
        foreach (var campaign in Model.Flows.Where(flow => flow.Kind == FlowKind.Campaign && !(Nodes[flow.Time] >= 0)))
            diagnostics.Add(campaign.Syntax.Time!.Place, "The campaign is before the start, t = 0. Put its effect in the starting values.");
    }
}
