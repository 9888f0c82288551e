using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Language;
using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Simulation;

/// <summary>Why a <see cref="Drift"/> stopped.</summary>
internal enum DriftEnd
{
    Event,
    Trigger,
    Stop,
}

/// <summary>
/// Follows the variables between the events of one random run, together with the integral of the events' total rate. The next event comes
/// where that reaches an exponential number. Its equations hold the variables, and then that integral.
/// </summary>
internal sealed class Drift : OdeSystem
{
    private const double Tolerance = 1e-6;

    // As shares of the run. Where a condition keeps flipping, the shortest step is taken whatever its error.
    private const double LongestStep = 1e-2;
    private const double ShortestStep = 1e-5;

    private readonly JumpPlan _plan;
    private readonly CompiledModel _compiled;
    private readonly CheckedModel _model;
    private readonly double[] _run;
    private readonly double[] _registers;
    private readonly double[] _rates;
    private readonly TriggerWatch? _triggers;
    private readonly DormandPrince _method;
    private readonly OdeStep _step;
    private readonly double _shortest;

    /// <param name="plan">What the runs share.</param>
    /// <param name="run">The state of the run, whose variables it changes.</param>
    /// <param name="triggers">The model's, if it has any.</param>
    public Drift(JumpPlan plan, double[] run, TriggerWatch? triggers)
    {
        _plan = plan;
        _compiled = plan.Values.Compiled;
        _model = _compiled.Model;
        _run = run;
        _registers = [.. plan.Values.Nodes];
        _rates = new double[plan.Chain.Size];
        _triggers = triggers;
        Pace = new EventPace(_model);
        Size = _compiled.Changes.Length + 1;
        _method = new DormandPrince(this);
        _step = new OdeStep(Size);
        _shortest = _compiled.HasThresholds ? ShortestStep * plan.Horizon : 0;
    }

    public override int Size { get; }

    /// <summary>Of the triggers in the present stretch.</summary>
    public EventPace Pace { get; }

    private int Hazard => Size - 1;

    public void SetPhase(double phase) => _compiled.Rates.SetPhase(_registers, phase);

    /// <summary>Takes the variables across one step of a discrete chain, at the rates that they have at its start.</summary>
    public void Step(double time, double length)
    {
        _compiled.Evaluate(_registers, time, _run, _rates);
        foreach (int flow in _compiled.Changes)
        {
            double rate = _rates[_model.Compartments.Count + flow];
            _run[_model.Flows[flow].To] += double.IsFinite(rate) ? length * rate : throw FlowFault.BadRate(_model, flow, time, rate);
        }
    }

    /// <summary>Takes the variables on until an event comes, a trigger is due, or a stop is reached.</summary>
    /// <param name="time">Now, and afterwards then.</param>
    /// <param name="stop">The latest time.</param>
    /// <param name="hazard">The integral at which the event comes.</param>
    /// <param name="length">The step that the error allows, which the run keeps between calls.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public DriftEnd Follow(ref double time, double stop, double hazard, ref double length, CancellationToken cancellationToken)
    {
        for (int place = 0; place < Hazard; place++)
            _step.End[place] = _run[SlotOf(place)];
        _step.End[Hazard] = 0;
        Derivative(time, _step.End, _step.EndSlope);
        while (time < stop)
        {
            cancellationToken.ThrowIfCancellationRequested();
            _step.MoveOn();
            double expectedWait = (hazard - _step.Start[Hazard]) / _step.StartSlope[Hazard];
            double limit = Math.Min(Timeline.Next(_plan.Marks, time, stop), time + Math.Max(2 * expectedWait, 1e-12 * stop));
            double end = TakeStep(time, limit, ref length);
            bool hasEvent = _step.End[Hazard] >= hazard;
            double share = hasEvent ? ShareAtHazard(hazard) : 1;
            if (FirstDue(time, end, share) is { } due)
            {
                time = MoveTo(due, time, end);
                Pace.Note(_triggers!.FirstDue(time, _run), time, _plan.Horizon);
                return DriftEnd.Trigger;
            }
            time = MoveTo(share, time, end);
            if (hasEvent)
                return DriftEnd.Event;
        }
        return DriftEnd.Stop;
    }

