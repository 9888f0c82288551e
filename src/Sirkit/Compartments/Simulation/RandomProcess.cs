using System.Runtime.CompilerServices;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Simulation;

/// <summary>
/// Random runs side by side, one in each lane of some rows. This part starts them, moves whole people in campaigns and reorders them; an
/// engine takes them across each stretch. A thread restarts one process over and over.
/// </summary>
/// <param name="plan">What the runs share.</param>
/// <param name="lanes">The room for copies.</param>
/// <param name="ownRows">The rows that the engine needs after the plan's.</param>
internal abstract class RandomProcess(SimulationPlan plan, int lanes, int ownRows) : ModelProcess(plan.Timeline, plan.Horizon, plan.Step)
{
    private readonly int[] _compartmentsWithStays =
    [
        .. plan.Values.Stays.Select(stay => plan.Chain.Model.Flows[stay.Flow].From).Distinct(),
    ];

    private readonly TriggerWatch? _triggers = TriggerWatch.Of(plan.Values);
    private readonly Chances _chances = new(plan);
    private int[]? _keptRows;
    private double[]? _inherited;
    private double[]? _tested;

    /// <summary>For reading every copy at once: a row for each compartment, then each flow's total, and then as the plan says.</summary>
    public LaneRows Rows { get; } = new(plan.FreeRow + ownRows, lanes);

    public sealed override int Width => Chain.Model.Compartments.Count + Chain.Model.Flows.Count;

    protected SimulationPlan Plan => plan;

    protected JumpSystem Chain => plan.Chain;

    /// <summary>Null if the model has none.</summary>
    protected TriggerWatch? Triggers => _triggers;

    /// <summary>The lanes in use. Any beyond the copies repeat the first, to fill the last vector.</summary>
    protected int Used { get; private set; }

    // Those that carry a copy's state from one stretch to the next.
    private int[] KeptRows => _keptRows ??= [.. Enumerable.Range(0, plan.FreeRow + ownRows).Where(IsKept)];

