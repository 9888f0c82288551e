using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Simulation;

/// <summary>Differential equations whose rates have walks. For rk4, the step is the longest that a run may take.</summary>
internal sealed class FlowEngine(Engine kind) : RandomEngine(kind)
{
    public override bool TakesStep => Kind == Engine.Rk4;

    protected override SimulationPlan CreatePlan(ProcessSetup setup, StartingPoint? from) =>
        new FlowPlan(setup, TakesStep ? setup.Step : null);
}

/// <summary>What all the processes of such equations share.</summary>
internal sealed class FlowPlan : SimulationPlan
{
    private const int MostLanes = 256;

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

    public double LongestStep { get; }

    /// <summary>Rising times at which a step must end.</summary>
    public double[] Marks { get; }

    /// <summary>The row of each run's next step.</summary>
    public int StepRow => FreeRow;

    public int[] RowOfSlot { get; }

    /// <summary>By each compartment that has stays.</summary>
    public Dictionary<int, int[]> StageRows { get; }

    public int OwnRows { get; }

    public override int BlockSize(long runs) => LaneRows.Widest * VectorsInBlock(runs, MostLanes);

    public override Func<RandomProcess> Compile(int copies) => () => new FlowProcess(this, LaneRows.Padded(copies));
}
