using Sirkit.Compartments.Compilation;

namespace Sirkit.Compartments.Engines.Thresholds;

/// <summary>
/// A model's rates with every threshold held on its side, so that they are smooth throughout a step and a little beyond a crossing. The
/// states that it is given are gathered ones.
/// </summary>
internal sealed class HeldRates
{
    private readonly FlowSystem _system;
    private readonly CompiledModel _compiled;
    private readonly int _compartments;
    private readonly double[] _zeros;
    private readonly double[] _unheldRegisters;
    private Sliding? _sliding;

    public HeldRates(FlowSystem system, double[] registers)
    {
        _system = system;
        _compiled = system.Values.Compiled;
        _compartments = _compiled.Model.Compartments.Count;
        _zeros = new double[registers.Length];
        _unheldRegisters = [.. registers];
        Registers = registers;
        Positions = [.. _compiled.Thresholds.Surfaces.Select((_, index) => new Position(_compiled, index, registers))];
    }

    public double[] Registers { get; }

    /// <summary>With inner thresholds before those whose levels depend on them.</summary>
    public Position[] Positions { get; }

    /// <summary>Whether the run is on an edge.</summary>
    public bool IsOnEdge => _sliding is not null;

    /// <summary>Whether it is on one at which a rate jumps.</summary>
    public bool IsMixing => _sliding?.Edges.Exists(edge => edge.Flows.Length > 0) == true;

    /// <summary>The surfaces on which two sets of rates were mixed, at the last evaluation.</summary>
    public IEnumerable<Surface> Mixed =>
        _sliding?.Edges.Where(edge => edge.Above is > 0 and < 1).SelectMany(edge => edge.Members, (_, member) => member.Surface) ?? [];

    public void SetPhase(double phase)
    {
        _compiled.Rates.SetPhase(_unheldRegisters, phase);
        foreach (var position in Positions)
            position.Surface.Tape.SetPhase(Registers, phase);
    }

    /// <summary>Writes each rate at the slot of its flow's total. The stays' rates must be there already.</summary>
    public void Evaluate(double time, double[] state, double[] slope)
    {
        if (TryEvaluate(time, state, slope, fallback: null))
            return;

        // A condition may guard a rate that is no number beyond it, as in if(X > 1, sqrt(X - 1), 0).
        double[] unheld = [.. slope];
        _compiled.Evaluate(_unheldRegisters, time, state, unheld);
        TryEvaluate(time, Lifted(state, unheld), slope, unheld);
    }

    public void Classify(double time, double[] state)
    {
        foreach (var position in Positions)
            position.Classify(time, state, _zeros);
    }

    /// <summary>Finds which of the edges that the run touches it leaves, and for which side. It returns whether any side changed.</summary>
    /// <param name="time">Now.</param>
    /// <param name="state">With its stages apart.</param>
    /// <param name="slope">Room for its slope.</param>
    public bool Decide(double time, double[] state, double[] slope)
    {
        var touching = Array.FindAll(Positions, position => position.IsTouching);
        _sliding = null;
        if (touching.Length == 0)
            return false;
        int[] sides = [.. touching.Select(position => position.Side)];
        double clock = _system.FrozenTime ?? time;
        Array.ForEach(touching, position => position.Differentiate(clock, _system.Gather(state), _zeros));
        var edges = Edge.Of(touching);
        _sliding = new Sliding(_system, Registers, edges);
        _system.Derivative(time, state, slope);

        edges.ForEach(edge => edge.Obey(clock, _system.Gather(state)));
        var staying = edges.FindAll(edge => edge.Push == 0);
        _sliding = staying.Count > 0 ? new Sliding(_system, Registers, staying) : null;
        return !sides.SequenceEqual(touching.Select(position => position.Side));
    }

    /// <summary>An edge that the run would leave at a state whose slope has just been taken; null if there is none.</summary>
    public Position? Leaving(double time, double[] state) =>
        _sliding?.Edges.Find(edge => edge.Push != 0 || edge.Members.Any(member => member.HasDrifted(time, state, _zeros)))?.First;

    /// <summary>Notes the end of a step.</summary>
    public void Follow(double time, double[] state)
    {
        foreach (var position in Positions)
            position.Follow(time, state, _zeros);
    }

    private bool TryEvaluate(double time, double[] state, double[] slope, double[]? fallback)
    {
        var flows = _compiled.Model.Flows;
        if (_sliding is null)
        {
            _compiled.Held.Evaluate(Registers, time, state, slope);
        }
        else
        {
            _sliding.Edges.ForEach(edge => edge.First.Differentiate(time, state, _zeros));
            _compiled.Held.Interpret(Registers, time, state, slope);
        }
        bool isProper = true;
        for (int total = _compartments; total < _compartments + flows.Count; total++)
        {
            isProper &= double.IsFinite(slope[total]);
            if (fallback is not null && !double.IsFinite(slope[total]))
                slope[total] = fallback[total];
        }
        if (_sliding is null)
            return isProper;

        foreach (int flow in _system.Muted)
            slope[_compartments + flow] = 0;
        _sliding.Mix(slope, fallback);
        _sliding.Edges.ForEach(edge => Array.ForEach(edge.Members, member => member.Show(member.Side)));
        return isProper && !_sliding.MetImproperRate;
    }

    // With a trace of the people who are about to enter each empty compartment, which gives a share such as S / (S + R) its limit.
    private double[] Lifted(double[] state, double[] rates)
    {
        double[] lifted = [.. state];
        for (int slot = 0; slot < _compartments; slot++)
        {
            if (state[slot] > 0 || !_compiled.Model.Compartments[slot].HoldsPeople)
                continue;
            double inflow = _compiled.Thresholds.FlowsThrough[slot].Sum(change => change.Count * rates[change.Total]);
            lifted[slot] = inflow > 0 ? 1e-100 * inflow : 0;
        }
        return lifted;
    }
}