    /// <summary>Starts afresh, with the random streams of the runs that are numbered from the first.</summary>
    public void Restart(long firstRun, int copies, StartingPoint? from, CancellationToken cancellationToken)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(copies, Rows.LaneCount);
        Used = LanesFor(copies);
        Array.Clear(Rows.Cells);
        Reset();
        if (from is null)
            FillFromPlan();
        else
            FillFrom(from, copies);
        Rows[Chain.Infected].CopyTo(Rows[plan.PeakRow]);
        StartStreamsAndStays(firstRun, copies, from?.Time ?? 0, _compartmentsWithStays);
        Begin(copies, from, cancellationToken);
    }

    /// <summary>
    /// Goes on from where a process of the same engine stands, with this one's values and new random streams. People keep their places in
    /// their stays, except in a compartment whose number of stages differs.
    /// </summary>
    /// <exception cref="InputException">One process has stays in stages, and the other times each person.</exception>
    public void TakeOver(RandomProcess source, long firstRun, CancellationToken cancellationToken)
    {
        if (Chain.Stages.Count > 0 != source.Chain.Stages.Count > 0)
        {
            throw new InputException(
                "Under `engine: gillespie`, a scenario cannot give a gamma stay a shape that is not whole if the fit's is, or the reverse. Use `engine: binomial`."
            );
        }

        Used = LanesFor(source.Copies);
        Array.Clear(Rows.Cells);
        Reset();
        for (int row = 0; row < Chain.FirstStage; row++)
            AddRow(row, source, row);
        int[] afresh = TakeOverStays(source, _compartmentsWithStays);
        StartStreamsAndStays(firstRun, source.Copies, source.Time, afresh);
        Begin(source.Copies, new StartingPoint(source.Time, []), cancellationToken);
    }

    public sealed override void Read(int copy, Span<double> state)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)copy, (uint)Copies, nameof(copy));
        int width = Width;
        for (int slot = 0; slot < width; slot++)
            state[slot] = Rows[slot, copy];
    }

    /// <summary>
    /// Gives some copies the whole states of copies in a process of the same layout, which may be this one if none is both given and taken.
    /// They keep their own random streams.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public virtual void Adopt(ReadOnlySpan<int> copies, RandomProcess source, ReadOnlySpan<int> sourceCopies)
    {
        foreach (int row in KeptRows)
            Rows.CopyCells(row, copies, source.Rows, sourceCopies);
    }

    protected virtual int LanesFor(int copies) => LaneRows.Padded(copies);

    /// <summary>Copies the places of people in the stays of some compartments, and returns those for which it cannot.</summary>
    protected virtual int[] TakeOverStays(RandomProcess source, int[] compartments)
    {
        int[] alike = Array.FindAll(compartments, compartment => RowsOfStays(compartment).Length == source.RowsOfStays(compartment).Length);
        foreach (var (row, sourceRow) in alike.SelectMany(compartment => RowsOfStays(compartment).Zip(source.RowsOfStays(compartment))))
            AddRow(row, source, sourceRow);
        return [.. compartments.Except(alike)];
    }

    protected void AddRow(int row, RandomProcess source, int sourceRow)
    {
        for (int lane = 0; lane < Used; lane++)
            Rows[row, lane] += source.Rows[sourceRow, lane < source.Copies ? lane : 0];
    }

    /// <summary>Forgets the runs before. The rows have just been cleared.</summary>
    protected virtual void Reset() { }

    /// <summary>Whether one of the engine's own rows carries nothing from one stretch to the next, and so need not be reordered.</summary>
    protected virtual bool IsScratch(int row) => false;

    /// <summary>Starts the stays of all who have been counted into some compartments of one copy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected virtual void StartPeople(int lane, double time, int[] compartments, ref RandomStream random)
    {
        foreach (int compartment in compartments)
        {
            long people = (long)Rows[compartment, lane];
            if (!Chain.IsWhole)
                EnterInShares(lane, compartment, Rows[compartment, lane]);
            else if (people > 0)
                Enter(lane, compartment, people, time, ref random);
        }
    }

    /// <summary>Starts the stays of people who have just been counted into a compartment that has them.</summary>
    protected virtual void Enter(int lane, int compartment, long people, double time, ref RandomStream random)
    {
        var entrances = Chain.Entrances[compartment].ToList();
        var counts = new long[entrances.Count];
        CountSampler.Multinomial(ref random, people, [.. entrances.Select(entrance => entrance.Share)], counts);
        foreach (var (entrance, count) in entrances.Zip(counts))
            Rows[entrance.Slot, lane] += count;
    }

    /// <summary>Ends the stays of people picked at random from a compartment that has them.</summary>
    protected virtual void Withdraw(int lane, int compartment, long people, ref RandomStream random) =>
        Take(lane, RowsOfStays(compartment), people, ref random);

    /// <summary>Takes people at random out of some rows.</summary>
    private void Take(int lane, int[] rows, long people, ref RandomStream random)
    {
        long[] held = [.. rows.Select(row => (long)Rows[row, lane])];
        var taken = CountSampler.WithoutReplacement(ref random, people, held);
        foreach (var (row, count) in rows.Zip(taken))
            Rows[row, lane] -= count;
    }

    protected override void FireTriggers(double phase)
    {
        _triggers!.SetPhase(phase);
        for (int lane = 0; lane < Used; lane++)
            FireTriggersIn(lane, Time);
    }

    /// <summary>Fires one copy's triggers until none is due.</summary>
    protected void FireTriggersIn(int lane, double time)
    {
        int round = 0;
        while (_triggers!.Due(time, StateToTest(lane), round++) is { } due)
            Apply(due, lane);
    }

    protected sealed override void Apply(Intervention intervention)
    {
        for (int lane = 0; lane < Used; lane++)
            Apply(intervention, lane);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Inherit(ReadOnlySpan<int> ancestors)
    {
        var inherited = (_inherited ??= new double[Rows.LaneCount]).AsSpan(0, Used);
        foreach (int row in KeptRows)
        {
            var cells = Rows[row];
            for (int copy = 0; copy < ancestors.Length; copy++)
                inherited[copy] = cells[ancestors[copy]];
            inherited[ancestors.Length..].Fill(inherited[0]);
            inherited.CopyTo(cells);
        }
    }

    protected sealed override double NextWalk() => _chances.NextWalk(Time);

    protected sealed override void TakeWalks() => _chances.TakeWalks(Rows, Used, Time);

    protected void DrawNoises(double length) => _chances.DrawNoises(Rows, Used, length);

    /// <summary>The rows that hold the people of a compartment with stays.</summary>
    protected virtual int[] RowsOfStays(int compartment) => [.. Chain.Stages[compartment]];

    /// <summary>As <see cref="Enter"/>, for an engine that moves fractions of people.</summary>
    protected virtual void EnterInShares(int lane, int compartment, double people) =>
        throw new NotSupportedException("This engine moves whole people.");

    /// <summary>Takes a number that need not be whole from every point of a compartment's stays alike.</summary>
    protected void WithdrawInShares(int lane, int compartment, double people)
    {
        int[] rows = RowsOfStays(compartment);
        double held = rows.Sum(row => Rows[row, lane]);
        foreach (int row in rows)
            Rows[row, lane] *= held > people ? 1 - people / held : 0;
    }

    private bool IsKept(int row)
    {
        if (row >= plan.FreeRow)
            return !IsScratch(row);
        return row < (plan.KeepsPeaks ? plan.StreamRow : plan.PeakRow);
    }

    private void FillFromPlan()
    {
        for (int slot = 0; slot < plan.Start.Length; slot++)
            Rows[slot].Fill(plan.Start[slot]);
    }

    private void FillFrom(StartingPoint from, int copies)
    {
        from.Check(Chain.Model, copies);
        for (int lane = 0; lane < Used; lane++)
        {
            double[] state = Chain.StartFrom(from.StateOf(lane < copies ? lane : 0));
            for (int slot = 0; slot < state.Length; slot++)
                Rows[slot, lane] = state[slot];
        }
        Rows[plan.PeakTimeRow].Fill(from.Time);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StartStreamsAndStays(long firstRun, int copies, double time, int[] compartments)
    {
        for (int lane = 0; lane < Used; lane++)
        {
            var random = new RandomStream(plan.Seed, firstRun + (lane < copies ? lane : 0));
            StartPeople(lane, time, compartments, ref random);
            Rows.SetStream(plan.StreamRow, lane, random);
        }
    }

    // Only the slots that the triggers read are filled in.
    private double[] StateToTest(int lane)
    {
        _tested ??= new double[Width];
        foreach (int slot in _triggers!.Slots)
            _tested[slot] = Rows[slot, lane];
        return _tested;
    }

    private void Apply(Intervention intervention, int lane)
    {
        var random = Rows.GetStream(plan.StreamRow, lane);
        double[] state = Rows.Column(lane, Chain.FirstStage);
        var effects = intervention.On(state);
        if (Chain.IsWhole)
        {
            var moves = DrawMoves(effects.Moves, intervention.Time, ref random);
            Move(lane, WholeMoves.Capped(Chain.Model, moves, state), intervention.Time, ref random);
        }
        else
        {
            MoveInShares(lane, effects);
        }
        foreach (var (slot, value) in effects.Settings)
            Rows[slot, lane] = value;
        NotePeak(lane, intervention.Time);
        Rows.SetStream(plan.StreamRow, lane, random);
    }

    private (int Flow, long Moved)[] DrawMoves(List<(int Flow, double Moved)> wanted, double time, ref RandomStream random)
    {
        foreach (var (flow, moved) in wanted)
        {
            if (moved > JumpSystem.MostPeople)
                throw RunFault.Explosion(Chain.Model, flow, time);
        }
        List<(int Flow, long Moved)> moves = [];
        foreach (var group in WholeMoves.Together(Chain.Model, wanted))
            moves.AddRange(WholeMoves.Rounded(group, random.NextUniform()).Where(move => move.Moved > 0));
        return [.. moves];
    }

    /// <summary>Makes an intervention's moves in one copy. Everyone leaves before anyone arrives, so that nobody is moved twice.</summary>
    protected virtual void Move(int lane, (int Flow, long Moved)[] moves, double time, ref RandomStream random)
    {
        var flows = Chain.Model.Flows;
        foreach (var (flow, moved) in moves)
        {
            foreach (var (source, count) in flows[flow].Sources.Where(source => HasStays(source.Compartment)))
                Withdraw(lane, source, (long)count * moved, ref random);
        }
        foreach (var (flow, moved) in moves)
        {
            foreach (var (slot, by) in Chain.Changes(flow))
                Rows[slot, lane] += (double)by * moved;
            foreach (var (target, count) in flows[flow].Targets.Where(target => HasStays(target.Compartment)))
                Enter(lane, target, (long)count * moved, time, ref random);
        }
    }

    private void MoveInShares(int lane, Effects effects)
    {
        var model = Chain.Model;
        foreach (var (compartment, taken) in effects.Takings(model))
        {
            if (HasStays(compartment))
                WithdrawInShares(lane, compartment, taken);
            Rows[compartment, lane] = Math.Max(0, Rows[compartment, lane] - taken);
        }
        foreach (var (flow, moved) in effects.Moves)
        {
            Rows[model.Compartments.Count + flow, lane] += moved;
            foreach (var (target, count) in model.Flows[flow].Targets)
            {
                Rows[target, lane] += count * moved;
                if (HasStays(target))
                    EnterInShares(lane, target, count * moved);
            }
        }
        Rows[Chain.Infected, lane] = Outputs.InfectedPeople(model).Sum(slot => Rows[slot, lane]);
    }

    protected void NotePeak(int lane, double time)
    {
        if (Rows[Chain.Infected, lane] > Rows[plan.PeakRow, lane])
        {
            Rows[plan.PeakRow, lane] = Rows[Chain.Infected, lane];
            Rows[plan.PeakTimeRow, lane] = time;
        }
    }

    private bool HasStays(int compartment) => _compartmentsWithStays.Contains(compartment);
}
