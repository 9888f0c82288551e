using System.Runtime.CompilerServices;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;
using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Calibration;

/// <summary>
/// A model together with its forward sensitivities. The state is that of a <see cref="FlowSystem"/>, and then a row of derivatives for each
/// of its slots. No unknown here may enter a stay or a stop's time. One thread uses it over and over.
/// </summary>
internal sealed class SensitivitySystem : FlowEquations
{
    private readonly CheckedModel _model;
    private readonly TangentTape _tape;
    private readonly TangentTape _campaigns;
    private readonly int _compartments;
    private readonly bool[] _isTotalRead;
    private readonly double[] _gathered;
    private readonly (int Flow, int Node, int From, int To)[] _rated;
    private FlowSystem _flows;

    public SensitivitySystem(ModelValues values, int[] unknowns, int width)
    {
        var model = values.Model;
        _model = model;
        Width = width;
        _compartments = model.Compartments.Count;
        _isTotalRead = FindTotalsRead(model);
        _flows = new FlowSystem(values, staged: true);

        RowOfSlot = new int[_flows.Size];
        int rowNumbers = PlaceRows();
        Size = _flows.Size + rowNumbers;
        _gathered = _flows.Size == FirstRow ? [] : new double[FirstRow + rowNumbers];
        _rated =
        [
            .. model
                .Flows.Index()
                .Where(flow => flow.Item.Kind == FlowKind.Rate)
                .Select(flow => (flow.Index, flow.Item.Amount, flow.Item.From, flow.Item.To)),
        ];

        int[] Amounts(FlowKind kind) => [.. model.Flows.Where(flow => flow.Kind == kind).Select(flow => flow.Amount)];
        int[] ratesAndStarts = [.. Amounts(FlowKind.Rate), .. model.Compartments.Select(compartment => compartment.Initial)];
        _tape = new TangentTape(model.Graph, ratesAndStarts, unknowns, width, RowOfSlot);
        _campaigns = new TangentTape(model.Graph, Amounts(FlowKind.Campaign), unknowns, width, RowOfSlot);
    }

    /// <summary>Where each slot's row starts among the rows. A total that nothing reads has none.</summary>
    public int[] RowOfSlot { get; }

    public int Width { get; }

    /// <summary>Where the rows start, in a gathered state.</summary>
    public int FirstRow => _compartments + _model.Flows.Count;

    public override int Size { get; }

    public override int GatheredSize => _gathered.Length == 0 ? Size : _gathered.Length;

    public int[] Seeds => _flows.Seeds();

    /// <summary>Takes new values, and returns the state at time 0 before any campaign.</summary>
    public double[] Start(ModelValues values, double[] slopes)
    {
        if (values.Stays.Count > 0)
            _flows = new FlowSystem(values, staged: true);
        _tape.SetValues(values, slopes);
        _campaigns.SetValues(values, slopes);
        var state = new double[Size];
        foreach (var (slot, compartment) in _model.Compartments.Index())
            Arrive(state, slot, values.Nodes[compartment.Initial], _tape[compartment.Initial]);
        return state;
    }

    public override void SetPhase(double phase) => _tape.SetPhase(phase);

