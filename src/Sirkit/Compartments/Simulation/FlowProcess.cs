using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;
using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Simulation;

/// <summary>
/// Differential equations with walks, side by side. Each lane chooses its own steps, so a run does not depend on its neighbours. Steps
/// shorten as they near a threshold or a trigger, down to a length at which they cross it whatever their error. That length grows with each
/// crossing in a stretch, so that a run which slides along a threshold gets on.
/// </summary>
internal sealed class FlowProcess : RandomProcess
{
    // As shares of the stretch, or of a unit of time if that is shorter.
    private const double FirstCrossingStep = 1.0 / (1 << 16);
    private const double LongestCrossingStep = 1.0 / 256;
    private const int MostStepsInStretch = 100_000;

    // How far the pair may understate the error of a step in which a rate jumps.
    private const double ErrorAtJump = 100;

    private readonly FlowPlan _plan;
    private readonly CheckedModel _model;
    private readonly LaneSlopes _slopes;
    private readonly LaneStepper _stepper;
    private readonly int[] _infected;
    private readonly double[] _isDue;
    private readonly double[] _crossingSteps;
    private double _longestCrossingStep;
    private double _phase;

    public FlowProcess(FlowPlan plan, int lanes)
        : base(plan, lanes, plan.OwnRows)
    {
        _plan = plan;
        _model = plan.Values.Model;
        _slopes = new LaneSlopes(plan.System, lanes);
        _stepper = new LaneStepper(plan, _slopes, lanes);
        _infected = Outputs.InfectedPeople(_model);
        _isDue = new double[lanes];
        _crossingSteps = new double[lanes];
    }

    protected override void Reset() => Rows[_plan.StepRow].Fill(1);

    protected override int[] RowsOfStays(int compartment) => _plan.StageRows[compartment];

    protected override void EnterInShares(int lane, int compartment, double people)
    {
        foreach (var (slot, share) in _plan.System.Entrances[compartment])
            Rows[_plan.RowOfSlot[slot], lane] += share * people;
    }

    protected override void EnterPeriod(Interval period) => _phase = Timeline.PhaseOf(period);

    protected override void Advance(in Stretch stretch)
    {
        _stepper.Times.Fill(stretch.From);
        Load();
        Array.Fill(_crossingSteps, FirstCrossingStep * Math.Min(1, stretch.Length));
        _longestCrossingStep = LongestCrossingStep * Math.Min(1, stretch.Length);
        double mostSteps = MostStepsInStretch + stretch.Length / _plan.LongestStep + 2 * _plan.Marks.Length;
        for (int steps = 0; ChooseLengths(stretch.To); steps++)
        {
            CancellationToken.ThrowIfCancellationRequested();
            _stepper.Attempt(Used);
            if (Triggers is not null)
                _slopes.FindDue(_stepper.End, _stepper.EndTimes, _isDue, Used);
            Accept(stretch.To, isHopeless: steps > mostSteps);
            if (_isDue.AsSpan(0, Used).Contains(1))
                FireDue();
            RequireNoNegativeRate();
        }
        Store();
        RequireNoEmptySource();
    }

    private void Load()
    {
        for (int slot = 0; slot < _plan.RowOfSlot.Length; slot++)
        {
            Rows[_plan.RowOfSlot[slot]].CopyTo(_stepper.Start[slot]);
            Rows[_plan.RowOfSlot[slot]].CopyTo(_stepper.End[slot]);
        }
        _slopes.Prepare(_phase, _stepper.Start, Used);
        _stepper.Restart(Used);
    }

    private void Store()
    {
        foreach (int slot in _plan.MovingSlots)
            _stepper.Start[slot].CopyTo(Rows[_plan.RowOfSlot[slot]]);
        foreach (var (compartment, rows) in _plan.StageRows)
            Total(rows, compartment);
        if (Chain.Infected >= Width)
            Total(_infected, Chain.Infected);
    }

    private void Total(int[] rows, int into)
    {
        Rows[into].Clear();
        foreach (int row in rows)
            VectorMath.AddMultiple(Rows[into], 1, Rows[row]);
    }

