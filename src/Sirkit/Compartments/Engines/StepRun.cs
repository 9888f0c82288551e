using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Engines;

/// <summary>
/// A model's difference equations. With per-person rates h taken at a step's start, 1 - exp(-dt Σh) of a compartment leaves, shared in
/// proportion. A flow with joint sources then draws on those who are left, and a variable changes at the rate it had at the start. A schedule
/// or a campaign inside a step splits it; stays count whole steps only.
/// </summary>
internal sealed class StepRun : DifferenceRun
{
    // A rate may miss zero by this much through rounding.
    private const double Dust = 1e-9;

    private readonly CompiledModel _compiled;
    private readonly CheckedModel _model;
    private readonly Flow[] _flows;
    private readonly int _compartments;
    private readonly double[] _registers;
    private readonly double[] _state;
    private readonly double[] _outflows;
    private readonly FixedNumbers _fixedNumbers;
    private readonly Zigzags _zigzags;
    private readonly TriggerWatch? _triggers;
    private readonly List<Flip> _flips = [];

    // The flows with joint sources, and the moves that each could have made at the step's start.
    private readonly int[] _joint;
    private readonly double[] _possible;
    private readonly StayQueue[][] _queuesOf;
    private readonly (int Compartment, StayQueue[] Queues)[] _stays;

    // Laid out as a state, since the rates are written at the slots of the flows' totals.
    private readonly double[] _scratch;

    // Those who entered a compartment with stays during this step, and join its queues when the next one starts.
    private readonly double[] _entered;

    /// <param name="values">The model.</param>
    /// <param name="state">The compartments and the flows' totals to start from.</param>
    /// <param name="step">A step's length.</param>
    /// <param name="steps">The most that will be taken.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public StepRun(ModelValues values, double[] state, double step, int steps, CancellationToken cancellationToken)
        : base(step, cancellationToken)
    {
        _compiled = values.Compiled;
        _model = values.Model;
        _flows = [.. _model.Flows];
        _compartments = _model.Compartments.Count;
        _registers = [.. values.Nodes];
        _state = [.. state];
        _scratch = new double[state.Length];
        _outflows = new double[_compartments];
        _entered = state[.._compartments];
        _fixedNumbers = new FixedNumbers(values);
        _zigzags = new Zigzags(_compiled);
        _triggers = TriggerWatch.Of(values, _flips);
        _joint = _compiled.JointFlows;
        _possible = new double[_joint.Length];
        var queues = values.Stays.ToLookup(stay => _flows[stay.Flow].From, stay => new StayQueue(stay, step, steps));
        _queuesOf = [.. Enumerable.Range(0, _compartments).Select(compartment => queues[compartment].ToArray())];
        _stays = [.. queues.Select(own => (own.Key, _queuesOf[own.Key]))];
    }

    public override int Width => _state.Length;

    public override void Read(double time, Span<double> state) => _state.CopyTo(state);

    public override IReadOnlyList<Flip> Flips => _flips;

    public override IEnumerable<string> Review() =>
        _compiled.FixedFlows.Length + _compiled.Changes.Length > 0 ? [.. _fixedNumbers.Warnings(), .. _zigzags.Warnings()] : [];

    public override void Apply(Intervention intervention)
    {
        var effects = intervention.On(_state);
        foreach (var (compartment, taken) in effects.Takings(_model))
            Withdraw(compartment, taken);
        foreach (var (flow, moved) in effects.Moves)
            Arrive(flow, moved, intervention.Time);
        effects.SetIn(_state);
    }

    public override void FireTriggers(double time, double phase)
    {
        _triggers!.SetPhase(phase);
        Fire(_triggers, time);
    }

    protected override void SetPhase(double phase) => _compiled.Rates.SetPhase(_registers, phase);

    protected override void TakeStep(in Stretch stretch)
    {
        if (stretch.StartsStep)
            AdmitToStays();
        var flows = Rates(stretch.From);
        _fixedNumbers.Note(flows, _state, _outflows, stretch.Length);
        if (_compiled.Changes.Length > 0)
            _zigzags.Note(flows);
        for (int place = 0; place < _joint.Length; place++)
            _possible[place] = _flows[_joint[place]].PossibleMoves(_state);
        TurnRatesToPeople(flows, stretch.Length);
        Deplete(stretch.Length);
        if (_joint.Length > 0)
            TakeJointSources(flows);
        if (stretch.EndsStep)
            ReleaseFromStays(flows);
        for (int flow = 0; flow < flows.Length; flow++)
            Arrive(flow, flows[flow], stretch.From);
        if (_triggers is not null)
            Fire(_triggers, stretch.To);
    }

