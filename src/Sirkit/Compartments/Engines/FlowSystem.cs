using System.Runtime.CompilerServices;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines.Thresholds;
using Sirkit.Compartments.Language;
using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Engines;

/// <summary>
/// A model as differential equations. The state holds the compartments, then each flow's total, then any further stages of stays; a
/// compartment with stays uses its own slot for its first stage. The slope at a flow's slot is that flow's rate.
/// </summary>
internal sealed class FlowSystem : FlowEquations
{
    // Competing rates tie every stage of a compartment to every other, and sliding may tie every slot.
    private const int MostTiedSlots = 150;

    private readonly CompiledModel _compiled;
    private readonly double[] _registers;
    private readonly double[] _gathered;
    private readonly int _compartments;
    private readonly bool _staged;
    private readonly int[] _unrated;
    private readonly ChangeRuns? _changeRuns;
    private readonly List<Slope> _slopes = [];
    private double[]? _zeros;

    /// <param name="values">The model.</param>
    /// <param name="staged">
    /// Whether stays have their true laws. If not, each has one stage, which keeps the mean time in the compartment whatever its law.
    /// </param>
    /// <param name="holdsThresholds">Whether its thresholds turn only when an <see cref="OdeRun"/> turns them, as a solver needs.</param>
    public FlowSystem(ModelValues values, bool staged, bool holdsThresholds = false)
    {
        var model = values.Model;
        Values = values;
        _staged = staged;
        _registers = [.. values.Nodes];
        _compartments = model.Compartments.Count;
        _gathered = new double[_compartments + model.Flows.Count];
        if (holdsThresholds && model.Thresholds.Count > 0 && values.Compiled.Thresholds.Surfaces.Length > 0)
            Held = new HeldRates(this, _registers);
        _compiled = Held is null ? values.Compiled : values.Compiled.Held;

        var layout = new StageLayout(values, staged);
        Owners = [.. layout.Owners];
        Entrances = layout.Entrances;
        StageSteps = [.. layout.StageSteps];
        StayExits = [.. layout.StayExits];
        DelayLines = [.. layout.DelayLines];
        _unrated = values.Compiled.Unrated;
        Changes = ListChanges();
        _changeRuns = ChangeRuns.Of(Changes);
        bool readsOnlyCompartments = Size == _gathered.Length && Held is null && !_compiled.UsesTotals;
        InputSize = _changeRuns is not null && readsOnlyCompartments ? _compartments : Size;
        Contests = values.Stays.Count == 0 ? [] : ListContests();
    }

    public ModelValues Values { get; }

    public override int Size => Owners.Length;

    public override int InputSize { get; }

    public override int GatheredSize => _gathered.Length;

    public override bool SuitsImplicit =>
        DelayLines.Length == 0
        && (Held?.IsMixing != true || Size <= MostTiedSlots)
        && Array.TrueForAll(Contests, each => each.Slots.Length <= MostTiedSlots);

    /// <summary>The compartment of each slot, or <see cref="Flow.Outside"/> for a flow's total or a delay line's bookkeeping.</summary>
    public int[] Owners { get; }

    /// <summary>For each compartment, the slots that its entrants are shared among.</summary>
    public List<(int Slot, double Share)>[] Entrances { get; }

    public (int From, int To, double Rate)[] StageSteps { get; }

    public (int Flow, int Slot, double Rate)[] StayExits { get; }

    public DelayLine[] DelayLines { get; }

    /// <summary>As <see cref="ChangesOf"/>, by the slot of each flow's total.</summary>
    public (int Total, int Slot, double Factor)[] Changes { get; }

    public Contest[] Contests { get; }

    /// <summary>Null unless it holds thresholds.</summary>
    public HeldRates? Held { get; }

    /// <summary>Flows that analysis has switched off.</summary>
    public int[] Muted { get; set; } = [];

    /// <summary>A time that analysis holds still.</summary>
    public double? FrozenTime { get; set; }

    public double Phase { get; private set; }

