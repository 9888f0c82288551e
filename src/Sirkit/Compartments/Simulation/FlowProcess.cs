using System.Runtime.CompilerServices;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;
using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Simulation;

/// <summary>
/// Differential equations with walks, side by side. Each lane chooses its own steps, so a run does not depend on its neighbours. Steps
/// shorten as they near a threshold or a trigger, down to a length at which they are taken whatever their error.
/// </summary>
internal sealed class FlowProcess : RandomProcess
{
    // As a share of the stretch, or of a unit of time if that is shorter.
    private const double ShortestStep = 1.0 / 256;
    private const int MostStepsInStretch = 100_000;

    private readonly FlowPlan _plan;
    private readonly CheckedModel _model;
    private readonly LaneSlopes _slopes;
    private readonly LaneStepper _stepper;
    private readonly int[] _moving;
    private readonly int[] _infected;
    private readonly double[] _isDue;
    private readonly double _absoluteTolerance;
    private readonly bool _jumps;
    private double _phase;

    public FlowProcess(FlowPlan plan, int lanes)
        : base(plan, lanes, plan.OwnRows)
    {
        _plan = plan;
        _model = plan.Values.Model;
        _slopes = new LaneSlopes(plan.System, lanes);
        _stepper = new LaneStepper(_slopes, plan.System.Size, lanes);
        _moving = [.. Enumerable.Range(0, plan.System.Size).Where(Moves)];
        _infected = Outputs.InfectedPeople(_model);
        _isDue = new double[lanes];
        _absoluteTolerance = 1e-9 * Math.Min(1, plan.Start.Where(value => value > 0).Append(1).Min());
        _jumps = plan.Values.Compiled.HasThresholds || Triggers is not null;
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
        double shortest = _jumps ? ShortestStep * Math.Min(1, stretch.Length) : 0;
        for (int steps = 0; ChooseLengths(stretch.To); steps++)
        {
            CancellationToken.ThrowIfCancellationRequested();
            _stepper.Attempt(_moving, _absoluteTolerance, Used);
            if (Triggers is not null)
                _slopes.FindDue(_stepper.End, _stepper.EndTimes, _isDue, Used);
            Accept(stretch.To, shortest, isHopeless: steps > MostStepsInStretch);
            if (_isDue.AsSpan(0, Used).Contains(1))
                FireDue();
        }
        Store();
        RequireProperRates();
    }

    private bool Moves(int slot)
    {
        int compartments = _model.Compartments.Count;
        if (slot < compartments)
            return _model.HoldsPeople(slot) || _model.Flows.Exists(flow => flow.Kind == FlowKind.Change && flow.To == slot);
        return slot >= Width || _model.Flows[slot - compartments].Kind != FlowKind.Campaign;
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
        foreach (int slot in _moving)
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
    private void Accept(double end, double shortest, bool isHopeless)
    {
        var times = _stepper.Times;
        var lengths = _stepper.Lengths;
        var errors = _stepper.Errors;
        var wanted = Rows[_plan.StepRow];
        bool areAllTaken = true;
        for (int lane = 0; lane < Used; lane++)
        {
            double length = lengths[lane];
            double error = _isDue[lane] > 0 ? Math.Max(errors[lane], 100) : errors[lane];
            double growth = double.IsFinite(error) ? Math.Clamp(0.9 * OdeSolver.RoughPower(error + 1e-10, -0.2), 0.2, 5) : 0.2;
            bool isTaken = length > 0 && (error <= 1 || (length <= 1.2 * shortest && double.IsFinite(error)));
            if (length > 0 && (growth < 1 || length * growth > wanted[lane]))
                wanted[lane] = Math.Max(length * growth, double.IsFinite(error) ? shortest : 0);
            if (length > 0 && (isHopeless || wanted[lane] < 1e-13 * end))
                throw TooFast(lane);
            if (isTaken)
                times[lane] = length == end - times[lane] ? end : times[lane] + length;
            _isDue[lane] = isTaken ? _isDue[lane] : 0;
            errors[lane] = isTaken ? 0 : 1;
            areAllTaken &= isTaken;
        }
        foreach (int slot in _moving)
        {
            Keep(_stepper.End[slot], _stepper.Start[slot], areAllTaken);
            Keep(_stepper.EndSlope[slot], _stepper.StartSlope[slot], areAllTaken);
        }
        if (Plan.KeepsPeaks)
            NotePeaks();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Keep(ReadOnlySpan<double> ends, Span<double> starts, bool areAllTaken)
    {
        if (areAllTaken)
        {
            ends.CopyTo(starts);
            return;
        }
        var isRejected = _stepper.Errors;
        for (int lane = 0; lane < Used; lane++)
            starts[lane] = isRejected[lane] > 0 ? starts[lane] : ends[lane];
    }

    // Among the ends of the steps.
    private void NotePeaks()
    {
        Store();
        for (int lane = 0; lane < Used; lane++)
            NotePeak(lane, _stepper.Times[lane]);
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

    // At the end of a stretch. A compartment may be a hair below zero where a threshold has just stopped its flow.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RequireProperRates()
    {
        int compartments = _model.Compartments.Count;
        for (int flow = 0; flow < _model.Flows.Count; flow++)
        {
            if (_model.Flows[flow].Kind != FlowKind.Rate)
                continue;
            var rates = _stepper.StartSlope[compartments + flow][..Used];
            var moved = Rows[compartments + flow];
            for (int lane = 0; lane < rates.Length; lane++)
            {
                if (rates[lane] < -JumpSystem.Dust * (1 + moved[lane]))
                    throw FlowFault.BadRate(_model, flow, _stepper.Times[lane], rates[lane]);
            }
        }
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
