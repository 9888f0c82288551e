using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;
using Sirkit.Numerics.Lanes;
using static Sirkit.Numerics.Lanes.LaneMath;

namespace Sirkit.Compartments.Simulation.Lanes;

/// <summary>The engine binomial: the steps of <see cref="StepEngine"/>, with a compartment's exits drawn jointly so that it cannot be overdrawn.</summary>
internal sealed class BinomialBatch(SimulationPlan plan, int laneCount, BinomialLayout layout) : RunBatch(plan, laneCount, layout.Rows - plan.FreeRow)
{
    private readonly double[] _registers = [.. plan.Values.Nodes];
    private readonly Vector<double>[] _later = new Vector<double>[layout.Exits.Select(exits => exits.Flows.Length).DefaultIfEmpty().Max() + 1];
    private long _stepsEnded;

    protected override void Reset() => _stepsEnded = 0;

    protected override void Enter(int lane, int compartment, long people, double time, ref RandomStream random) =>
        Rows[layout.Stays[compartment].EnteredRow, lane] += people;

    protected override void Withdraw(int lane, int compartment, long people, ref RandomStream random)
    {
        var (entered, rings) = layout.Stays[compartment];
        Take(lane, [entered, .. rings.SelectMany(ring => Enumerable.Range(ring.FirstRow, ring.Lengths.Length))], people, ref random);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Advance(Stretch stretch)
    {
        for (long step = 0; step < stretch.Steps; step++)
        {
            CancellationToken.ThrowIfCancellationRequested();
            (double time, double length) = (stretch.TimeOf(step), stretch.StepLength);
            WorkOutRates(time, length);
            foreach (var (from, flows) in layout.Exits)
            {
                for (int lane = 0; lane < Used; lane += Vector<double>.Count)
                {
                    if (from == Flow.Outside)
                        DrawInflows(flows, lane, time, length);
                    else
                        DrawExits(from, flows, lane, time, length);
                }
            }
            foreach (var stays in layout.Stays.Values)
                Turn(stays, stretch);
            _stepsEnded += stretch.EndsStep ? 1 : 0;
            Move(time, time + length);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Vector<double>> Row(int row) => MemoryMarshal.Cast<double, Vector<double>>(Rows[row][..Used]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WorkOutRates(double time, double length)
    {
        Plan.Values.Compiled.Rates.SetPhase(_registers, Timeline.AtStartOf(time, length));
        Tape.Run(layout.SharedSteps, _registers, time, []);
        foreach (var (node, row) in layout.Spread)
        {
            if (Rows[row, 0] != _registers[node])
                Rows[row].Fill(_registers[node]);
        }
        foreach (var (target, node) in layout.LaneSteps)
        {
            Span<Vector<double>> results = Row(target),
                a = Row(node.A),
                b = Row(node.B);
            for (int k = 0; k < results.Length; k++)
            {
                results[k] = node.Operation switch
                {
                    Operation.Multiply => a[k] * b[k],
                    Operation.Add => a[k] + b[k],
                    Operation.Divide => a[k] / b[k],
                    Operation.Subtract => a[k] - b[k],
                    _ => LaneOperations.Apply(node.Operation, a[k], b[k], Row(node.C)[k]),
                };
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawExits(int from, (int Flow, int RateRow)[] flows, int lane, double time, double length)
    {
        var rows = Rows;
        Vector<double> people = rows.At(from, lane),
            faults = Vector<double>.Zero,
            total = Vector<double>.Zero;
        for (int exit = flows.Length - 1; exit >= 0; exit--)
        {
            var rate = rows.At(flows[exit].RateRow, lane);
            faults = JumpCompiler.AddFaults(faults, rate, people);
            _later[exit] = total;
            total += JumpCompiler.Proper(rate, people);
        }
        if (Any(faults | Vector.GreaterThan<double>(total, All(double.MaxValue))))
            throw Fault(from, flows, lane, time);

        var random = new LaneStream(rows, Plan.StreamRow, lane);
        Vector<double> drawing = Vector.GreaterThan<double>(total, Vector<double>.Zero),
            leaving = Vector<double>.Zero;
        if (Any(drawing))
        {
            var staying = Decay(length * total / people, out var chance);
            leaving = LaneBinomial.Draw(random, people & drawing, chance, staying);
        }
        for (int exit = 0; exit < flows.Length - 1; exit++)
        {
            Vector<double> rate = JumpCompiler.Proper(rows.At(flows[exit].RateRow, lane), people),
                rest = rate + _later[exit];
            leaving -= rows.At(layout.MovedRow + flows[exit].Flow, lane) = LaneBinomial.Draw(random, leaving, rate / rest, _later[exit] / rest);
        }
        rows.At(layout.MovedRow + flows[^1].Flow, lane) = leaving;
    }

    private void DrawInflows((int Flow, int RateRow)[] flows, int firstLane, double time, double length)
    {
        for (int lane = firstLane; lane < firstLane + Vector<double>.Count; lane++)
        {
            var random = Rows.GetStream(Plan.StreamRow, lane);
            foreach (var (flow, row) in flows)
            {
                double mean = length * Chain.Checked(flow, Rows[row, lane], hasPeople: true, time);
                Rows[layout.MovedRow + flow, lane] =
                    mean <= JumpSystem.MostPeople ? CountSampler.Poisson(ref random, mean) : throw RunFault.Explosion(Chain.Model, flow, time);
            }
            Rows.SetStream(Plan.StreamRow, lane, random);
        }
    }

    // At a step's start the last one's entrants draw their exits and lengths of stay. At its end those who are due leave.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Turn(StayRows stays, Stretch stretch)
    {
        for (int lane = 0; lane < Used; lane += Vector<double>.Count)
        {
            var random = new LaneStream(Rows, Plan.StreamRow, lane);
            ref var entered = ref Rows.At(stays.EnteredRow, lane);
            foreach (var (flow, firstRow, share, lengths) in stays.Rings)
            {
                var waiting = stretch.StartsStep ? LaneBinomial.Draw(random, entered, All(share.Taken), All(share.Left)) : Vector<double>.Zero;
                entered -= waiting;
                for (int later = 0; waiting != Vector<double>.Zero; later++)
                {
                    var due = LaneBinomial.Draw(random, waiting, All(lengths[later].Taken), All(lengths[later].Left));
                    Rows.At(firstRow + (int)((_stepsEnded + later) % lengths.Length), lane) += due;
                    waiting -= due;
                }
                ref var now = ref Rows.At(firstRow + (int)(_stepsEnded % lengths.Length), lane);
                now -= Rows.At(layout.MovedRow + flow, lane) = stretch.EndsStep ? now : Vector<double>.Zero;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move(double from, double to)
    {
        for (int flow = 0; flow < layout.Changes.Length; flow++)
        {
            var moved = Row(layout.MovedRow + flow);
            var beyond = Vector<double>.Zero;
            foreach (var (row, by) in layout.Changes[flow])
            {
                var counts = Row(row);
                for (int k = 0; k < counts.Length; k++)
                    beyond |= Vector.GreaterThan<double>(counts[k] += moved[k] * by, All(JumpSystem.MostPeople));
            }
            if (Any(beyond))
                throw RunFault.Explosion(Chain.Model, flow, from);
        }
        Span<Vector<double>> infected = Row(Chain.Infected),
            peaks = Row(Plan.PeakRow),
            times = Row(Plan.PeakTimeRow);
        for (int k = 0; k < peaks.Length; k++)
        {
            times[k] = JumpCompiler.IfAbove(infected[k], peaks[k], All(to), times[k]);
            peaks[k] = JumpCompiler.IfAbove(infected[k], peaks[k], infected[k], peaks[k]);
        }
    }

    // Goes over the vector's lanes one at a time, to say what is wrong.
    private ComputationException Fault(int from, (int Flow, int RateRow)[] flows, int firstLane, double time)
    {
        for (int lane = firstLane; ; lane++)
        {
            double Rate((int Flow, int Row) exit) => Chain.Checked(exit.Flow, Rows[exit.Row, lane], Rows[from, lane] > 0, time);
            if (!double.IsFinite(flows.Sum(Rate)))
                return FlowFault.BadRate(Chain.Model, flows.MaxBy(Rate).Flow, time, double.PositiveInfinity);
        }
    }
}
