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
internal sealed class BinomialBatch(SimulationPlan plan, int laneCount, BinomialLayout layout)
    : RunBatch(plan, laneCount, layout.Rows - plan.FreeRow + 3)
{
    private readonly double[] _registers = [.. plan.Values.Nodes];
    private long _stepsEnded;

    private LaneBinomial Sampler => field ??= new(Rows, Plan.StreamRow);

    // Three rows of its own: the chances for the next draw, and those whose exit or length of stay is still to be drawn.
    private Span<Vector<double>> Successes => Row(layout.Rows);

    private Span<Vector<double>> Failures => Row(layout.Rows + 1);

    private Span<Vector<double>> Undecided => Row(layout.Rows + 2);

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
            double time = stretch.TimeOf(step);
            double length = stretch.StepLength;
            WorkOutRates(time, length);
            foreach (var (from, flows) in layout.Exits)
            {
                if (from == Flow.Outside)
                    DrawInflows(flows, time, length);
                else
                    DrawExits(from, flows, time, length);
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
            Span<Vector<double>> results = Row(target);
            Span<Vector<double>> a = Row(node.A);
            Span<Vector<double>> b = Row(node.B);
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
    private void DrawExits(int from, (int Flow, int RateRow)[] flows, double time, double length)
    {
        // Until its number is drawn, each exit's row holds the total of its rate and those after it.
        Span<Vector<double>> people = Row(from);
        Span<Vector<double>> successes = Successes;
        Span<Vector<double>> failures = Failures;
        Span<Vector<double>> later = [];
        var faults = Vector<double>.Zero;
        for (int exit = flows.Length - 1; exit >= 0; exit--)
        {
            Span<Vector<double>> rates = Row(flows[exit].RateRow);
            Span<Vector<double>> totals = Row(layout.MovedRow + flows[exit].Flow);
            for (int k = 0; k < people.Length; k++)
            {
                totals[k] = JumpMath.Proper(rates[k], people[k]) + (later.IsEmpty ? default : later[k]);
                faults = JumpMath.AddFaults(faults, rates[k], people[k]) | Vector.GreaterThan<double>(totals[k], All(double.MaxValue));
            }
            later = totals;
        }
        if (Any(faults))
            throw Fault(from, flows, time);

        for (int k = 0; k < people.Length; k++)
        {
            if (Any(later[k]))
            {
                failures[k] = Decay(length * later[k] / people[k], out successes[k]);
            }
            else
            {
                successes[k] = Vector<double>.Zero;
                failures[k] = Vector<double>.One;
            }
        }
        var leaving = flows.Length == 1 ? later : Undecided;
        Sampler.Draw(people, successes, failures, leaving);
        for (int exit = 0; exit < flows.Length - 1; exit++)
        {
            Span<Vector<double>> rates = Row(flows[exit].RateRow);
            Span<Vector<double>> moved = Row(layout.MovedRow + flows[exit].Flow);
            later = Row(layout.MovedRow + flows[exit + 1].Flow);
            for (int k = 0; k < people.Length; k++)
            {
                successes[k] = JumpMath.Proper(rates[k], people[k]) / moved[k];
                failures[k] = later[k] / moved[k];
            }
            Share(leaving, moved);
        }
        leaving.CopyTo(later);
    }

    // Draws some of the people, at the chances that are set, and takes them off.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Share(Span<Vector<double>> people, Span<Vector<double>> taken)
    {
        Sampler.Draw(people, Successes, Failures, taken);
        for (int k = 0; k < people.Length; k++)
            people[k] -= taken[k];
    }

    private void Share(Span<Vector<double>> people, (double Taken, double Left) chances, Span<Vector<double>> taken)
    {
        Successes.Fill(All(chances.Taken));
        Failures.Fill(All(chances.Left));
        Share(people, taken);
    }

    private void DrawInflows((int Flow, int RateRow)[] flows, double time, double length)
    {
        for (int lane = 0; lane < Used; lane++)
        {
            var random = Rows.GetStream(Plan.StreamRow, lane);
            foreach (var (flow, row) in flows)
            {
                double mean = length * Chain.Checked(flow, Rows[row, lane], hasPeople: true, time);
                Rows[layout.MovedRow + flow, lane] =
                    mean <= JumpSystem.MostPeople
                        ? CountSampler.Poisson(ref random, mean)
                        : throw RunFault.Explosion(Chain.Model, flow, time);
            }
            Rows.SetStream(Plan.StreamRow, lane, random);
        }
    }

    // At a step's start the last one's entrants draw their exits and lengths of stay. At its end those who are due leave.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Turn(StayRows stays, Stretch stretch)
    {
        foreach (var (flow, firstRow, share, lengths) in stays.Rings)
        {
            var moved = Row(layout.MovedRow + flow);
            if (stretch.StartsStep)
                Share(Row(stays.EnteredRow), share, Undecided);
            for (int later = 0; stretch.StartsStep && Rows[layout.Rows + 2][..Used].ContainsAnyExcept(0.0); later++)
            {
                Share(Undecided, lengths[later], moved);
                var due = Row(firstRow + (int)((_stepsEnded + later) % lengths.Length));
                for (int k = 0; k < due.Length; k++)
                    due[k] += moved[k];
            }
            var now = Row(firstRow + (int)(_stepsEnded % lengths.Length));
            for (int k = 0; k < now.Length; k++)
                now[k] -= moved[k] = stretch.EndsStep ? now[k] : Vector<double>.Zero;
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
        Span<Vector<double>> infected = Row(Chain.Infected);
        Span<Vector<double>> peaks = Row(Plan.PeakRow);
        Span<Vector<double>> times = Row(Plan.PeakTimeRow);
        for (int k = 0; k < peaks.Length; k++)
        {
            times[k] = JumpMath.IfAbove(infected[k], peaks[k], All(to), times[k]);
            peaks[k] = JumpMath.IfAbove(infected[k], peaks[k], infected[k], peaks[k]);
        }
    }

    // Goes over the lanes one at a time, to say what is wrong.
    private ComputationException Fault(int from, (int Flow, int RateRow)[] flows, double time)
    {
        for (int lane = 0; ; lane++)
        {
            double Rate((int Flow, int Row) exit) => Chain.Checked(exit.Flow, Rows[exit.Row, lane], Rows[from, lane] > 0, time);
            if (!double.IsFinite(flows.Sum(Rate)))
                return FlowFault.BadRate(Chain.Model, flows.MaxBy(Rate).Flow, time, double.PositiveInfinity);
        }
    }
}
