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
internal sealed class SensitivitySystem : OdeSystem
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
        var model = _model = values.Model;
        Width = width;
        _compartments = model.Compartments.Count;
        int[] Amounts(FlowKind kind) => [.. model.Flows.Where(flow => flow.Kind == kind).Select(flow => flow.Amount)];
        _isTotalRead = new bool[model.Flows.Count];
        for (int node = 0; node < model.Graph.Count; node++)
        {
            if (
                model.Graph[node] is { Operation: Operation.New or Operation.State } read
                && read.A - (read.Operation == Operation.New ? 0 : _compartments) is >= 0 and var flow
            )
            {
                _isTotalRead[flow] = true;
            }
        }
        _flows = new FlowSystem(values, staged: values.IsStaged);
        int next = 0;
        RowOfSlot =
        [
            .. Enumerable
                .Range(0, _flows.Size)
                .Select(slot => _flows.Owners[slot] != Flow.Outside || _isTotalRead[slot - _compartments] ? (next += width) - width : -1),
        ];
        (Size, _gathered) = (_flows.Size + next, _flows.Size == FirstRow ? [] : new double[FirstRow + next]);
        _rated =
        [
            .. model
                .Flows.Index()
                .Where(flow => flow.Item.Kind == FlowKind.Rate)
                .Select(flow => (flow.Index, flow.Item.Amount, flow.Item.From, flow.Item.To)),
        ];
        _tape = new TangentTape(
            model.Graph,
            [.. Amounts(FlowKind.Rate), .. model.Compartments.Select(compartment => compartment.Initial)],
            unknowns,
            width,
            RowOfSlot
        );
        _campaigns = new TangentTape(model.Graph, Amounts(FlowKind.Campaign), unknowns, width, RowOfSlot);
    }

    /// <summary>Where each slot's row starts among the rows. A total that nothing reads has none.</summary>
    public int[] RowOfSlot { get; }

    public int Width { get; }

    /// <summary>Where the rows start, in a gathered state.</summary>
    public int FirstRow => _compartments + _model.Flows.Count;

    public override int Size { get; }

    public int[] Seeds => _flows.Seeds();

    /// <summary>Takes new values, and returns the state at time 0 before any campaign.</summary>
    public double[] Start(ModelValues values, double[] slopes)
    {
        _flows = values.Stays.Count > 0 ? new FlowSystem(values, staged: true) : _flows;
        _tape.SetValues(values, slopes);
        _campaigns.SetValues(values, slopes);
        var state = new double[Size];
        foreach (var (slot, compartment) in _model.Compartments.Index())
            Arrive(state, slot, values.Nodes[compartment.Initial], _tape[compartment.Initial]);
        return state;
    }

    public void SetPhase(double phase) => _tape.SetPhase(phase);

    /// <summary>The compartments and totals with their rows. The result may be the state itself, and is good until the next call.</summary>
    public double[] Gather(double[] state)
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
        foreach (var (_, node, from, _) in _rated.Where(flow => flow.From != Flow.Outside))
            Add(totals, from, _tape.Registers[node], 1, _tape[node]);
        foreach (var (flow, node, from, to) in _rated)
        {
            double rate = _tape.Registers[node];
            double people = from == Flow.Outside ? 0 : before[from];
            double x = people > 0 ? length * totals[from] / people : 0;
            double share = Share(x);
            double bend = x > 1e-5 ? (Math.Exp(-x) - share) / x : -0.5;
            var rates = _tape[node];
            for (int column = 0; column < Width; column++)
            {
                (double more, double faster) =
                    from == Flow.Outside ? (0, 0) : (Row(before, from)[column], length * Row(totals, from)[column]);

                // The few who might be put into an empty compartment have an x of their own.
                moved[column] =
                    people > 0
                        ? share * rates[column] + rate * bend * (faster - x * more) / people
                        : rates[column] * Share(more == 0 ? 0 : faster / more);
            }
            Move(state, flow, from, to, length * rate * share, length, moved);
        }

        static double Share(double x) => x > 0 ? -LogMath.ExpM1(-x) / x : 1;
    }

    /// <summary>As in <see cref="OdeRun"/>, people are taken from every stage alike.</summary>
    public void RunCampaigns(double[] state, Timeline timeline, double time)
    {
        if (!timeline.HasCampaign(time))
            return;
        double[] before = [.. state];
        double[] held = [.. Gather(state)];
        double[] share = new double[Width];
        _campaigns.SetPhase(time);
        _campaigns.Run(time, held, FirstRow);
        foreach (int index in timeline.CampaignsAt(time))
        {
            var flow = _model.Flows[index];
            double moved = _campaigns.Registers[flow.Amount];
            bool hasStages = flow.From != Flow.Outside && _flows.SlotsOf[flow.From].Count() > 1 && held[flow.From] > 0;
            Move(state, index, hasStages ? Flow.Outside : flow.From, flow.To, moved, 1, _campaigns[flow.Amount]);
            if (!hasStages)
                continue;
            double taken = moved / held[flow.From];
            VectorMath.Combine(
                share,
                1 / held[flow.From],
                _campaigns[flow.Amount],
                -taken / held[flow.From],
                held.AsSpan(FirstRow + RowOfSlot[flow.From], Width)
            );
            foreach (int slot in _flows.SlotsOf[flow.From])
            {
                Add(state, slot, -taken * before[slot], -taken, Row(before, slot));
                Add(state, slot, 0, -before[slot], share);
            }
        }
    }

    public override bool TryFusedStep(double time, double length, OdeStep step, double[] sixthState, double[] sixthSlope) => false;

    public override void Jacobian(double time, double[] state, List<(int Row, int Column, double Value)> entries) =>
        throw new NotSupportedException("A stiff model is differentiated by differences.");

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