    public ILookup<int, int> SlotsOf => field ??= Enumerable.Range(0, Size).ToLookup(slot => Owners[slot]);

    /// <summary>
    /// What one move along each flow does to the slots. It leaves out the stages that people leave a stay from, whether at its end or not.
    /// </summary>
    public ILookup<int, (int Slot, double Factor)> ChangesOf =>
        field ??= Changes.ToLookup(change => change.Total - _compartments, change => (change.Slot, change.Factor));

    /// <summary>The same equations for a solver, in the same phase.</summary>
    public FlowSystem WithThresholdsHeld()
    {
        if (!Values.Compiled.HasThresholds)
            return this;
        var held = new FlowSystem(Values, _staged, holdsThresholds: true) { Muted = Muted, FrozenTime = FrozenTime };
        held.SetPhase(Phase);
        return held;
    }

    /// <summary>The slots from which everything could grow again: the infected, or if the model names none, all the people.</summary>
    public int[] Seeds()
    {
        var compartments = Values.Model.Compartments;
        bool all = !Values.Model.HasInfected;
        bool IsSeed(int owner) => owner != Flow.Outside && (all ? compartments[owner].HoldsPeople : compartments[owner].IsInfected);
        return [.. Enumerable.Range(0, Size).Where(slot => IsSeed(Owners[slot]))];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsMuted(int flow) => Muted.Length > 0 && Muted.Contains(flow);

    public override void SetPhase(double phase)
    {
        Phase = phase;
        _compiled.Rates.SetPhase(_registers, phase);
        Held?.SetPhase(phase);
    }

    /// <summary>The equations of the present phase for Taylor's method; null if they do not suit it.</summary>
    public RationalSystem? AsRational() => DelayLines.Length > 0 ? null : RationalForm.Of(this, _registers);

    /// <summary>The state in which these people have all just entered their compartments, and nothing has flowed.</summary>
    public double[] Spread(ReadOnlySpan<double> compartments)
    {
        var state = new double[Size];
        for (int compartment = 0; compartment < _compartments; compartment++)
        {
            foreach (var (slot, share) in Entrances[compartment])
                state[slot] = share * compartments[compartment];
        }
        return state;
    }

    /// <summary>As <see cref="Spread"/>, from the compartments and then the flows' totals.</summary>
    public double[] SpreadWithTotals(double[] gathered)
    {
        double[] state = Spread(gathered);
        gathered.AsSpan(_compartments).CopyTo(state.AsSpan(_compartments));
        return state;
    }

    public override void Apply(Intervention intervention, double[] state)
    {
        double[] held = [.. Gather(state)];
        var effects = intervention.On(held);
        foreach (var (compartment, taken) in effects.Takings(Values.Model).Where(taking => taking.Value > 0))
        {
            double share = Math.Min(1, taken / held[compartment]);
            foreach (int slot in SlotsOf[compartment])
                state[slot] -= state[slot] / held[compartment] * Math.Min(taken, held[compartment]);
            Array.Find(DelayLines, line => line.Compartment == compartment)?.Keep(1 - share);
        }
        foreach (var (flow, moved) in effects.Moves)
            Deliver(flow, moved, state);
        effects.SetIn(state);
    }

    /// <summary>Puts people who have left by a flow at one instant into its targets.</summary>
    public void Deliver(int flow, double moved, double[] state)
    {
        state[_compartments + flow] += moved;
        foreach (var (compartment, count) in Values.Model.Flows[flow].Targets)
        {
            foreach (var (slot, share) in Entrances[compartment])
            {
                state[slot] += share * count * moved;
                Array.Find(DelayLines, line => line.Slot == slot)?.Receive(share * count * moved);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public override double[] Gather(double[] state) => state.Length == _gathered.Length ? state : GatherStages(state);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Derivative(double time, double[] state, double[] slope)
    {
        int compartments = _compartments;
        slope.AsSpan(0, compartments).Clear();
        if (_unrated.Length > 0)
            SetOtherRates(time, state, slope);
        if (Held is { } held)
            held.Evaluate(FrozenTime ?? time, Gather(state), slope);
        else
            _compiled.Evaluate(_registers, FrozenTime ?? time, Gather(state), slope);
        foreach (int flow in Muted)
            slope[compartments + flow] = 0;
        if (Contests.Length > 0 && !_staged)
            SetContestedExits(state, slope);
        _changeRuns?.AddTo(slope);
        foreach (var (total, slot, factor) in _changeRuns is null ? Changes : [])
            slope[slot] += factor * slope[total];
        foreach (var line in DelayLines)
            slope[line.EnteredSlot] += slope[line.Slot];
        foreach (var contest in Contests)
            contest.Draw(state, slope);
    }

    // The check is only for a gross fault, so it counts for a hundredth.
    public override void Audit(OdeStep step, double from, double to)
    {
        foreach (var line in DelayLines)
            step.Error[line.Slot] = Math.Abs(step.Error[line.Slot]) + 0.01 * Math.Abs(line.Missed(step, from, to));
    }

    public override bool TryFusedStep(double time, double length, OdeStep step, double[] sixthState, double[] sixthSlope)
    {
        if (_compiled.FusedStep is not { } fused || Muted.Length > 0 || FrozenTime is not null || Held is not null)
            return false;
        fused(_registers, time, length, step, sixthState, sixthSlope);
        return true;
    }

    /// <summary>The derivatives of every flow's rate with respect to the slots of this system. The list is good until the next call.</summary>
    public List<Slope> Slopes(double time, double[] state)
    {
        _slopes.Clear();
        _compiled.Rates.Run(_registers, FrozenTime ?? time, Gather(state));
        Values.Compiled.Derivatives.AddSlopes(_registers, _zeros ??= new double[_registers.Length], _slopes);
        if (Size > _gathered.Length)
            RepeatSlopesForStages();
        _slopes.AddRange(StayExits.Select(exit => new Slope(exit.Flow, exit.Slot, exit.Rate)));
        HashSet<int> muted = [.. Muted];
        _slopes.RemoveAll(slope => muted.Contains(slope.Flow) || (slope.Slot == Slope.Time && FrozenTime is not null));
        return _slopes;
    }

    public override void Jacobian(double time, double[] state, List<(int Row, int Column, double Value)> entries)
    {
        if (Held?.IsMixing == true)
        {
            JacobianByDifferences(time, state, entries);
            return;
        }
        var flows = Values.Model.Flows;
        double[] rates = Contests.Length > 0 ? new double[Size] : [];
        if (Contests.Length > 0)
            Derivative(time, state, rates);
        var slopes = Slopes(time, state);
        foreach (var (flow, column, plain) in slopes)
        {
            bool isStay = flows[flow].Kind == FlowKind.Stay;
            double value = isStay && !_staged ? ExitRate(flow, state, rates) : plain;
            entries.Add((_compartments + flow, column, value));
            if (isStay)
                entries.Add((column, column, -value));
            foreach (var (slot, factor) in ChangesOf[flow])
                entries.Add((slot, column, factor * value));
        }
        foreach (var (from, to, rate) in StageSteps)
            entries.AddRange((from, from, -rate), (to, from, rate));
        if (Contests.Length > 0)
            AddContestsToJacobian(state, rates, slopes.ToLookup(slope => _compartments + slope.Flow), entries);
    }

    private void AddContestsToJacobian(double[] state, double[] rates, ILookup<int, Slope> slopesOf, List<(int, int, double)> entries)
    {
        foreach (var contest in Contests)
        {
            var terms = contest.Draws.SelectMany(
                draw => slopesOf[draw.Total],
                (draw, slope) => (slope.Slot, Value: draw.Count * slope.Value)
            );
            var sums = terms.AggregateBy(term => term.Slot, 0.0, (sum, term) => sum + term.Value);
            contest.AddJacobian(state, contest.Outflow(rates), sums.ToDictionary(), entries);
        }
    }

    private (int Total, int Slot, double Factor)[] ListChanges()
    {
        var flows = Values.Model.Flows;
        bool[] isContested = Values.Compiled.IsContested;
        List<(int, int, double)> changes = new(2 * flows.Count);
        for (int flow = 0; flow < flows.Count; flow++)
        {
            foreach (var (compartment, count) in flows[flow].Sources)
            {
                if (flows[flow].HasRate && !isContested[compartment])
                    changes.Add((_compartments + flow, compartment, -count));
            }
        }
        for (int flow = 0; flow < flows.Count; flow++)
        {
            foreach (var (compartment, count) in flows[flow].Targets)
            {
                foreach (var (slot, share) in Entrances[compartment])
                    changes.Add((_compartments + flow, slot, count * share));
            }
        }
        return [.. changes];
    }

    private Contest[] ListContests()
    {
        bool[] isContested = Values.Compiled.IsContested;
        if (!isContested.Contains(true))
            return [];
        var draws = Values
            .Model.Flows.Index()
            .Where(flow => flow.Item.HasRate)
            .SelectMany(flow => flow.Item.Sources, (flow, source) => (source.Compartment, Draw: (_compartments + flow.Index, source.Count)))
            .Where(each => isContested[each.Compartment])
            .GroupBy(each => each.Compartment, each => each.Draw);
        Contest ContestOf(IGrouping<int, (int, double)> own) =>
            new(own.Key, [.. SlotsOf[own.Key]], Entrances[own.Key], [.. own], Array.Find(DelayLines, line => line.Compartment == own.Key));
        return [.. draws.Select(ContestOf)];
    }

    // A rate depends on every stage of a compartment as it does on the first.
    private void RepeatSlopesForStages()
    {
        for (int index = _slopes.Count - 1; index >= 0; index--)
        {
            var slope = _slopes[index];
            if (slope.Slot >= 0 && slope.Slot < _compartments)
                _slopes.AddRange(SlotsOf[slope.Slot].Skip(1).Select(slot => slope with { Slot = slot }));
        }
    }

    private double[] GatherStages(double[] state)
    {
        Array.Copy(state, _gathered, _gathered.Length);
        for (int slot = _gathered.Length; slot < state.Length; slot++)
        {
            if (Owners[slot] != Flow.Outside)
                _gathered[Owners[slot]] += state[slot];
        }
        return _gathered;
    }

    // The rates of stays and campaigns, and the moves out of each stage. A line's entrants are later found from its people's slope.
    private void SetOtherRates(double time, double[] state, double[] slope)
    {
        slope.AsSpan(_gathered.Length).Clear();
        foreach (int flow in _unrated)
            slope[_compartments + flow] = 0;
        foreach (var (flow, slot, rate) in StayExits)
        {
            double leaving = IsMuted(flow) ? 0 : rate * Tape.NotNegative(state[slot]);
            slope[_compartments + flow] += leaving;
            slope[slot] -= leaving;
        }
        foreach (var (from, to, rate) in StageSteps)
        {
            slope[from] -= rate * state[from];
            slope[to] += rate * state[from];
        }
        foreach (var line in DelayLines)
        {
            double leaving = line.AddExitRates(time, state, slope.AsSpan(_compartments));
            slope[line.Slot] -= leaving;
            slope[line.EnteredSlot] = leaving;
        }
    }

    private void SetContestedExits(double[] state, double[] slope)
    {
        foreach (var (flow, slot, _) in StayExits)
        {
            double leaving = IsMuted(flow) ? 0 : ExitRate(flow, state, slope) * Tape.NotNegative(state[slot]);
            slope[slot] -= leaving - slope[_compartments + flow];
            slope[_compartments + flow] = leaving;
        }
    }

    // Of a stay in one stage: the rate at which as many would see it out, against the competing rates, as under its true law.
    private double ExitRate(int flow, double[] state, double[] slope)
    {
        int compartment = Values.Model.Flows[flow].From;
        double hazard = Array.Find(Contests, contest => contest.Compartment == compartment)?.Hazard(state, slope) ?? 0;
        return Values.StayOf(flow).EquivalentRate(hazard);
    }
}