    public override void Derivative(double time, double[] state, double[] slope)
    {
        for (int place = 0; place < Hazard; place++)
            _run[SlotOf(place)] = state[place];
        _compiled.Evaluate(_registers, time, _run, _rates);
        int compartments = _model.Compartments.Count;
        for (int place = 0; place < Hazard; place++)
            slope[place] = _rates[compartments + _compiled.Changes[place]];

        // A trial state may give a rate that is not a proper one. Those of the states that are reached are checked.
        double total = 0;
        foreach (var jump in _plan.Chain.Jumps)
        {
            double rate = _rates[compartments + jump.Flow];
            total += rate > 0 ? jump.Share(_run) * rate : 0;
        }
        slope[Hazard] = total;
    }

    public override bool TryFusedStep(double time, double length, OdeStep step, double[] sixthState, double[] sixthSlope) => false;

    public override void Jacobian(double time, double[] state, List<(int Row, int Column, double Value)> entries) =>
        throw new NotSupportedException("Only the explicit method is used.");

    private int SlotOf(int place) => _model.Flows[_compiled.Changes[place]].To;

    // Returns the step's end.
    private double TakeStep(double time, double limit, ref double length)
    {
        while (true)
        {
            double tried = Math.Min(length, limit - time);
            _method.Attempt(time, tried, _step);
            var (error, worst) = WorstError();
            double growth = double.IsFinite(error) ? Math.Clamp(0.9 * OdeSolver.RoughPower(error + 1e-10, -0.2), 0.2, 5) : 0.2;
            bool isTaken = error <= 1 || (tried <= _shortest && double.IsFinite(error));
            if (!isTaken || tried == length)
                length = Math.Min(Math.Max(tried * growth, isTaken ? _shortest : 0), LongestStep * _plan.Horizon);
            if (isTaken)
            {
                RequireProperRates(time + tried);
                return tried == limit - time ? limit : time + tried;
            }
            if (length < 1e-10 * _plan.Horizon)
                throw TooFast(worst, time);
        }
    }

    private (double Error, int Place) WorstError()
    {
        (double Error, int Place) worst = default;
        for (int place = 0; place < Size; place++)
        {
            double size = Math.Max(Math.Abs(_step.Start[place]), Math.Abs(_step.End[place])) + (place == Hazard ? 1 : 1e-6);
            double error = Math.Abs(_step.Error[place]) / (Tolerance * size);
            if (!double.IsFinite(error))
                return (double.NaN, place);
            if (error > worst.Error)
                worst = (error, place);
        }
        return worst;
    }

    // The rates are those of the step's end, where the method last took them.
    private void RequireProperRates(double time)
    {
        foreach (var jump in _plan.Chain.Jumps)
            _plan.Chain.Rate(jump, _rates[_model.Compartments.Count + jump.Flow], _run, time);
    }

    private ComputationException TooFast(int place, double time)
    {
        int flow =
            place < Hazard
                ? _compiled.Changes[place]
                : _plan.Chain.Jumps.MaxBy(jump => _rates[_model.Compartments.Count + jump.Flow])!.Flow;
        const string fix = "Look for growth without limit, a division by zero, or the log of a negative.";
        return FlowFault.Of(_model, flow, time, "changes too fast to follow", fix);
    }

    // By Newton's method, kept within a bracket.
    private double ShareAtHazard(double hazard)
    {
        var curve = _step.Curve(Hazard);
        double low = 0;
        double high = 1;
        double share = (hazard - curve.Constant) / (curve.At(1) - curve.Constant);
        for (int iteration = 0; iteration < 60; iteration++)
        {
            double excess = curve.At(share) - hazard;
            if (Math.Abs(excess) < 1e-10)
                break;
            if (excess > 0)
                high = share;
            else
                low = share;
            double next = share - excess / curve.SlopeAt(share);
            share = next > low && next < high ? next : (low + high) / 2;
        }
        return share;
    }

    // The first share of the step, up to one, at which a trigger is due.
    private double? FirstDue(double from, double to, double last)
    {
        if (_triggers?.IsAnyDue(MoveTo(last, from, to), _run) != true)
            return null;
        double low = 0;
        for (int halving = 0; halving < 45; halving++)
        {
            double middle = (low + last) / 2;
            if (_triggers.IsAnyDue(MoveTo(middle, from, to), _run))
                last = middle;
            else
                low = middle;
        }
        return last;
    }

    // Puts the variables at a share of the step into the run, and returns the time.
    private double MoveTo(double share, double from, double to)
    {
        for (int place = 0; place < Hazard; place++)
            _run[SlotOf(place)] = _step.At(share, place);
        return share == 1 ? to : from + share * (to - from);
    }
}