    // Returns whether any lane has further to go.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool ChooseLengths(double end)
    {
        var times = _stepper.Times;
        var lengths = _stepper.Lengths;
        var wanted = Rows[_plan.StepRow];
        bool isAnyLeft = false;
        for (int lane = 0; lane < Used; lane++)
        {
            double span = Timeline.Next(_plan.Marks, times[lane], end) - times[lane];
            double length = Math.Min(wanted[lane], _plan.LongestStep);
            lengths[lane] = length > 0.9 * span ? span : length;
            isAnyLeft |= span > 0;
        }
        return isAnyLeft;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Accept(double end, bool isHopeless)
    {
        var times = _stepper.Times;
        var lengths = _stepper.Lengths;
        var errors = _stepper.Errors;
        var wanted = Rows[_plan.StepRow];
        bool areAllTaken = true;
        for (int lane = 0; lane < Used; lane++)
        {
            double length = lengths[lane];
            bool isTaken = length > 0 && Judge(lane, length, errors[lane], ref wanted[lane]);
            if (length > 0 && (isHopeless || wanted[lane] < 1e-15 * end))
                throw TooFast(lane);
            if (isTaken && _stepper.Crosses[lane] > 0)
                _slopes.NoteSides(lane);
            if (isTaken && Plan.KeepsPeaks)
                NotePeakInStep(lane);
            if (isTaken)
                times[lane] = length == end - times[lane] ? end : times[lane] + length;
            _isDue[lane] = isTaken ? _isDue[lane] : 0;
            errors[lane] = isTaken ? 0 : 1;
            areAllTaken &= isTaken;
        }
        foreach (int slot in _plan.MovingSlots)
        {
            Keep(_stepper.End[slot], _stepper.Start[slot], areAllTaken);
            Keep(_stepper.EndSlope[slot], _stepper.StartSlope[slot], areAllTaken);
        }
    }

    // Returns whether a lane's step is taken, and sets the length of its next.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Judge(int lane, double length, double error, ref double wanted)
    {
        if (!double.IsFinite(error))
        {
            wanted = 0.2 * length;
            return false;
        }
        bool isDue = _isDue[lane] > 0;
        bool jumps = _stepper.Crosses[lane] > 0;
        error *= jumps ? ErrorAtJump : 1;
        bool isAccurate = error <= 1 && !isDue;
        double excess = isDue ? Math.Max(error, 100) : error;
        double growth = Math.Clamp(0.9 * OdeSolver.RoughPower(excess + 1e-10, -0.2), 0.2, isAccurate ? 5 : 0.85);
        if (growth < 1 || length * growth > wanted)
            wanted = length * growth;
        bool crosses = jumps || (isDue && error <= 1);
        if (!crosses)
            return isAccurate;
        double shortest = Math.Min(_crossingSteps[lane], 1 / FastestExit(lane));
        bool isForced = !isAccurate && length <= 1.2 * shortest;
        if (isForced)
            _crossingSteps[lane] = Math.Min(4 * _crossingSteps[lane], _longestCrossingStep);
        wanted = Math.Max(wanted, shortest);
        return isAccurate || isForced;
    }

    // The highest rate for each person. A step much longer than its inverse is unstable.
    private double FastestExit(int lane)
    {
        double fastest = _plan.FastestStage;
        foreach (var (total, slots) in _plan.SmoothExits)
        {
            double people = Sum(_stepper.Start, slots, lane);
            if (people > 0)
                fastest = Math.Max(fastest, _stepper.StartSlope[total, lane] / people);
        }
        return fastest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Keep(ReadOnlySpan<double> ends, Span<double> starts, bool areAllTaken)
    {
        if (areAllTaken)
        {
            ends.CopyTo(starts);
            return;
        }
        var isRejected = MemoryMarshal.Cast<double, Vector<double>>(_stepper.Errors[..Used]);
        var reached = MemoryMarshal.Cast<double, Vector<double>>(ends);
        var kept = MemoryMarshal.Cast<double, Vector<double>>(starts);
        for (int k = 0; k < isRejected.Length; k++)
            kept[k] = Vector.ConditionalSelect(Vector.GreaterThan<double>(isRejected[k], Vector<double>.Zero), kept[k], reached[k]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void NotePeakInStep(int lane)
    {
        double length = _stepper.Lengths[lane];
        var infected = new StepPeak(
            Sum(_stepper.Start, _plan.PeakSlots, lane),
            Sum(_stepper.End, _plan.PeakSlots, lane),
            length * Sum(_stepper.StartSlope, _plan.PeakSlots, lane),
            length * Sum(_stepper.EndSlope, _plan.PeakSlots, lane)
        );
        double share = infected.Share;
        double highest = infected.At(share);
        if (highest > Rows[Plan.PeakRow, lane])
        {
            Rows[Plan.PeakRow, lane] = highest;
            Rows[Plan.PeakTimeRow, lane] = _stepper.Times[lane] + share * length;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Sum(LaneRows rows, int[] slots, int lane)
    {
        double sum = 0;
        foreach (int slot in slots)
            sum += rows[slot, lane];
        return sum;
    }

    private void FireDue()
    {
        Store();
        for (int lane = 0; lane < Used; lane++)
        {
            if (_isDue[lane] > 0)
                FireTriggersIn(lane, _stepper.Times[lane]);
        }
        Load();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RequireNoNegativeRate()
    {
        int compartments = _model.Compartments.Count;
        for (int flow = 0; flow < _model.Flows.Count; flow++)
        {
            if (_model.Flows[flow].Kind != FlowKind.Rate)
                continue;
            var rates = _stepper.StartSlope[compartments + flow][..Used];
            var moved = _stepper.Start[compartments + flow];
            for (int lane = 0; lane < rates.Length; lane++)
            {
                if (rates[lane] < -JumpSystem.Dust * (1 + moved[lane]))
                    throw FlowFault.BadRate(_model, flow, _stepper.Times[lane], rates[lane]);
            }
        }
    }

    // A compartment may be a hair below zero where a threshold has just stopped its flow.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RequireNoEmptySource()
    {
        int compartments = _model.Compartments.Count;
        foreach (var (flow, source) in Plan.Values.Compiled.Draws)
        {
            var people = Rows[source][..Used];
            for (int lane = 0; lane < people.Length; lane++)
            {
                if (people[lane] < 0 && _stepper.StartSlope[compartments + flow, lane] > JumpSystem.Dust)
                    throw FlowFault.Empty(_model, flow, source, _stepper.Times[lane]);
            }
        }
    }

    private ComputationException TooFast(int lane)
    {
        double Speed(int flow) => Math.Abs(_stepper.StartSlope[_model.Compartments.Count + flow, lane]);
        int fastest = Enumerable
            .Range(0, _model.Flows.Count)
            .MaxBy(flow => double.IsNaN(Speed(flow)) ? double.PositiveInfinity : Speed(flow));
        const string fix = "Look for a division by zero, or a walk that strays too far. If the model is stiff, use `engine: step`.";
        return FlowFault.Of(_model, fastest, _stepper.Times[lane], "changes too fast to follow in some run", fix);
    }
}
