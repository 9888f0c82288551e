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

/// <summary>The engine binomial: the steps of <see cref="StepRun"/>, with a compartment's exits drawn jointly so that it cannot be overdrawn.</summary>
internal sealed class BinomialProcess(SimulationPlan plan, int laneCount, BinomialLayout layout)
    : RandomProcess(plan, laneCount, layout.Rows - plan.FreeRow + 4)
{
    private readonly double[] _registers = [.. plan.Values.Nodes];
    private readonly JointDraws _joint = new(plan.Chain, layout);
    private long _stepsEnded;

    private LaneBinomial Sampler => field ??= new(Rows, Plan.StreamRow);

    private Dictionary<int, StayRows> Stays => layout.Stays;

    // Rows of its own: the chances for the next draw, those whose exit or length of stay is still to be drawn, and those just drawn.
    private Span<Vector<double>> Successes => Row(layout.Rows);

    private Span<Vector<double>> Failures => Row(layout.Rows + 1);

    private Span<Vector<double>> Undecided => Row(layout.Rows + 2);

    private Span<Vector<double>> Drawn => Row(layout.Rows + 3);

    public override void Adopt(ReadOnlySpan<int> copies, RandomProcess source, ReadOnlySpan<int> sourceCopies)
    {
        base.Adopt(copies, source, sourceCopies);
        _stepsEnded = ((BinomialProcess)source)._stepsEnded;
    }

    // Whoever is due later than the longest of the new stays leaves with that one.
    protected override int[] TakeOverStays(RandomProcess source, int[] compartments)
    {
        var past = (BinomialProcess)source;
        foreach (var (stays, pastStays) in Stays.Values.Zip(past.Stays.Values))
        {
            AddRow(stays.EnteredRow, past, pastStays.EnteredRow);
            foreach (var (ring, pastRing) in stays.Rings.Zip(pastStays.Rings))
            {
                for (int later = 0; later < pastRing.Lengths.Length; later++)
                    AddRow(RowDueAfter(ring, Math.Min(later, ring.Lengths.Length - 1)), past, past.RowDueAfter(pastRing, later));
            }
        }
        return [];
    }

    protected override void Reset() => _stepsEnded = 0;

    protected override bool IsScratch(int row) => row < layout.FirstStayRow || row >= layout.Rows;

    // The switches are read at the start of each step.
    protected override void EnterPeriod(Interval period) { }

    protected override void Enter(int lane, int compartment, long people, double time, ref RandomStream random) =>
        Rows[layout.Stays[compartment].EnteredRow, lane] += people;

    protected override void EnterInShares(int lane, int compartment, double people) =>
        Rows[layout.Stays[compartment].EnteredRow, lane] += people;

    protected override int[] RowsOfStays(int compartment) => layout.Stays[compartment].All;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Advance(in Stretch stretch)
    {
        for (long step = 0; step < stretch.Steps; step++)
        {
            CancellationToken.ThrowIfCancellationRequested();
            double time = stretch.TimeOf(step);
            double length = stretch.StepLength;
            DrawNoises(length);
            WorkOutRates(time, length);
            foreach (var (from, flows) in layout.Exits)
            {
                if (from == Flow.Outside)
                    DrawInflows(flows, time, length);
                else
                    DrawExits(from, flows, time, length);
            }
            if (layout.JointFlows.Length > 0)
                DrawJointFlows(time, length);
            foreach (var stays in layout.Stays.Values)
                TurnRings(stays, stretch);
            if (stretch.EndsStep)
                _stepsEnded++;
            if (layout.Variables.Length > 0)
                FindChanges(time, length);
            Move(time);
            if (!Chain.IsWhole)
                SweepDust();
            if (Plan.KeepsPeaks)
                NotePeaks(time + length);
            if (layout.Variables.Length > 0 || Triggers is not null)
                EndStep(step + 1 == stretch.Steps ? stretch.To : stretch.TimeOf(step + 1));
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
            LaneOperations.ApplyToRows(node.Operation, Row(node.A), Row(node.B), Row(node.C), Row(target));
    }

    // First those who leave at all, and then the exit that each takes.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawExits(int from, (int Flow, int RateRow)[] flows, double time, double length)
    {
        Span<Vector<double>> people = Row(from);
        if (SharedHazard(from) is { } hazard)
            SetChances(length * hazard);
        else
            SetChances(TotalRates(from, flows, time), people, length);
        Span<Vector<double>> leaving = flows.Length == 1 ? Row(layout.MovedRow + flows[0].Flow) : Undecided;
        if (layout.Stays.TryGetValue(from, out var stays))
            DrawFromStays(stays, leaving);
        else
            Draw(people, leaving);
        if (flows.Length > 1)
            ChooseExits(people, flows);
    }

    // A hazard that might make a faulty rate is left to the lanes, which check theirs.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double? SharedHazard(int from)
    {
        if (!layout.HazardRows.TryGetValue(from, out int row))
            return null;
        double hazard = Rows[row, 0];
        return hazard is >= 0 and < 1e100 ? hazard : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetChances(double exposure)
    {
        Vector<double> staying = Decay(All(exposure), out var leaving);
        MemoryMarshal.Cast<Vector<double>, double>(Successes).Fill(leaving[0]);
        MemoryMarshal.Cast<Vector<double>, double>(Failures).Fill(staying[0]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetChances(Span<Vector<double>> rates, Span<Vector<double>> people, double length)
    {
        Span<Vector<double>> successes = Successes;
        Span<Vector<double>> failures = Failures;
        for (int k = 0; k < people.Length; k++)
        {
            if (Any(rates[k]))
            {
                failures[k] = Decay(length * rates[k] / people[k], out successes[k]);
            }
            else
            {
                successes[k] = Vector<double>.Zero;
                failures[k] = Vector<double>.One;
            }
        }
    }

    // Rates take people from every point of a stay alike, at the chances that are set.
    private void DrawFromStays(StayRows stays, Span<Vector<double>> leaving)
    {
        Span<Vector<double>> drawn = Drawn;
        leaving.Clear();
        foreach (int row in stays.All)
        {
            if (!Rows[row][..Used].ContainsAnyExcept(0.0))
                continue;
            Share(Row(row), drawn);
            for (int k = 0; k < leaving.Length; k++)
                leaving[k] += drawn[k];
        }
    }

    private void DrawJointFlows(double time, double length)
    {
        for (int lane = 0; lane < Used; lane++)
        {
            var random = Rows.GetStream(Plan.StreamRow, lane);
            foreach (var (source, people) in _joint.Draw(Rows, lane, time, length, ref random))
            {
                if (Chain.IsWhole)
                    Withdraw(lane, source, (long)people, ref random);
                else
                    WithdrawInShares(lane, source, people);
            }
            Rows.SetStream(Plan.StreamRow, lane, random);
        }
    }

    // They are kept aside until the people have moved, since a rate's row may be a variable's own.
    private void FindChanges(double time, double length)
    {
        foreach (var (flow, row) in layout.Variables)
        {
            for (int lane = 0; lane < Used; lane++)
            {
                double rate = Rows[row, lane];
                Rows[layout.MovedRow + flow, lane] = double.IsFinite(rate)
                    ? length * rate
                    : throw FlowFault.BadRate(Chain.Model, flow, time, rate);
            }
        }
    }

    private void EndStep(double time)
    {
        foreach (var (flow, _) in layout.Variables)
            VectorMath.AddMultiple(Rows[Chain.Model.Flows[flow].To][..Used], 1, Rows[layout.MovedRow + flow][..Used]);
        for (int lane = 0; lane < Used && Triggers is not null; lane++)
            FireTriggersIn(lane, time);
    }

    // Until its number is drawn, each exit's row holds the total of its rate and those after it. This returns the first exit's row.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<Vector<double>> TotalRates(int from, (int Flow, int RateRow)[] flows, double time)
    {
        Span<Vector<double>> people = Row(from);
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
        return later;
    }

    // Shares the undecided among the exits, by one binomial after another.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ChooseExits(Span<Vector<double>> people, (int Flow, int RateRow)[] flows)
    {
        Span<Vector<double>> successes = Successes;
        Span<Vector<double>> failures = Failures;
        for (int exit = 0; exit < flows.Length - 1; exit++)
        {
            Span<Vector<double>> rates = Row(flows[exit].RateRow);
            Span<Vector<double>> moved = Row(layout.MovedRow + flows[exit].Flow);
            Span<Vector<double>> later = Row(layout.MovedRow + flows[exit + 1].Flow);
            for (int k = 0; k < people.Length; k++)
            {
                successes[k] = JumpMath.Proper(rates[k], people[k]) / moved[k];
                failures[k] = later[k] / moved[k];
            }
            Share(Undecided, moved);
        }
        Undecided.CopyTo(Row(layout.MovedRow + flows[^1].Flow));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw(Span<Vector<double>> people, Span<Vector<double>> drawn)
    {
        Span<Vector<double>> successes = Successes;
        if (Chain.IsWhole)
        {
            Sampler.Draw(people, successes, Failures, drawn);
            return;
        }
        for (int k = 0; k < people.Length; k++)
        {
            var mean = people[k] * successes[k];
            drawn[k] = mean & Vector.GreaterThan<double>(mean, Vector<double>.Zero);
        }
    }

    // Subtracting fractions may leave a compartment a hair from what its stays hold, or below zero.
    private void SweepDust()
    {
        foreach (var (compartment, stays) in layout.Stays)
        {
            Rows[compartment].Clear();
            foreach (int row in stays.All)
                VectorMath.AddMultiple(Rows[compartment], 1, Rows[row][..Used]);
        }
        foreach (int compartment in layout.People)
        {
            Span<Vector<double>> people = Row(compartment);
            for (int k = 0; k < people.Length; k++)
                people[k] = Vector.MaxNative(people[k], Vector<double>.Zero);
        }
    }

    // Draws some of the people, at the chances that are set, and takes them off.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Share(Span<Vector<double>> people, Span<Vector<double>> taken)
    {
        Draw(people, taken);
        for (int k = 0; k < people.Length; k++)
            people[k] -= taken[k];
    }

    private void Share(Span<Vector<double>> people, (double Taken, double Left) chances, Span<Vector<double>> taken)
    {
        Successes.Fill(All(chances.Taken));
        Failures.Fill(All(chances.Left));
        Share(people, taken);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawInflows((int Flow, int RateRow)[] flows, double time, double length)
    {
        for (int lane = 0; lane < Used; lane++)
        {
            foreach (var (flow, row) in flows)
            {
                double mean = length * Chain.Checked(flow, Rows[row, lane], emptySource: Flow.Outside, time);
                if (mean > JumpSystem.MostPeople)
                    throw RunFault.Explosion(Chain.Model, flow, time);
                Rows[layout.MovedRow + flow, lane] = mean;
            }
        }
        if (!Chain.IsWhole)
            return;
        foreach (var (flow, _) in flows)
            LanePoisson.Draw(Rows, Plan.StreamRow, Row(layout.MovedRow + flow));
    }

    // At a step's start the last one's entrants draw their exits and lengths of stay. At its end those who are due leave.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TurnRings(StayRows stays, in Stretch stretch)
    {
        foreach (var ring in stays.Rings)
        {
            var moved = Row(layout.MovedRow + ring.Flow);
            if (stretch.StartsStep)
            {
                Share(Row(stays.EnteredRow), ring.Share, Undecided);
                DrawLengths(ring, scratch: moved);
            }
            if (stretch.EndsStep)
            {
                var due = DueAfter(ring, 0);
                due.CopyTo(moved);
                due.Clear();
            }
            else
            {
                moved.Clear();
            }
        }
    }

    // Puts the undecided into a ring.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawLengths(StayRing ring, Span<Vector<double>> scratch)
    {
        var undecided = MemoryMarshal.Cast<Vector<double>, double>(Undecided);
        for (int later = 0; undecided.ContainsAnyExcept(0.0); later++)
        {
            Share(Undecided, ring.Lengths[later], scratch);
            var due = DueAfter(ring, later);
            for (int k = 0; k < due.Length; k++)
                due[k] += scratch[k];
        }
    }

    // Those who will leave this many steps after the present one.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Vector<double>> DueAfter(StayRing ring, int steps) => Row(RowDueAfter(ring, steps));

    private int RowDueAfter(StayRing ring, int steps) => ring.FirstRow + (int)((_stepsEnded + steps) % ring.Lengths.Length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move(double time)
    {
        for (int flow = 0; flow < layout.Changes.Length; flow++)
        {
            var moved = Row(layout.MovedRow + flow);
            var beyond = Vector<double>.Zero;
            foreach (var (row, by) in layout.Changes[flow])
            {
                var counts = Row(row);
                for (int k = 0; k < counts.Length; k++)
                {
                    var count = counts[k] + moved[k] * by;
                    counts[k] = count;
                    beyond |= Vector.GreaterThan<double>(count, All(JumpSystem.MostPeople));
                }
            }
            if (Any(beyond))
                throw RunFault.Explosion(Chain.Model, flow, time);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void NotePeaks(double time)
    {
        Span<Vector<double>> infected = Row(Chain.Infected);
        Span<Vector<double>> peaks = Row(Plan.PeakRow);
        Span<Vector<double>> times = Row(Plan.PeakTimeRow);
        for (int k = 0; k < peaks.Length; k++)
        {
            times[k] = JumpMath.IfAbove(infected[k], peaks[k], All(time), times[k]);
            peaks[k] = JumpMath.IfAbove(infected[k], peaks[k], infected[k], peaks[k]);
        }
    }

    // Goes over the lanes one at a time, to say what is wrong.
    private ComputationException Fault(int from, (int Flow, int RateRow)[] flows, double time)
    {
        for (int lane = 0; ; lane++)
        {
            double Rate((int Flow, int Row) exit) =>
                Chain.Checked(exit.Flow, Rows[exit.Row, lane], Rows[from, lane] > 0 ? Flow.Outside : from, time);
            if (!double.IsFinite(flows.Sum(Rate)))
                return FlowFault.BadRate(Chain.Model, flows.MaxBy(Rate).Flow, time, double.PositiveInfinity);
        }
    }
}
