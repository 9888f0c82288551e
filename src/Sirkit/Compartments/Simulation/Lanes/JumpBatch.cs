using System.Numerics;
using System.Runtime.CompilerServices;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Language;
using Sirkit.Numerics.Lanes;

namespace Sirkit.Compartments.Simulation.Lanes;

/// <summary>
/// The engines gillespie and dtmc for a small model whose rates change only at switches. Each sweep takes every run that has not reached
/// the stretch's end through one event. A wait that passes the end is dropped, which is exact because waits have no memory.
/// </summary>
internal sealed class JumpBatch(SimulationPlan plan, int laneCount, JumpKernel kernel, int together)
    : RunBatch(plan, laneCount, JumpCompiler.OwnRows)
{
    private readonly double[] _registers = [.. plan.Values.Nodes];

    // The first lanes of the vectors that are still running.
    private readonly int[] _running = new int[laneCount + together];
    private long _sweeps;

    /// <summary>Compiles the model once, and gives a batch for each thread.</summary>
    public static Func<RunBatch> Factory(SimulationPlan plan, int laneCount)
    {
        // A longer model has enough independent work in one vector.
        int together =
            plan.Chain.Jumps.Length <= 4 ? 3
            : plan.Chain.Jumps.Length <= 8 ? 2
            : 1;
        var kernel = JumpCompiler.Compile(plan, laneCount, together);
        return () => new JumpBatch(plan, laneCount, kernel, together);
    }

    protected override void Reset() => _sweeps = 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Advance(Stretch stretch)
    {
        Plan.Values.Compiled.Rates.SetPhase(_registers, Timeline.Within(stretch.From, stretch.To));
        (double unit, double end) = stretch.Steps == 0 ? (1.0, stretch.Length) : (stretch.StepLength, stretch.Steps);
        Rows[Plan.FreeRow + JumpCompiler.Clock].Clear();
        ref double origin = ref Rows[0, 0];
        Span<int> going = stackalloc int[_running.Length];
        int[] running = _running;
        int count = Used / Vector<double>.Count;
        for (int vector = 0; vector < count; vector++)
            running[vector] = vector * Vector<double>.Count;
        while (count > 0)
        {
            Draw(running.AsSpan(0, count), end);
            for (int spare = 0; spare < together; spare++)
                running[count + spare] = running[count - 1];
            int kept = 0;
            for (int first = 0; first < count; first += together)
            {
                if ((going[first] = kernel(_registers, ref origin, ref running[first], stretch.From, unit, end)) < 0)
                    throw Fault(stretch, unit, end, running[first]);
            }
            for ((int vector, int bits) = (0, 0); vector < count; vector++, bits >>= 1)
            {
                running[kept] = running[vector];
                bits = bits | going[vector];
                going[vector] = 0;
                kept += bits & 1;
            }
            count = kept;
            if (++_sweeps % 4096 == 0 || (count == 0 && _sweeps > Plan.MostEvents))
                CheckEvents(stretch, unit);
        }
    }

    // Two short loops keep the processor busier than one long one.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw(ReadOnlySpan<int> running, double end)
    {
        var rows = Rows;
        int stream = Plan.StreamRow;
        ref double clocks = ref rows[Plan.FreeRow + JumpCompiler.Clock, 0];
        ref double exponentials = ref rows[Plan.FreeRow + JumpCompiler.Exponential, 0];
        ref double uniforms = ref rows[Plan.FreeRow + JumpCompiler.Uniform, 0];
        var first = new LaneStream(rows, stream);
        foreach (int lane in running)
        {
            var mask = Vector.LessThan<double>(Vector.LoadUnsafe(ref clocks, (nuint)lane), Vector.Create(end));
            first.At(lane).NextPair(mask, out var second).StoreUnsafe(ref exponentials, (nuint)lane);
            second.StoreUnsafe(ref uniforms, (nuint)lane);
        }
        foreach (int lane in running)
            (-LaneMath.Log(Vector.LoadUnsafe(ref exponentials, (nuint)lane))).StoreUnsafe(ref exponentials, (nuint)lane);
    }

    private void CheckEvents(Stretch stretch, double unit)
    {
        CancellationToken.ThrowIfCancellationRequested();
        var model = Chain.Model;
        for (int lane = 0; lane < Used && _sweeps > Plan.MostEvents; lane++)
        {
            double[] state = Rows.Column(lane, Chain.Size);
            if (
                model.Flows.Select((flow, index) => flow.Kind == FlowKind.Campaign ? 0 : state[model.Compartments.Count + index]).Sum()
                > Plan.MostEvents
            )
            {
                throw RunFault.TooManyEvents(model, state, Math.Min(stretch.To, TimeOf(lane, stretch, unit)), Plan.MostEvents);
            }
        }
    }

    private double TimeOf(int lane, Stretch stretch, double unit) => stretch.From + unit * Rows[Plan.FreeRow + JumpCompiler.Clock, lane];

    // Goes over the vector's lanes one at a time, to say what is wrong.
    private Exception Fault(Stretch stretch, double unit, double end, int firstLane)
    {
        for (int lane = firstLane; ; lane++)
        {
            if (!(Rows[Plan.FreeRow + JumpCompiler.Clock, lane] < end))
                continue;
            double[] state = Rows.Column(lane, Chain.Size);
            double time = TimeOf(lane, stretch, unit);
            Plan.Values.Compiled.Rates.Run(_registers, time, state);
            double total = Chain.Jumps.Sum(jump => Chain.Rate(jump, _registers, state, time));
            if (!double.IsFinite(total))
            {
                return FlowFault.BadRate(
                    Chain.Model,
                    Chain.Jumps.MaxBy(jump => Chain.Rate(jump, _registers, state, time))!.Flow,
                    time,
                    total
                );
            }

            if (stretch.Steps > 0 && total * unit > StepTooLong.Certain)
                return new StepTooLong(total, time);
        }
    }
}
