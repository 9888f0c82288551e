using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;
using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Engines;

/// <summary>
/// A model as differential equations. The state holds the compartments, then each flow's total, then any further stages of stays; a
/// compartment with stays uses its own slot for its first stage. The slope at a flow's slot is that flow's rate.
/// </summary>
internal sealed class FlowSystem : FlowEquations
{
    private readonly CompiledModel _compiled;
    private readonly double[] _registers;
    private readonly double[] _gathered;
    private readonly int _compartments;
    private readonly int[] _sources;
    private readonly int[] _campaigns;
    private readonly (int Total, int Slot, double Share)[] _arrivals;
    private readonly List<Slope> _slopes = [];
    private double[]? _zeros;

    /// <param name="values">The model.</param>
    /// <param name="staged">Whether stays have their true stages. If not, each has one stage with the right mean, whatever its law.</param>
    public FlowSystem(ModelValues values, bool staged)
    {
        var model = values.Model;
        Values = values;
        _compiled = values.Compiled;
        _registers = [.. values.Nodes];
        _compartments = model.Compartments.Count;
        _gathered = new double[_compartments + model.Flows.Count];

        var layout = new StageLayout(values, staged);
        Owners = [.. layout.Owners];
        Entrances = layout.Entrances;
        StageSteps = [.. layout.StageSteps];
        StayExits = [.. layout.StayExits];
        _sources = layout.Sources;
        _campaigns = ListCampaigns(model);
        _arrivals = ListArrivals();
    }

    public ModelValues Values { get; }

    public override int Size => Owners.Length;

    public override int GatheredSize => _gathered.Length;

    /// <summary>The compartment of each slot, or <see cref="Flow.Outside"/> for a flow's total.</summary>
    public int[] Owners { get; }

    /// <summary>For each compartment, the slots that its entrants are shared among.</summary>
    public List<(int Slot, double Share)>[] Entrances { get; }

    public (int From, int To, double Rate)[] StageSteps { get; }

    public (int Flow, int Slot, double Rate)[] StayExits { get; }

    /// <summary>Flows that analysis has switched off.</summary>
    public int[] Muted { get; set; } = [];

    /// <summary>A time that analysis holds still.</summary>
    public double? FrozenTime { get; set; }

    public ILookup<int, int> SlotsOf => field ??= Enumerable.Range(0, Size).ToLookup(slot => Owners[slot]);

    /// <summary>The slots from which everything could grow again: the infected, or if the model names none, all the compartments.</summary>
    public int[] Seeds()
    {
        bool all = !Values.Model.HasInfected;
        return [.. Enumerable.Range(0, Size).Where(slot => Owners[slot] != Flow.Outside && (all || Values.Model.IsInfected(Owners[slot])))];
    }

    public int SourceOf(int flow) => _sources[flow];

    /// <summary>The slots that a flow's people are shared among; none if they leave the model.</summary>
    public ReadOnlySpan<(int Slot, double Share)> EntrancesOf(int flow)
    {
        int target = Values.Model.Flows[flow].To;
        return target == Flow.Outside ? [] : CollectionsMarshal.AsSpan(Entrances[target]);
    }

    public override void SetPhase(double phase) => _compiled.Rates.SetPhase(_registers, phase);

