using System.Numerics;
using System.Runtime.CompilerServices;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Simulation;

/// <summary>The slopes of a <see cref="FlowSystem"/> in every lane. A state or a slope is a row for each of its slots.</summary>
internal sealed class LaneSlopes
{
    private readonly FlowSystem _system;
    private readonly int _compartments;
    private readonly int[] _rated;
    private readonly RowTape _rates;
    private readonly RowTape? _triggers;
    private readonly int[][] _slotsOf;

    // The people in a contested compartment, and the rate at which each is taken.
    private readonly LaneRows _contest;

    // The side of each threshold that was last noted.
    private readonly LaneRows _sides;

    public LaneSlopes(FlowSystem system, int lanes)
    {
        var model = system.Values.Model;
        _system = system;
        _compartments = model.Compartments.Count;
        _rated = [.. Enumerable.Range(0, model.Flows.Count).Where(flow => model.Flows[flow].HasRate)];
        _rates = new RowTape(system.Values, [.. _rated.Select(flow => model.Flows[flow].Amount)], lanes);
        _triggers =
            model.Triggers.Count == 0 ? null : new RowTape(system.Values, [.. model.Triggers.Select(trigger => trigger.Next)], lanes);
        _slotsOf =
        [
            .. Enumerable.Range(0, system.GatheredSize).Select(slot => slot < _compartments ? system.SlotsOf[slot].ToArray() : [slot]),
        ];
        _contest = new LaneRows(2, lanes);
        _sides = new LaneRows(Math.Max(1, _rates.ThresholdRows.Length), lanes);
    }

    /// <summary>Whether a rate may jump between stops.</summary>
    public bool HasThresholds => _rates.ThresholdRows.Length > 0;

    /// <summary>Reads the schedules, and the walks and switches of a state.</summary>
    public void Prepare(double phase, LaneRows state, int lanes)
    {
        foreach (var tape in (ReadOnlySpan<RowTape?>)[_rates, _triggers])
        {
            if (tape is null)
                continue;
            Load(tape, state, [], lanes, stepwise: true);
            tape.Prepare(phase, lanes);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Find(LaneRows state, ReadOnlySpan<double> times, LaneRows slope, int lanes)
    {
        Load(_rates, state, times, lanes, stepwise: false);
        _rates.Run(lanes);
        slope.Cells.AsSpan().Clear();
        for (int place = 0; place < _rated.Length; place++)
            _rates.Rows[_rates.OutputRows[place]][..lanes].CopyTo(slope[_compartments + _rated[place]]);
        foreach (var (flow, slot, rate) in _system.StayExits)
            Move(state[slot][..lanes], rate, slope[slot], slope[_compartments + flow]);
        foreach (var (from, to, rate) in _system.StageSteps)
            Move(state[from][..lanes], rate, slope[from], slope[to]);
        foreach (var (total, slot, factor) in _system.Changes)
            VectorMath.AddMultiple(slope[slot], factor, slope[total][..lanes]);
        foreach (var contest in _system.Contests)
            Draw(contest, state, slope, lanes);
    }

    /// <summary>Remembers on which side of each threshold a lane's last slopes were found.</summary>
    public void NoteSides(int lane)
    {
        for (int threshold = 0; threshold < _rates.ThresholdRows.Length; threshold++)
            _sides[threshold, lane] = _rates.Rows[_rates.ThresholdRows[threshold], lane];
    }

    /// <summary>Marks with 1 each lane whose last slopes were found across a threshold from the side noted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MarkCrossings(Span<double> crosses, int lanes)
    {
        for (int threshold = 0; threshold < _rates.ThresholdRows.Length; threshold++)
        {
            var sides = _rates.Rows[_rates.ThresholdRows[threshold]];
            var noted = _sides[threshold];
            for (int lane = 0; lane < lanes; lane++)
                crosses[lane] = sides[lane] != noted[lane] ? 1 : crosses[lane];
        }
    }

    /// <summary>Marks each lane in which some trigger is due with 1, and the others with 0.</summary>
    public void FindDue(LaneRows state, ReadOnlySpan<double> times, Span<double> isDue, int lanes)
    {
        Load(_triggers!, state, times, lanes, stepwise: false);
        _triggers!.Run(lanes);
        isDue.Clear();
        foreach (var (index, trigger) in _system.Values.Model.Triggers.Index())
        {
            for (int lane = 0; lane < lanes; lane++)
                isDue[lane] = _triggers.Rows[_triggers.OutputRows[index], lane] != state[trigger.Slot, lane] ? 1 : isDue[lane];
        }
    }

    private static void Move(ReadOnlySpan<double> people, double rate, Span<double> from, Span<double> to)
    {
        VectorMath.AddMultiple(from, -rate, people);
        VectorMath.AddMultiple(to, rate, people);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Load(RowTape tape, LaneRows state, ReadOnlySpan<double> times, int lanes, bool stepwise)
    {
        foreach (var (node, row) in tape.Inputs)
        {
            if (stepwise != node is { Operation: Operation.State, B: (int)SlotKind.Stepwise })
                continue;
            if (node.Operation == Operation.Time)
                times[..lanes].CopyTo(tape.Rows[row]);
            else
                Gather(state, node.A, tape.Rows, row, lanes, isPeople: node.B == (int)SlotKind.People);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(LaneRows state, int slot, LaneRows into, int row, int lanes, bool isPeople)
    {
        Span<Vector<double>> sums = into.Vectors(row, lanes);
        Span<Vector<double>> first = state.Vectors(slot, lanes);
        var least = new Vector<double>(isPeople ? 0 : double.NegativeInfinity);
        for (int k = 0; k < sums.Length; k++)
            sums[k] = Vector.MaxNative(least, first[k]);
        foreach (int stage in _slotsOf[slot].AsSpan(1))
        {
            Span<Vector<double>> more = state.Vectors(stage, lanes);
            for (int k = 0; k < sums.Length; k++)
                sums[k] += Vector.MaxNative(least, more[k]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw(Contest contest, LaneRows state, LaneRows slope, int lanes)
    {
        Gather(state, contest.Compartment, _contest, 0, lanes, isPeople: true);
        _contest[1].Clear();
        foreach (var (total, count) in contest.Draws)
            VectorMath.AddMultiple(_contest[1], count, slope[total][..lanes]);
        Span<Vector<double>> people = _contest.Vectors(0, lanes);
        Span<Vector<double>> hazards = _contest.Vectors(1, lanes);
        for (int k = 0; k < people.Length; k++)
            hazards[k] = (hazards[k] / people[k]) & Vector.GreaterThan<double>(people[k], Vector<double>.Zero);
        foreach (int slot in contest.Slots)
        {
            Span<Vector<double>> held = state.Vectors(slot, lanes);
            Span<Vector<double>> slopes = slope.Vectors(slot, lanes);
            for (int k = 0; k < people.Length; k++)
                slopes[k] -= hazards[k] * Vector.MaxNative(held[k], Vector<double>.Zero);
        }
    }
}
