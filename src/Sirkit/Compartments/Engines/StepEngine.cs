using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Engines;

/// <summary>
/// Difference equations. With per-person rates h taken at a step's start, 1 - exp(-dt Σh) of a compartment leaves, shared in proportion.
/// A switch or a campaign inside a step splits it; stays count whole steps only.
/// </summary>
internal sealed class StepEngine
{
    private const double MostWork = 3e10;

    private readonly ModelValues _values;
    private readonly CheckedModel _model;
    private readonly Timeline _timeline;
    private readonly double _step;
    private readonly int _compartments;
    private readonly double[] _registers;
    private readonly double[] _state;
    private readonly double[] _moved;
    private readonly double[] _outflows;
    private readonly FixedNumbers _fixedNumbers;
    private readonly StayQueue[] _queues;
    private readonly ILookup<int, StayQueue> _queuesOf;

    // Those who entered a compartment with stays during this step, and join its queues when the step ends.
    private readonly double[] _entered;

    private StepEngine(ModelValues values, Timeline timeline, double step, double until)
    {
        _values = values;
        _model = values.Model;
        _timeline = timeline;
        _step = step;
        _compartments = values.Model.Compartments.Count;
        double steps = Math.Ceiling(until / step);
        if (
            steps > 1e8
            || steps
                * (
                    values.Compiled.Rates.Steps.Length
                    + _model.Flows.Count
                    + values.Stays.Sum(stay => Math.Min(steps, 20 * stay.Mean / step))
                )
                > MostWork
        )
        {
            throw new InputException("The run would take too many steps. Raise `dt`, or lower `until`.");
        }

        StayQueue.RequireWholeStep(values, step);
        _registers = [.. values.Nodes];
        _state = [.. values.Initial(), .. new double[_model.Flows.Count]];
        _moved = new double[_state.Length];
        _outflows = new double[_compartments];
        _entered = values.Initial();
        _queues = [.. values.Stays.Select(stay => new StayQueue(stay, step, (int)steps))];
        _fixedNumbers = new FixedNumbers(values);
        _queuesOf = _queues.ToLookup(queue => _model.Flows[queue.Stay.Flow].From);
    }

    public static Trajectory Run(
        ModelValues values,
        double until,
        RunOptions options,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        double[] times = Recorder.RegularTimes(values, until, Timetable.Every(options.Every, options.Step ?? 1));
        return Run(values, new Timeline(values, until), times, options.Step ?? 1, progress, cancellationToken);
    }

    /// <summary>With outputs at whole steps that rise from 0; only the last may fall inside one.</summary>
    public static Trajectory Run(
        ModelValues values,
        Timeline timeline,
        double[] times,
        double step,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        var recorder = new Recorder(values, timeline, times, Engine.Step);
        double until = times[^1];
        new StepEngine(values, timeline, step, until).Run(recorder, until, progress, cancellationToken);
        return recorder.Finish(step);
    }

    private void Run(Recorder recorder, double until, IProgress<double>? progress, CancellationToken cancellationToken)
    {
        double time = 0;
        RunCampaigns(time);
        recorder.Record(_state);
        for (long count = 1; time < until; count++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Admit();
            double whole = Rounding.Tidy(count * _step);
            whole = Math.Abs(whole - recorder.NextTime) < 1e-6 * _step ? recorder.NextTime : whole;
            double end = Math.Min(whole, until);
            while (time < end)
            {
                double stop = _timeline.NextStop(time, end);
                Advance(time, stop - time, endsStep: stop == whole);
                RunCampaigns(time = stop);
            }
            if (time >= recorder.NextTime)
                recorder.Record(_state);
            progress?.Report(time / until);
        }
        if (_values.Compiled.FixedFlows.Length > 0)
            recorder.Warnings.AddRange(_fixedNumbers.Warnings());
    }

    private void Admit()
    {
        foreach (var queue in _queues)
            queue.Enter(_entered[_model.Flows[queue.Stay.Flow].From]);
        Array.Clear(_entered);
    }

    private void Advance(double time, double length, bool endsStep)
    {
        _values.Compiled.Rates.SetPhase(_registers, Timeline.AtStartOf(time, length));
        Array.Clear(_moved);
        Array.Clear(_outflows);
        _values.Compiled.Evaluate(_registers, time, _state, _moved);
        var rates = _moved.AsSpan(_compartments);
        for (int flow = 0; flow < rates.Length; flow++)
        {
            int from = _model.Flows[flow].From;
            if (!(rates[flow] > -1e-9 && double.IsFinite(rates[flow])))
                throw FlowFault.BadRate(_model, flow, time, rates[flow]);
            if (from != Flow.Outside && _state[from] <= 0 && rates[flow] > 1e-9)
                throw FlowFault.Empty(_model, flow, time);
            rates[flow] = from != Flow.Outside && _state[from] <= 0 ? 0 : Math.Max(0, rates[flow]);
            if (from != Flow.Outside)
                _outflows[from] += rates[flow];
        }
        _fixedNumbers.Note(rates, _state, _outflows, length);
        for (int flow = 0; flow < rates.Length; flow++)
        {
            int from = _model.Flows[flow].From;
            if (rates[flow] > 0)
            {
                rates[flow] =
                    from == Flow.Outside
                        ? rates[flow] * length
                        : _state[from] * -LogMath.ExpM1(-length * _outflows[from] / _state[from]) * (rates[flow] / _outflows[from]);
            }
        }
        for (int compartment = 0; compartment < _compartments; compartment++)
            _state[compartment] *= _outflows[compartment] > 0 ? Math.Exp(-length * _outflows[compartment] / _state[compartment]) : 1;

        // A compartment with stays is counted afresh from its queues, so that subtraction leaves no dust behind.
        foreach (var queues in endsStep ? _queuesOf : Enumerable.Empty<IGrouping<int, StayQueue>>())
        {
            foreach (var queue in queues)
                rates[queue.Stay.Flow] = queue.Release();
            _state[queues.Key] = _entered[queues.Key] + queues.Sum(queue => queue.Waiting);
        }
        for (int flow = 0; flow < rates.Length; flow++)
            Arrive(flow, rates[flow], time);
    }

    private void Arrive(int flow, double people, double time)
    {
        _state[_compartments + flow] += people;
        if (_model.Flows[flow].To is var to and not Flow.Outside)
        {
            _state[to] = _state[to] + people;
            _entered[to] = _entered[to] + people;
        }
        if (!(_state[_compartments + flow] < 1e300))
            throw FlowFault.BadRate(_model, flow, time, double.PositiveInfinity);
    }

    private void RunCampaigns(double time)
    {
        var moves = _timeline.Moves(time, _state);
        foreach (var (flow, moved) in moves)
        {
            if (_model.Flows[flow].From is not (>= 0 and var from) || !(_state[from] > 0))
                continue;
            double kept = Math.Max(0, 1 - moved / _state[from]);
            _state[from] = _state[from] * kept;
            _entered[from] = _entered[from] * kept;
            foreach (var queue in _queuesOf[from])
                queue.Keep(kept);
        }
        foreach (var (flow, moved) in moves)
            Arrive(flow, moved, time);
    }
}