    /// <summary>The equations of the present phase for Taylor's method; null if they do not suit it.</summary>
    public RationalSystem? AsRational() => RationalForm.Of(this, _registers);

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
        double[] before = [.. state];
        double[] held = [.. Gather(state)];
        foreach (var (flow, moved) in intervention.On(held).Moves.Where(move => move.Moved > 0))
        {
            int from = Values.Model.Flows[flow].From;
            if (from != Flow.Outside)
            {
                foreach (int slot in SlotsOf[from])
                    state[slot] -= before[slot] * (moved / held[from]);
            }
            foreach (var (slot, share) in EntrancesOf(flow))
                state[slot] += share * moved;
            state[_compartments + flow] += moved;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public override double[] Gather(double[] state) => state.Length == _gathered.Length ? state : GatherStages(state);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Derivative(double time, double[] state, double[] slope)
    {
        _compiled.Evaluate(_registers, FrozenTime ?? time, Gather(state), slope);
        int compartments = _compartments;
        for (int slot = 0; slot < compartments; slot++)
            slope[slot] = 0;
        if (StayExits.Length + Muted.Length + _campaigns.Length > 0)
            SetOtherRates(state, slope);
        int[] sources = _sources;
        for (int flow = 0; flow < sources.Length; flow++)
        {
            if (sources[flow] != Flow.Outside)
                slope[sources[flow]] -= slope[compartments + flow];
        }
        foreach (var (total, slot, share) in _arrivals)
            slope[slot] += share * slope[total];
    }

    public override bool TryFusedStep(double time, double length, OdeStep step, double[] sixthState, double[] sixthSlope)
    {
        if (_compiled.FusedStep is not { } fused || Muted.Length > 0 || FrozenTime is not null)
            return false;
        fused(_registers, time, length, step, sixthState, sixthSlope);
        return true;
    }

    /// <summary>The derivatives of every flow's rate with respect to the slots of this system. The list is good until the next call.</summary>
    public List<Slope> Slopes(double time, double[] state)
    {
        _slopes.Clear();
        _compiled.Rates.Run(_registers, FrozenTime ?? time, Gather(state));
        _compiled.Derivatives.AddSlopes(_registers, _zeros ??= new double[_registers.Length], _slopes);
        if (Size > _gathered.Length)
            RepeatSlopesForStages();
        _slopes.AddRange(StayExits.Select(exit => new Slope(exit.Flow, exit.Slot, exit.Rate)));
        HashSet<int> muted = [.. Muted];
        _slopes.RemoveAll(slope => muted.Contains(slope.Flow) || (slope.Slot == Slope.Time && FrozenTime is not null));
        return _slopes;
    }

    public override void Jacobian(double time, double[] state, List<(int Row, int Column, double Value)> entries)
    {
        foreach (var (flow, column, value) in Slopes(time, state))
        {
            entries.Add((_compartments + flow, column, value));
            if (_sources[flow] != Flow.Outside)
                entries.Add((_sources[flow], column, -value));
            foreach (var (slot, share) in EntrancesOf(flow))
                entries.Add((slot, column, share * value));
        }
        foreach (var (from, to, rate) in StageSteps)
            entries.AddRange((from, from, -rate), (to, from, rate));
    }

    private static int[] ListCampaigns(CheckedModel model)
    {
        List<int> campaigns = [];
        for (int flow = 0; flow < model.Flows.Count; flow++)
        {
            if (model.Flows[flow].Kind == FlowKind.Campaign)
                campaigns.Add(flow);
        }
        return [.. campaigns];
    }

    private (int Total, int Slot, double Share)[] ListArrivals()
    {
        List<(int, int, double)> arrivals = new(_sources.Length);
        for (int flow = 0; flow < _sources.Length; flow++)
        {
            foreach (var (slot, share) in EntrancesOf(flow))
                arrivals.Add((_compartments + flow, slot, share));
        }
        return [.. arrivals];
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
            _gathered[Owners[slot]] += state[slot];
        return _gathered;
    }

    private void SetOtherRates(double[] state, double[] slope)
    {
        slope.AsSpan(_gathered.Length).Clear();
        foreach (var (flow, slot, rate) in StayExits)
            slope[_compartments + flow] = rate * Tape.NotNegative(state[slot]);
        foreach (var (from, to, rate) in StageSteps)
        {
            slope[from] -= rate * state[from];
            slope[to] += rate * state[from];
        }
        foreach (int flow in _campaigns)
            slope[_compartments + flow] = 0;
        foreach (int flow in Muted)
            slope[_compartments + flow] = 0;
    }
}