    public override double[] Gather(double[] state)
    {
        if (_gathered.Length == 0)
            return state;
        Array.Clear(_gathered);
        for (int slot = 0; slot < _flows.Size; slot++)
        {
            int owner = slot < FirstRow ? slot : _flows.Owners[slot];
            _gathered[owner] += state[slot];
            if (RowOfSlot[owner] >= 0)
                VectorMath.AddMultiple(_gathered.AsSpan(FirstRow + RowOfSlot[owner]), 1, Row(state, slot));
        }
        return _gathered;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Derivative(double time, double[] state, double[] slope)
    {
        _tape.Run(time, Gather(state), FirstRow);
        Array.Clear(slope);
        foreach (var (flow, node, from, to) in _rated)
            Move(slope, flow, from, to, _tape.Registers[node], 1, _tape[node]);
        foreach (var (flow, slot, rate) in _flows.StayExits)
            Move(slope, flow, slot, _model.Flows[flow].To, rate * state[slot], rate, Row(state, slot));
        foreach (var (from, to, rate) in _flows.StageSteps)
        {
            Add(slope, from, -rate * state[from], -rate, Row(state, from));
            Add(slope, to, rate * state[from], rate, Row(state, from));
        }
    }

    /// <summary>One step of the difference equations, for a model without stays. A flow moves h r g(x), where x = h Σr/n and g = (1 - e^-x)/x.</summary>
    public void Step(double[] state, double time, double length)
    {
        _tape.Run(time, state, FirstRow);
        double[] before = [.. state];
        double[] totals = new double[Size];
        double[] moved = new double[Width];
        foreach (var (_, node, from, _) in _rated)
        {
            if (from != Flow.Outside)
                Add(totals, from, _tape.Registers[node], 1, _tape[node]);
        }
        foreach (var (flow, node, from, to) in _rated)
        {
            double rate = _tape.Registers[node];
            if (from == Flow.Outside)
            {
                Move(state, flow, from, to, length * rate, length, _tape[node]);
                continue;
            }
            double share = DifferentiateExit(node, from, before, totals, length, moved);
            Move(state, flow, from, to, length * rate * share, length, moved);
        }
    }

    public override void Apply(Intervention intervention, double[] state)
    {
        double[] before = [.. state];
        double[] held = [.. Gather(state)];
        _campaigns.SetPhase(intervention.Time);
        _campaigns.Run(intervention.Time, held, FirstRow);
        foreach (int index in intervention.Flows)
        {
            var flow = _model.Flows[index];
            double moved = _campaigns.Registers[flow.Amount];
            bool hasStages = flow.From != Flow.Outside && _flows.SlotsOf[flow.From].Count() > 1 && held[flow.From] > 0;
            Move(state, index, hasStages ? Flow.Outside : flow.From, flow.To, moved, 1, _campaigns[flow.Amount]);
            if (hasStages)
                TakeFromStages(state, flow, before, held);
        }
    }

    public override bool TryFusedStep(double time, double length, OdeStep step, double[] sixthState, double[] sixthSlope) => false;

    public override void Jacobian(double time, double[] state, List<(int Row, int Column, double Value)> entries) =>
        throw new NotSupportedException("A stiff model is differentiated by differences.");

    private static bool[] FindTotalsRead(CheckedModel model)
    {
        var isRead = new bool[model.Flows.Count];
        for (int number = 0; number < model.Graph.Count; number++)
        {
            var node = model.Graph[number];
            if (node.Operation == Operation.New)
                isRead[node.A] = true;
            else if (node.Operation == Operation.State && node.A >= model.Compartments.Count)
                isRead[node.A - model.Compartments.Count] = true;
        }
        return isRead;
    }

    // g(x): the share of h r that a step moves.
    private static double Share(double x) => x > 0 ? -LogMath.ExpM1(-x) / x : 1;

    // Fills in RowOfSlot, and returns the numbers in all the rows.
    private int PlaceRows()
    {
        int next = 0;
        for (int slot = 0; slot < RowOfSlot.Length; slot++)
        {
            bool hasRow = _flows.Owners[slot] != Flow.Outside || _isTotalRead[slot - _compartments];
            RowOfSlot[slot] = hasRow ? next : -1;
            if (hasRow)
                next += Width;
        }
        return next;
    }

    // Writes the derivatives of r g(x) for a flow out of a compartment, and returns g(x).
    private double DifferentiateExit(int node, int from, double[] before, double[] totals, double length, double[] derivatives)
    {
        double rate = _tape.Registers[node];
        double people = before[from];
        double x = people > 0 ? length * totals[from] / people : 0;
        double share = Share(x);
        double shareSlope = x > 1e-5 ? (Math.Exp(-x) - share) / x : -0.5;
        Span<double> rateRow = _tape[node];
        Span<double> peopleRow = Row(before, from);
        Span<double> totalRow = Row(totals, from);
        for (int column = 0; column < Width; column++)
        {
            double more = peopleRow[column];
            double faster = length * totalRow[column];
            if (people > 0)
            {
                derivatives[column] = share * rateRow[column] + rate * shareSlope * (faster - x * more) / people;
            }
            else
            {
                // The few who might be put into an empty compartment have an x of their own.
                derivatives[column] = rateRow[column] * Share(more == 0 ? 0 : faster / more);
            }
        }
        return share;
    }

    // Each stage loses the same share of its people.
    private void TakeFromStages(double[] state, Flow campaign, double[] before, double[] held)
    {
        double people = held[campaign.From];
        double share = _campaigns.Registers[campaign.Amount] / people;
        var peopleRow = held.AsSpan(FirstRow + RowOfSlot[campaign.From], Width);
        double[] shareRow = new double[Width];
        VectorMath.Combine(shareRow, 1 / people, _campaigns[campaign.Amount], -share / people, peopleRow);
        foreach (int slot in _flows.SlotsOf[campaign.From])
        {
            Add(state, slot, -share * before[slot], -share, Row(before, slot));
            Add(state, slot, 0, -before[slot], shareRow);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> Row(double[] state, int slot) => state.AsSpan(RowOfSlot.Length + RowOfSlot[slot], Width);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(double[] state, int slot, double value, double factor, ReadOnlySpan<double> row)
    {
        state[slot] += value;
        VectorMath.AddMultiple(Row(state, slot), factor, row);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move(double[] state, int flow, int fromSlot, int to, double value, double factor, ReadOnlySpan<double> row)
    {
        if (_isTotalRead[flow])
            Add(state, _compartments + flow, value, factor, row);
        if (fromSlot != Flow.Outside)
            Add(state, fromSlot, -value, -factor, row);
        if (to != Flow.Outside)
            Arrive(state, to, value, row, factor);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Arrive(double[] state, int compartment, double value, ReadOnlySpan<double> row, double factor = 1)
    {
        foreach (var (slot, share) in _flows.Entrances[compartment])
            Add(state, slot, share * value, share * factor, row);
    }
}
