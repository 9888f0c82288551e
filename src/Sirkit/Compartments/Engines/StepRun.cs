using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Engines;

/// <summary>
/// A model's difference equations. With per-person rates h taken at a step's start, 1 - exp(-dt Σh) of a compartment leaves, shared in
/// proportion. A switch or a campaign inside a step splits it; stays count whole steps only.
/// </summary>
internal sealed class StepRun : DifferenceRun
{
    // A rate may miss zero by this much through rounding.
    private const double Dust = 1e-9;

    private readonly CompiledModel _compiled;
    private readonly CheckedModel _model;
    private readonly int _compartments;
    private readonly double[] _registers;
    private readonly double[] _state;
    private readonly double[] _outflows;
    private readonly FixedNumbers _fixedNumbers;
    private readonly ILookup<int, StayQueue> _queuesOf;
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
        _compartments = _model.Compartments.Count;
        _registers = [.. values.Nodes];
        _state = [.. state];
        _scratch = new double[state.Length];
        _outflows = new double[_compartments];
        _entered = state[.._compartments];
        _fixedNumbers = new FixedNumbers(values);
        _queuesOf = values.Stays.ToLookup(stay => values.Model.Flows[stay.Flow].From, stay => new StayQueue(stay, step, steps));
        _stays = [.. _queuesOf.Select(queues => (queues.Key, queues.ToArray()))];
    }

    public override int Width => _state.Length;

    public override void Read(double time, Span<double> state) => _state.CopyTo(state);

    public override IEnumerable<string> Review() => _compiled.FixedFlows.Length > 0 ? _fixedNumbers.Warnings() : [];

    public override void Apply(Intervention intervention)
    {
        var moves = intervention.On(_state).Moves;
        foreach (var (flow, moved) in moves)
            Withdraw(_model.Flows[flow].From, moved);
        foreach (var (flow, moved) in moves)
            Arrive(flow, moved, intervention.Time);
    }

    protected override void SetPhase(double phase) => _compiled.Rates.SetPhase(_registers, phase);

    protected override void TakeStep(in Stretch stretch)
    {
        if (stretch.StartsStep)
            AdmitToStays();
        var flows = Rates(stretch.From);
        _fixedNumbers.Note(flows, _state, _outflows, stretch.Length);
        TurnRatesToPeople(flows, stretch.Length);
        Deplete(stretch.Length);
        if (stretch.EndsStep)
            ReleaseFromStays(flows);
        for (int flow = 0; flow < flows.Length; flow++)
            Arrive(flow, flows[flow], stretch.From);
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
            int from = _model.Flows[flow].From;
            bool isSourceEmpty = from != Flow.Outside && _state[from] <= 0;
            if (!(rates[flow] > -Dust && double.IsFinite(rates[flow])))
                throw FlowFault.BadRate(_model, flow, time, rates[flow]);
            if (isSourceEmpty && rates[flow] > Dust)
                throw FlowFault.Empty(_model, flow, time);
            rates[flow] = isSourceEmpty ? 0 : Math.Max(0, rates[flow]);
            if (from != Flow.Outside)
                _outflows[from] += rates[flow];
        }
        return rates;
    }

    private void TurnRatesToPeople(Span<double> flows, double length)
    {
        for (int flow = 0; flow < flows.Length; flow++)
        {
            int from = _model.Flows[flow].From;
            if (from == Flow.Outside)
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
                _state[compartment] *= Math.Exp(-length * _outflows[compartment] / _state[compartment]);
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

    // People are taken from every point of a stay alike.
    private void Withdraw(int compartment, double people)
    {
        if (compartment == Flow.Outside || !(_state[compartment] > 0))
            return;
        double kept = Math.Max(0, 1 - people / _state[compartment]);
        _state[compartment] *= kept;
        _entered[compartment] *= kept;
        foreach (var queue in _queuesOf[compartment])
            queue.Keep(kept);
    }

    private void Arrive(int flow, double people, double time)
    {
        int to = _model.Flows[flow].To;
        _state[_compartments + flow] += people;
        if (to != Flow.Outside)
        {
            _state[to] += people;
            _entered[to] += people;
        }
        if (!(_state[_compartments + flow] < 1e300))
            throw FlowFault.BadRate(_model, flow, time, double.PositiveInfinity);
    }
}
