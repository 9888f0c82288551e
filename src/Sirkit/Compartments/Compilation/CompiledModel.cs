using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Sirkit.Compartments.Language;
using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Compilation;

/// <summary>What can be prepared from a checked model before any parameter has a value. All runs of the model share it, on any thread.</summary>
internal sealed class CompiledModel
{
    // Compiling takes some milliseconds, so the tape is interpreted until it has been run this often; and beyond this length, always.
    private const int RunsBeforeCompiling = 20_000;
    private const int LongestCompiled = 1000;
    private const int LongestFused = 100;

    private readonly (int Slot, int Node)[] _outputs;
    private readonly Lazy<bool> _isRational;
    private RateKernel? _kernel;
    private int _runs;

    /// <param name="model">The model.</param>
    /// <param name="holdsThresholds">Whether the rates and the triggers read each threshold from its register, which the caller sets.</param>
    public CompiledModel(CheckedModel model, bool holdsThresholds = false)
    {
        Model = model;
        _isRational = new(FindWhetherRational);
        _outputs =
        [
            .. model
                .Flows.Index()
                .Where(flow => flow.Item.HasRate)
                .Select(flow => (model.Compartments.Count + flow.Index, flow.Item.Amount)),
        ];
        Rates = new Tape(model.Graph, _outputs.Select(output => output.Node), holdsThresholds);
        var moves = model.Flows.Where(flow => flow.Kind == FlowKind.Campaign).Select(flow => flow.Amount);
        Campaigns = new Tape(model.Graph, moves.Concat(model.Assignments.Select(assignment => assignment.Value)));
        Triggers = new Tape(model.Graph, model.Triggers.Select(trigger => trigger.Next), holdsThresholds);
        Quantities = new Tape(model.Graph, model.Quantities.Select(quantity => quantity.Node));
        VariesWithTime = Array.Exists(Rates.Steps, step => step.Node.Operation == Operation.Time);
        UsesTotals = Array.Exists(Rates.Steps, step => step.Node.Operation == Operation.State && step.Node.A >= model.Compartments.Count);
    }

    public CheckedModel Model { get; }

    public Tape Rates { get; }

    public Tape Campaigns { get; }

    /// <summary>Gives the next value of every trigger.</summary>
    public Tape Triggers { get; }

    /// <summary>Gives the variables, the switches and the outputs.</summary>
    public Tape Quantities { get; }

    /// <summary>The same model for a solver that finds the thresholds' crossings itself.</summary>
    public CompiledModel Held => field ??= new CompiledModel(Model, holdsThresholds: true);

    /// <summary>The thresholds of the rates and the triggers.</summary>
    public ThresholdLayout Thresholds => field ??= new ThresholdLayout(this);

    public RateDerivatives Derivatives =>
        field ??= new RateDerivatives(Model.Graph, [.. Model.Flows.Select(flow => flow.HasRate ? flow.Amount : (int?)null)]);

    /// <summary>The columns of series that can change the state.</summary>
    public SeriesColumn[] Columns => field ??= [.. Rates.Columns.Union(Triggers.Columns).Union(Campaigns.Columns)];

    /// <summary>Whether the state holds nothing but people and walks, and every flow moves people one by one from one place to another.</summary>
    public bool IsPlain =>
        Model.Compartments.TrueForAll(each => each.Role is Role.People or Role.Walk) && Model.Flows.TrueForAll(flow => flow.IsSimple);

    /// <summary>The flows that are the variables' rates of change.</summary>
    public int[] Changes => field ??= [.. Enumerable.Range(0, Model.Flows.Count).Where(flow => Model.Flows[flow].Kind == FlowKind.Change)];

    /// <summary>Each flow that has a rate, with each compartment that it draws on.</summary>
    public (int Flow, int Source)[] Draws =>
        field ??= [
            .. Model
                .Flows.Index()
                .Where(flow => flow.Item.HasRate)
                .SelectMany(flow => flow.Item.Sources, (flow, end) => (flow.Index, end.Compartment)),
        ];

    /// <summary>Whether anything that a random run must watch changes between its events: a variable, or the time in a trigger's condition.</summary>
    public bool Drifts => Changes.Length > 0 || Array.Exists(Triggers.Steps, step => step.Node.Operation == Operation.Time);

    /// <summary>The flows with a rate that take more than one person at a time.</summary>
    public int[] JointFlows =>
        field ??= [.. Enumerable.Range(0, Model.Flows.Count).Where(flow => Model.Flows[flow] is { HasRate: true, HasJointSources: true })];

