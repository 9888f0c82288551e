using System.Numerics;
using System.Runtime.CompilerServices;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Numerics.Lanes;

namespace Sirkit.Compartments.Simulation.Lanes;

/// <summary>
/// The engines gillespie and dtmc for a small model whose rates change only at switches. Each sweep takes every run that has not reached
/// the stretch's end through one event. A wait that passes the end is dropped, which is exact because waits have no memory.
/// </summary>
internal sealed class JumpBatch(SimulationPlan plan, int laneCount, JumpKernel kernel) : RunBatch(plan, laneCount, JumpCompiler.OwnRows)
{
    private readonly double[] _registers = [.. plan.Values.Nodes];

    // The first lanes of the vectors that are still running.
    private readonly int[] _running = new int[laneCount];
    private long _sweeps;

    /// <summary>Compiles the model once, and gives a batch for each thread.</summary>
    public static Func<RunBatch> Factory(SimulationPlan plan, int laneCount)
    {
        var kernel = JumpCompiler.Compile(plan, laneCount);
        return () => new JumpBatch(plan, laneCount, kernel);
    }

    protected override void Reset() => _sweeps = 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Advance(Stretch stretch)
    {
        Plan.Values.Compiled.Rates.SetPhase(_registers, Timeline.Within(stretch.From, stretch.To));
        (double unit, double end) = stretch.Steps == 0 ? (1.0, stretch.Length) : (stretch.StepLength, stretch.Steps);
        Rows[Plan.FreeRow + JumpCompiler.Clock].Clear();
        var (rows, running, count) = (Rows, _running, Used / Vector<double>.Count);
        for (int vector = 0; vector < count; vector++)
            running[vector] = vector * Vector<double>.Count;
        while (count > 0)
        {
            Draw(running.AsSpan(0, count), end);
            int kept = 0;
            foreach (int lane in running.AsSpan(0, count))
            {
                var outcome = kernel(_registers, ref rows[0, lane], stretch.From, unit, end);
                if (outcome == LaneOutcome.Faulty)
                    throw Fault(stretch, unit, end, lane);
                running[kept] = lane;
                kept += (int)outcome;
            }
            count = kept;
            if (++_sweeps % 4096 == 0)
                CancellationToken.ThrowIfCancellationRequested();
            if (_sweeps > Plan.MostEvents && Rows[Plan.EventsRow].IndexOf(Plan.MostEvents + 1) is >= 0 and var busy)
                throw RunFault.TooManyEvents(Chain.Model, Rows.Column(busy, Chain.Size), TimeOf(busy, stretch, unit), Plan.MostEvents);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw(ReadOnlySpan<int> running, double end)
    {
        var (rows, own, stream) = (Rows, Plan.FreeRow, Plan.StreamRow);
        foreach (int lane in running)
        {
            var mask = Vector.LessThan<double>(rows.At(own + JumpCompiler.Clock, lane), Vector.Create(end));
            var first = new LaneStream(rows, stream, lane).NextPair(mask, out var second);
            rows.At(own + JumpCompiler.Uniform, lane) = second;
            rows.At(own + JumpCompiler.Exponential, lane) = -LaneMath.Log(first);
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
            (double[] state, double time) = (Rows.Column(lane, Chain.Size), TimeOf(lane, stretch, unit));
            Plan.Values.Compiled.Rates.Run(_registers, time, state);
            double total = Chain.Jumps.Sum(jump => Chain.Rate(jump, _registers, state, time));
            if (!double.IsFinite(total))
                return FlowFault.BadRate(Chain.Model, Chain.Jumps.MaxBy(jump => Chain.Rate(jump, _registers, state, time))!.Flow, time, total);
            if (stretch.Steps > 0 && total * unit > StepTooLong.Certain)
                return new StepTooLong(total, time);
        }
    }
}
