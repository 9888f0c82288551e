using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Compilation;

/// <summary>A checked model at particular parameter values: every constant node worked out, and found to make sense.</summary>
internal sealed class ModelValues
{
    private Dictionary<int, Stay>? _stayOf;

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

    /// <summary>The compartments at the start, where something other than the model gives them.</summary>
    public double[]? GivenStart { get; init; }

    /// <summary>Whether every stay is exactly a sum of equal exponential stages.</summary>
    public bool IsStaged => Stays.All(stay => stay.Stages is not null);

    /// <summary>The estimates that have not been set, and so still stand at their first guesses.</summary>
    public List<ModelParameter> Unset() =>
        Model.Parameters.FindAll(parameter => parameter.Bounds is not null && !Settings.ContainsKey(parameter.Node));

    /// <summary>The starting values, with each switch on whose condition holds, and each 'when' knowing whether its own does.</summary>
    public double[] Initial()
    {
        double[] initial = [.. GivenStart ?? Model.Compartments.Select(compartment => Nodes[compartment.Initial])];
        if (Model.Triggers.Count > 0)
            SetTriggers(initial, time: 0, phase: 0);
        return initial;
    }

    /// <summary>Sets the slots of the triggers as if the model started from these compartments. Nobody is moved.</summary>
    public void SetTriggers(double[] compartments, double time, double phase)
    {
        double[] registers = [.. Nodes];
        double[] state = [.. compartments, .. new double[Model.Flows.Count]];
        Compiled.Triggers.SetPhase(registers, phase);
        Model.Triggers.ForEach(trigger => state[trigger.Slot] = 0);

        // One switch may turn on another. None is turned off here: a run finds out those that should be.
        bool hasChanged = true;
        while (hasChanged)
        {
            Compiled.Triggers.Run(registers, time, state);
            var rising = Model.Triggers.FindAll(trigger => IsSwitch(trigger) && state[trigger.Slot] == 0 && registers[trigger.Next] == 1);
            rising.ForEach(trigger => state[trigger.Slot] = 1);
            hasChanged = rising.Count > 0;
        }
        foreach (var trigger in Model.Triggers)
            compartments[trigger.Slot] = (IsSwitch(trigger) ? state[trigger.Slot] : registers[trigger.Next]) == 1 ? 1 : 0;
    }

    /// <summary>What any engine should say of the model at these values.</summary>
    public IEnumerable<string> Warnings()
    {
        if (Model.Triggers.Count == 0)
            return [];
        double[] initial = Initial();
        var held = Model.Triggers.Where(trigger => !IsSwitch(trigger) && initial[trigger.Slot] == 1);
        return held.Select(trigger => trigger.Place.Line)
            .Distinct()
            .Take(3)
            .Select(line =>
                Invariant(
                    $"The condition on line {line} already holds at the start, so it acts only once it has failed and turns true again."
                )
            );
    }

    /// <summary>Refuses a model that is not <see cref="IsStaged"/>, saying what cannot hold it and what can.</summary>
    public void RequireStages(string what, string instead)
    {
        if (Stays.FirstOrDefault(stay => stay.Stages is null) is { } stay)
        {
            string fault = $"{what} can hold only a gamma stay whose shape is a whole number up to 1,000. Use {instead}.";
            throw Model.Refusal(Model.Flows[stay.Flow].Stay!.Place, fault);
        }
    }

    /// <summary>The stay that a flow is the end of.</summary>
    public Stay StayOf(int flow) => (_stayOf ??= Stays.ToDictionary(stay => stay.Flow))[flow];

    public ModelValues With(IEnumerable<(int Parameter, double Value)> changes, bool check = true)
    {
        var settings = new Dictionary<int, double>(Settings);
        foreach (var (parameter, value) in changes)
            settings[parameter] = value;
        return new ModelValues(Compiled, settings, check);
    }

    private bool IsSwitch(Trigger trigger) => Model.Compartments[trigger.Slot].Role == Role.Switch;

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

    private void CheckChances(Diagnostics diagnostics)
    {
        bool IsDeviation(int node) => Nodes[node] is >= 0 and < 1e100;
        bool IsProper(Walk walk) => IsDeviation(walk.Sd) && Nodes[walk.Every] is > 0 and <= 1e12 && Math.Abs(Nodes[walk.Keep]) <= 1;
        foreach (var walk in Model.Walks.Where(walk => !IsProper(walk)).DistinctBy(walk => walk.Place))
            diagnostics.Add(walk.Place, "A walk's sd must be 0 or more, its 'every' above 0, and its 'keep' from -1 to 1.");
        foreach (var noise in Model.Noises.Where(noise => !IsDeviation(noise.Sd)).DistinctBy(noise => noise.Place))
            diagnostics.Add(noise.Place, "A noise's sd must be 0 or more.");
    }

    private void Check(Diagnostics diagnostics)
    {
        const string tooEarly = "The campaign is before the start, t = 0. Put its effect in the starting values.";
        bool IsEarly(int? time) => time is { } node && !(Nodes[node] >= 0);

        foreach (var parameter in Model.Parameters)
            CheckParameter(parameter, diagnostics);
        foreach (var compartment in Model.Compartments)
        {
            double initial = Nodes[compartment.Initial];
            if (compartment.HoldsPeople && initial is not (>= 0 and < 1e300))
                diagnostics.Add(compartment.Place, $"{compartment.Name} starts at {Prose.Number(initial)}, and must start at 0 or more.");
            else if (!double.IsFinite(initial))
                diagnostics.Add(compartment.Place, $"{compartment.Name} does not start at a finite number.");
        }

        CheckChances(diagnostics);
        foreach (var (earlier, later, place) in Model.TimeOrders.Where(order => !(Nodes[order.Earlier] <= Nodes[order.Later])))
            diagnostics.Add(place, Invariant($"A schedule's times must rise, but {Nodes[later]:g6} follows {Nodes[earlier]:g6}."));
        foreach (var campaign in Model.Flows.Where(flow => IsEarly(flow.Time)))
            diagnostics.Add(campaign.Syntax.Moment!.Value.Place, tooEarly);
        foreach (var assignment in Model.Assignments.Where(assignment => IsEarly(assignment.Time)))
            diagnostics.Add(assignment.Syntax.Moment.Value.Place, tooEarly);
    }
}