    private void Fire(TriggerWatch triggers, double time)
    {
        int round = 0;
        while (triggers.Due(time, _state, round++) is { } due)
            Apply(due);
    }

    private void AdmitToStays()
    {
        foreach (var (compartment, queues) in _stays)
        {
            foreach (var queue in queues)
                queue.Enter(_entered[compartment]);
        }
        Array.Clear(_entered);
    }

    // Each flow's rate, checked. It also totals each compartment's outflows.
    private Span<double> Rates(double time)
    {
        Array.Clear(_scratch);
        Array.Clear(_outflows);
        _compiled.Evaluate(_registers, time, _state, _scratch);
        var rates = _scratch.AsSpan(_compartments);
        for (int flow = 0; flow < rates.Length; flow++)
        {
            var definition = _flows[flow];
            int from = definition.HasJointSources ? Flow.Outside : definition.From;
            bool isUsual = rates[flow] is >= 0 and < double.PositiveInfinity && from != Flow.Outside && _state[from] > 0;
            if (!isUsual)
                rates[flow] = Checked(flow, rates[flow], time);
            if (from != Flow.Outside)
                _outflows[from] += rates[flow];
        }
        return rates;
    }

    private double Checked(int flow, double rate, double time)
    {
        bool isSigned = _flows[flow].Kind == FlowKind.Change;
        if (!((isSigned || rate > -Dust) && double.IsFinite(rate)))
            throw FlowFault.BadRate(_model, flow, time, rate);
        foreach (var (source, _) in _flows[flow].Sources)
        {
            if (_state[source] <= 0)
                return rate > Dust ? throw FlowFault.Empty(_model, flow, source, time) : 0;
        }
        return isSigned ? rate : Math.Max(0, rate);
    }

    private void TurnRatesToPeople(Span<double> flows, double length)
    {
        for (int flow = 0; flow < flows.Length; flow++)
        {
            int from = _flows[flow].From;
            if (from == Flow.Outside || _flows[flow].HasJointSources)
            {
                flows[flow] *= length;
            }
            else if (flows[flow] > 0)
            {
                double leaving = _state[from] * -LogMath.ExpM1(-length * _outflows[from] / _state[from]);
                flows[flow] = leaving * (flows[flow] / _outflows[from]);
            }
        }
    }

    private void Deplete(double length)
    {
        for (int compartment = 0; compartment < _compartments; compartment++)
        {
            if (_outflows[compartment] > 0)
                Keep(compartment, Math.Exp(-length * _outflows[compartment] / _state[compartment]));
        }
    }

    // Each move that could be made has its share of the rate.
    private void TakeJointSources(Span<double> flows)
    {
        for (int place = 0; place < _joint.Length; place++)
        {
            int index = _joint[place];
            var flow = _flows[index];
            if (flows[index] == 0)
                continue;
            flows[index] = flow.PossibleMoves(_state) * -LogMath.ExpM1(-flows[index] / _possible[place]);
            foreach (var (source, count) in flow.Sources)
                Withdraw(source, count * flows[index]);
        }
    }

    // A compartment with stays is counted afresh from its queues, so that subtraction leaves no dust behind.
    private void ReleaseFromStays(Span<double> moved)
    {
        foreach (var (compartment, queues) in _stays)
        {
            double waiting = 0;
            foreach (var queue in queues)
            {
                moved[queue.Stay.Flow] = queue.Release();
                waiting += queue.Waiting;
            }
            _state[compartment] = _entered[compartment] + waiting;
        }
    }

    private void Withdraw(int compartment, double people)
    {
        if (_state[compartment] > 0)
            Keep(compartment, Math.Max(0, 1 - people / _state[compartment]));
    }

    // People are taken from every point of a stay alike.
    private void Keep(int compartment, double share)
    {
        _state[compartment] *= share;
        _entered[compartment] *= share;
        foreach (var queue in _queuesOf[compartment])
            queue.Keep(share);
    }

    private void Arrive(int flow, double moved, double time)
    {
        _state[_compartments + flow] += moved;
        foreach (var (target, count) in _flows[flow].Targets)
        {
            _state[target] += count * moved;
            _entered[target] += count * moved;
        }
        if (!(Math.Abs(_state[_compartments + flow]) < 1e300))
            throw FlowFault.BadRate(_model, flow, time, double.PositiveInfinity);
    }
}