    /// <summary>The random engines' machine code, by all that it was written for, since a fit asks for the same again and again.</summary>
    public ConcurrentDictionary<string, Delegate> JumpKernels => field ??= new();

    /// <summary>The stays and the campaigns.</summary>
    public int[] Unrated => field ??= [.. Enumerable.Range(0, Model.Flows.Count).Where(flow => !Model.Flows[flow].HasRate)];

    /// <summary>For each compartment, whether it has stays and also exits at a rate, which compete with them.</summary>
    public bool[] IsContested => field ??= FindContested();

    /// <summary>Whether some rate changes with time other than by a switch.</summary>
    public bool VariesWithTime { get; }

    /// <summary>Whether the rates may go on changing after the last schedule has turned: with time itself, or with a series.</summary>
    public bool KeepsChanging => VariesWithTime || Columns.Length > 0;

    public bool UsesTotals { get; }

    /// <summary>The flows that can be a fixed number for each unit of time.</summary>
    public int[] FixedFlows => field ??= Engines.FixedNumbers.FlowsOf(Model);

    /// <summary>What any engine in continuous time should say of the model.</summary>
    public string[] ContinuousTimeWarnings => field ??= Engines.Instants.Warnings(Model);

    /// <summary>Whether a rate jumps on a condition that no stop foresees, as in if(I > 1000, ...).</summary>
    public bool HasThresholds => Array.Exists(Rates.Steps, step => step.Node.IsStep);

    /// <summary>Whether the rates only add, multiply and divide, and each is 0 when its source is empty.</summary>
    public bool IsRational => _isRational.Value;

    /// <summary>Null until the model is compiled, and for good if it has stays or is not small.</summary>
    public FusedStep? FusedStep { get; private set; }

    /// <summary>Whether a flow's rate depends on the number infected.</summary>
    public bool NeedsContact(int flow) => Derivatives.Slots(flow).Any(slot => slot < Model.Compartments.Count && Model.IsInfected(slot));

    /// <summary>Writes the rate of each flow that has one, at the slot of that flow's total. The registers are left in no particular state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Evaluate(double[] registers, double time, double[] state, double[] rates)
    {
        if (_kernel is { } kernel)
            kernel(registers, time, state, rates);
        else
            Interpret(registers, time, state, rates);
    }

    /// <summary>Switches to machine code, where the runtime can make it.</summary>
    public void Compile()
    {
        int length = Rates.Steps.Length + Model.Compartments.Count + Model.Flows.Count;
        if (!RuntimeFeature.IsDynamicCodeCompiled || length > LongestCompiled)
            return;
        _kernel = KernelCompiler.CompileRates(Rates, _outputs);
        if (length <= LongestFused && !Model.Flows.Exists(flow => flow.Kind == FlowKind.Stay || !flow.IsSimple))
            FusedStep = KernelCompiler.CompileStep(Model, Rates);
    }

    private bool[] FindContested()
    {
        HashSet<int> withStays = [.. Model.Flows.Where(flow => flow.Kind == FlowKind.Stay).Select(flow => flow.From)];
        var isContested = new bool[Model.Compartments.Count];
        foreach (var source in Model.Flows.Where(flow => flow.Kind == FlowKind.Rate).SelectMany(flow => flow.Sources))
            isContested[source.Compartment] = withStays.Contains(source.Compartment);
        return isContested;
    }

    private bool FindWhetherRational()
    {
        if (!IsPlain || IsContested.Contains(true))
            return false;

        // The compartments, a few at most, that are factors of each node.
        Dictionary<int, int[]> factors = [];
        int[] Of(int node) => factors.GetValueOrDefault(node, []);
        foreach (var (target, node) in Rates.Steps)
        {
            if (node.Operation is not (Operation.State or Operation.Add or Operation.Multiply or Operation.Divide))
                return false;
            factors[target] = node.Operation switch
            {
                Operation.State => [node.A],
                Operation.Multiply => [.. Of(node.A).Union(Of(node.B)).Take(8)],
                Operation.Add => [.. Of(node.A).Intersect(Of(node.B))],
                _ => [.. Of(node.A).Except(Of(node.B))],
            };
        }
        return Model.Flows.TrueForAll(flow =>
            flow.Kind != FlowKind.Rate || flow.From == Flow.Outside || Of(flow.Amount).Contains(flow.From)
        );
    }

    /// <summary>As <see cref="Evaluate"/>, but it leaves every node's value in its register.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Interpret(double[] registers, double time, double[] state, double[] rates)
    {
        Rates.Run(registers, time, state);
        foreach (var (slot, node) in _outputs)
            rates[slot] = registers[node];
        if (++_runs == RunsBeforeCompiling)
            Compile();
    }
}
