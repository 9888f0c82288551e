using System.Numerics;
using System.Runtime.CompilerServices;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;
using Sirkit.Numerics.Lanes;

namespace Sirkit.Compartments.Simulation.Lanes;

/// <summary>
/// The engines gillespie and dtmc for a small model whose rates change only at switches. Each sweep takes every run that has not reached
/// the stretch's end through one event. A wait that passes the end is dropped, which is exact because waits have no memory.
/// </summary>
internal sealed class JumpProcess(JumpPlan plan, int laneCount, JumpKernel kernel, int together)
    : RandomProcess(plan, laneCount, JumpCompiler.OwnRows)
{
    private readonly double[] _registers = [.. plan.Values.Nodes];

    // The first lanes of the vectors that are still running.
    private readonly int[] _running = new int[laneCount / Vector<double>.Count + together];

    // What the kernel returned for the vectors from each place in that list.
    private readonly int[] _going = new int[laneCount / Vector<double>.Count];
    private long _sweeps;

    private int ClockRow => Plan.FreeRow + JumpCompiler.Clock;

    /// <summary>Compiles the model once, and gives a process for each thread.</summary>
    public static Func<RandomProcess> Compile(JumpPlan plan, int laneCount)
    {
        // A longer model has enough independent work in one vector.
        int together = plan.Chain.Jumps.Length switch
        {
            <= 4 => 3,
            <= 8 => 2,
            _ => 1,
        };
        var kernel = JumpCompiler.Compile(plan, laneCount, together);
        return () => new JumpProcess(plan, laneCount, kernel, together);
    }

    protected override void Reset() => _sweeps = 0;

    protected override bool IsScratch(int row) => true;

    protected override void EnterPeriod(Interval period) => Plan.Values.Compiled.Rates.SetPhase(_registers, Timeline.PhaseOf(period));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Advance(in Stretch stretch)
    {
        // The lanes' clocks start at 0, and count steps if there are any.
        double unit = stretch.Steps == 0 ? 1 : stretch.StepLength;
        double end = stretch.Steps == 0 ? stretch.Length : stretch.Steps;
        Rows[ClockRow].Clear();
        int count = Used / Vector<double>.Count;
        for (int vector = 0; vector < count; vector++)
            _running[vector] = vector * Vector<double>.Count;
        while (count > 0)
        {
            Draw(_running.AsSpan(0, count), end);
            Sweep(count, stretch, unit, end);
            count = DropFinished(count);
            _sweeps++;
            if (_sweeps % 4096 == 0 || (count == 0 && _sweeps > Plan.MostEvents))
                CheckEvents(stretch, unit);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Sweep(int count, in Stretch stretch, double unit, double end)
    {
        int[] running = _running;
        int[] going = _going;
        ref double origin = ref Rows[0, 0];
        for (int spare = 0; spare < together; spare++)
            running[count + spare] = running[count - 1];
        for (int first = 0; first < count; first += together)
        {
            int bits = kernel(_registers, ref origin, ref running[first], stretch.From, unit, end);
            if (bits < 0)
                throw Fault(stretch, unit, end, running[first]);
            going[first] = bits;
        }
    }

    // Closes up the list of running vectors without a branch, and returns its new length.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int DropFinished(int count)
    {
        int[] running = _running;
        int[] going = _going;
        int kept = 0;
        int bits = 0;
        for (int vector = 0; vector < count; vector++)
        {
            bits |= going[vector];
            going[vector] = 0;
            running[kept] = running[vector];
            kept += bits & 1;
            bits >>= 1;
        }
        return kept;
    }

    // Two short loops keep the processor busier than one long one.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw(ReadOnlySpan<int> running, double end)
    {
        var rows = Rows;
        int stream = Plan.StreamRow;
        ref double clocks = ref rows[ClockRow, 0];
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
        {
            var exponential = -LaneMath.Log(Vector.LoadUnsafe(ref exponentials, (nuint)lane));
            exponential.StoreUnsafe(ref exponentials, (nuint)lane);
        }
    }

    private void CheckEvents(Stretch stretch, double unit)
    {
        CancellationToken.ThrowIfCancellationRequested();
        if (_sweeps <= Plan.MostEvents)
            return;
        var model = Chain.Model;
        for (int lane = 0; lane < Used; lane++)
        {
            double[] state = Rows.Column(lane, Chain.Size);
            double events = model
                .Flows.Select((flow, index) => flow.Kind == FlowKind.Campaign ? 0 : state[model.Compartments.Count + index])
                .Sum();
            if (events > Plan.MostEvents)
                throw RunFault.TooManyEvents(model, state, Math.Min(stretch.To, TimeOf(lane, stretch, unit)), Plan.MostEvents);
        }
    }

    private double TimeOf(int lane, Stretch stretch, double unit) => stretch.From + unit * Rows[ClockRow, lane];

    // Goes over the vector's lanes one at a time, to say what is wrong.
    private Exception Fault(Stretch stretch, double unit, double end, int firstLane)
    {
        for (int lane = firstLane; ; lane++)
        {
            if (!(Rows[ClockRow, lane] < end))
                continue;
            double[] state = Rows.Column(lane, Chain.Size);
            double time = TimeOf(lane, stretch, unit);
            Plan.Values.Compiled.Rates.Run(_registers, time, state);
            double RateOf(Jump jump) => Chain.Rate(jump, _registers, state, time);
            double total = Chain.Jumps.Sum(RateOf);
            if (!double.IsFinite(total))
                return FlowFault.BadRate(Chain.Model, Chain.Jumps.MaxBy(RateOf)!.Flow, time, total);
            if (stretch.Steps > 0 && total * unit > StepTooLong.Certain)
                return ((JumpPlan)Plan).StepRefusal(total, time);
        }
    }
}
