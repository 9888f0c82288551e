using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Simulation;

/// <summary>Differential equations whose rates have walks. For rk4, the step is the longest that a run may take.</summary>
internal sealed class FlowEngine(Engine kind) : RandomEngine(kind)
{
    public override bool TakesStep => Kind == Engine.Rk4;

    public override IEnumerable<string> WarningsAbout(CompiledModel model) => model.ContinuousTimeWarnings;

    protected override SimulationPlan CreatePlan(ProcessSetup setup, StartingPoint? from) =>
        new FlowPlan(setup, TakesStep ? setup.Step : null);
}

/// <summary>What all the processes of such equations share.</summary>
internal sealed class FlowPlan : SimulationPlan
{
    /// <summary>The share of a person, or of the few that a model starts with, below which errors do not count.</summary>
    public const double Negligible = 1e-9;

    private const int MostLanes = 128;
    private const double FinestTolerance = 1e-6;

    public FlowPlan(ProcessSetup setup, double? longestStep)
        : base(setup, new JumpSystem(setup.Values, staged: false, isWhole: false), step: null)
    {
        System = new FlowSystem(Values, staged: true);
        if (System.DelayLines is [var line, ..])
        {
            var stay = Values.Model.Flows.First(flow => flow.Stay is not null && flow.From == line.Compartment).Stay!;
            throw Values.Model.Refusal(
                stay.Place,
                "With a walk, differential equations cannot hold a fixed stay. Use `engine: step` or binomial."
            );
        }
        if (Horizon / longestStep > 1e7)
            throw new InputException("A run would take more than 10,000,000 steps. Raise `dt`, or use `engine: ode`.");
        RelativeTolerance = Math.Max(FinestTolerance, setup.RelativeTolerance);
        AbsoluteTolerance = Negligible * Start.Where(value => value > 0).Append(1).Min();
        MovingSlots = [.. Enumerable.Range(0, System.Size).Where(Moves)];
        InfectedSlots = SlotsOf(Outputs.Infected(Values.Model));
        IsInfected = [.. System.Owners.Select(owner => Values.Model.IsInfected(owner) && Values.Model.HoldsPeople(owner))];
        PeakSlots = SlotsOf(Outputs.InfectedPeople(Values.Model));
        FastestStage = System.StageSteps.Concat(System.StayExits).Select(stage => stage.Rate).Append(0).Max();
        LongestStep = Math.Min(longestStep ?? double.PositiveInfinity, Pulses.LongestStep(Values, setup.Every ?? 1, Horizon));
        Marks = Pulses.Marks(Values, Timeline, Horizon);

        // A compartment's own row holds all its people, so each stage of a stay has another.
        HashSet<int> staged = [.. Values.Stays.Select(stay => Values.Model.Flows[stay.Flow].From)];
        int next = StepRow + 1;
        RowOfSlot = [.. System.Owners.Select((owner, slot) => staged.Contains(owner) ? next++ : slot)];
        StageRows = staged.ToDictionary(
            compartment => compartment,
            compartment => System.SlotsOf[compartment].Select(slot => RowOfSlot[slot]).ToArray()
        );
        OwnRows = next - FreeRow;
    }

    /// <summary>For its layout. It is never evaluated.</summary>
    public FlowSystem System { get; }

    public double RelativeTolerance { get; }

    public double AbsoluteTolerance { get; }

    /// <summary>Those that have slopes.</summary>
    public int[] MovingSlots { get; }

    /// <summary>Those of the infected compartments, with their stages.</summary>
    public int[] InfectedSlots { get; }

    /// <summary>By slot.</summary>
    public bool[] IsInfected { get; }

    /// <summary>The infected slots that are no reservoir's.</summary>
    public int[] PeakSlots { get; }

    /// <summary>The flows whose rates have no threshold: the slot of each one's total, and those of a source.</summary>
    public (int Total, int[] Slots)[] SmoothExits => field ??= [.. ListSmoothExits()];

    /// <summary>The highest rate at which a stage of a stay is left.</summary>
    public double FastestStage { get; }

    public double LongestStep { get; }

    /// <summary>Rising times at which a step must end.</summary>
    public double[] Marks { get; }

    /// <summary>The row of each run's next step.</summary>
    public int StepRow => FreeRow;

    public int[] RowOfSlot { get; }

    /// <summary>By each compartment that has stays.</summary>
    public Dictionary<int, int[]> StageRows { get; }

    public int OwnRows { get; }

    public override double RoughCost => Horizon * 5 * (4 * System.Size + Values.Compiled.Rates.Steps.Length);

    public override int BlockSize(long runs) => LaneRows.Widest * VectorsInBlock(runs, MostLanes);

    public override Func<RandomProcess> Compile(int copies) => () => new FlowProcess(this, LaneRows.Padded(copies));

    private int[] SlotsOf(int[] compartments) => [.. compartments.SelectMany(compartment => System.SlotsOf[compartment])];

    private bool Moves(int slot)
    {
        var model = Values.Model;
        int flow = slot - model.Compartments.Count;
        if (flow < 0)
            return model.HoldsPeople(slot) || model.Flows.Exists(each => each.Kind == FlowKind.Change && each.To == slot);
        return flow >= model.Flows.Count || model.Flows[flow].Kind != FlowKind.Campaign;
    }

    private IEnumerable<(int Total, int[] Slots)> ListSmoothExits()
    {
        var model = Values.Model;
        var graph = model.Graph;
        bool Varies(int node) => graph.DependenceOf(node) >= Dependence.Time;
        bool IsSmooth(int flow) => !graph.Needed([model.Flows[flow].Amount], Varies).Any(node => Varies(node) && graph[node].IsStep);
        foreach (var (flow, source) in Values.Compiled.Draws)
        {
            if (IsSmooth(flow))
                yield return (model.Compartments.Count + flow, SlotsOf([source]));
        }
    }
}
