using System.Runtime.CompilerServices;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;

namespace Sirkit.Compartments.OnNetworks;

/// <summary>
/// The rates at which one run's contacts infect, for an edge of weight 1. Attempts are drawn at a bound for each infectious compartment,
/// and each succeeds with the share of it that then applies to its target. So a rate may change without any attempt being drawn again,
/// until it passes the bound.
/// </summary>
internal sealed class ContactRates
{
    // A bound that has had to rise gets this much room; one that is this many times too high is lowered.
    private const double Headroom = 1.2;
    private const double MostSlack = 4;
    private const int WindowsInRun = 100;

    private readonly NetworkPlan _plan;
    private readonly CheckedModel _model;
    private readonly ContactTerm[] _terms;
    private readonly Tape _tape;
    private readonly (int Target, Node Node)[] _timedSteps;
    private readonly double[] _registers;
    private readonly RateBounds _windowBounds;

    // The terms by their infectious compartment, and then by their susceptible one.
    private readonly int[][]?[] _termsOf;
    private readonly int[] _susceptibleRank;
    private readonly int[] _infectious;

    // The compartments of a coefficient that is no number, which does not matter while one of the two is empty.
    private readonly bool[] _isVoid;
    private readonly double[] _highest;
    private readonly double _scale;
    private double _periodEnd;

    public ContactRates(NetworkPlan plan)
    {
        _plan = plan;
        _scale = plan.Scale;
        _model = plan.Sorted.Rest.Model;
        _terms = [.. plan.Sorted.Contacts];
        _tape = new Tape(_model.Graph, _terms.Select(term => term.Coefficient));
        _timedSteps = Array.FindAll(_tape.Steps, step => _model.Graph.DependenceOf(step.Target).HasFlag(Dependence.Time));
        _registers = [.. plan.Sorted.Rest.Nodes];
        _windowBounds = new RateBounds(_model.Graph, _registers);
        int compartments = plan.Rules.Compartments.Length;
        Bounds = new double[compartments];
        _highest = new double[compartments];
        _isVoid = new bool[compartments];
        _infectious = [.. _terms.Select(term => term.Infectious).Distinct()];

        // Rank 0 is for those whom nothing infects.
        _susceptibleRank = new int[compartments];
        int[] susceptible = [.. _terms.Select(SourceOf).Distinct()];
        foreach (var (rank, slot) in susceptible.Index())
            _susceptibleRank[slot] = rank + 1;
        var byPair = _terms.Index().ToLookup(each => (each.Item.Infectious, SourceOf(each.Item)), each => each.Index);
        _termsOf = new int[][]?[compartments];
        foreach (int slot in _infectious)
        {
            _termsOf[slot] =
            [
                [],
                .. susceptible.Select(source => byPair[(slot, source)].ToArray()),
            ];
        }
    }

    /// <summary>By compartment. Among timed contacts they are hazards of one contact.</summary>
    public double[] Bounds { get; }

    /// <summary>When the bounds must be reviewed at the latest; infinite if time alone does not change the rates.</summary>
    public double WindowEnd { get; private set; }

    public bool IsVoid(int compartment) => _isVoid[compartment];

    /// <summary>Of one term, as it was at the last review.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double RateOf(int term) => _registers[_terms[term].Coefficient] * _scale;

    public void CopyFrom(ContactRates other)
    {
        other._registers.CopyTo(_registers, 0);
        other.Bounds.CopyTo(Bounds, 0);
        other._isVoid.CopyTo(_isVoid, 0);
        WindowEnd = other.WindowEnd;
    }

    public void EnterPeriod(Interval period)
    {
        _tape.SetPhase(_registers, Timeline.PhaseOf(period));
        _periodEnd = period.High;
    }

    /// <summary>Works the rates out afresh, and says whether that has changed the bounds.</summary>
    /// <exception cref="ComputationException">One is negative or not finite.</exception>
    public bool Review(double time, double[] state)
    {
        _tape.Run(_registers, time, state);
        Array.Clear(_isVoid);
        foreach (var term in _terms)
            Check(term, time, state);
        WindowEnd = double.PositiveInfinity;
        if (_timedSteps.Length == 0)
            FindHighest();
        else
            OpenWindow(time);

        bool areGood = true;
        foreach (int slot in _infectious)
            areGood &= _highest[slot] <= Bounds[slot] && Bounds[slot] <= MostSlack * _highest[slot];
        if (areGood)
            return false;
        foreach (int slot in _infectious)
            Bounds[slot] = _highest[slot] * (Bounds[slot] > 0 && _highest[slot] > Bounds[slot] / Headroom ? Headroom : 1);
        return true;
    }

    /// <summary>The flow by which an attempt infects its target; null if it fails.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int? Outcome(int infectious, int target, double time, ref RandomStream random)
    {
        int[] terms = TermsOf(infectious, target);
        if (terms.Length == 0)
            return null;
        bool isSure = terms.Length == 1 && _timedSteps.Length == 0 && RateOf(terms[0]) == Bounds[infectious];
        return isSure ? _terms[terms[0]].Flow : Draw(terms, Bounds[infectious], time, ref random);
    }

    /// <summary>Whether the rate between two compartments is above 0 now.</summary>
    public bool CanInfect(int infectious, int target) => Array.Exists(TermsOf(infectious, target), term => RateOf(term) > 0);

    // Rounding may put an attempt at the very moment of its person's exit.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int[] TermsOf(int infectious, int target) => _termsOf[infectious]?[_susceptibleRank[target]] ?? [];

    private int SourceOf(ContactTerm term) => _model.Flows[term.Flow].From;

    private bool IsProper(int coefficient) => _registers[coefficient] is >= -Jumps.JumpSystem.Dust and < double.PositiveInfinity;

    private void Check(ContactTerm term, double time, double[] state)
    {
        if (IsProper(term.Coefficient))
            return;
        int empty = state[term.Infectious] == 0 ? term.Infectious : SourceOf(term);
        if (state[empty] > 0)
            throw FlowFault.BadRate(_model, term.Flow, time, _registers[term.Coefficient] * state[term.Infectious] * state[SourceOf(term)]);
        _isVoid[empty] = true;
    }

    private int? Draw(int[] terms, double bound, double time, ref RandomStream random)
    {
        Tape.Run(_timedSteps, _registers, time, []);
        double point = random.NextUniform() * bound;
        foreach (int term in terms)
        {
            point -= IsProper(_terms[term].Coefficient)
                ? RateOf(term)
                : throw FlowFault.BadRate(_model, _terms[term].Flow, time, RateOf(term));
            if (point < 0)
                return _terms[term].Flow;
        }
        return null;
    }

    // Returns whether all are finite.
    private bool FindHighest()
    {
        foreach (int slot in _infectious)
        {
            _highest[slot] = 0;
            foreach (int[] terms in _termsOf[slot]!)
            {
                double sum = 0;
                foreach (int term in terms)
                    sum += IsProper(_terms[term].Coefficient) ? Math.Max(0, _windowBounds[_terms[term].Coefficient].High) * _scale : 0;
                _highest[slot] = Math.Max(_highest[slot], sum);
            }
        }
        return Array.TrueForAll(_highest, double.IsFinite);
    }

    private void OpenWindow(double time)
    {
        for (double width = _plan.Horizon / WindowsInRun; width > 1e-14 * _plan.Horizon; width /= 2)
        {
            _windowBounds.Run(_timedSteps, new Interval(time, Math.Max(time, Math.Min(_periodEnd, time + width))));
            if (!FindHighest())
                continue;
            WindowEnd = time + width < _periodEnd ? time + width : double.PositiveInfinity;
            return;
        }
        var unbounded = _terms.MaxBy(term => _windowBounds[term.Coefficient].High);
        throw FlowFault.BadRate(_model, unbounded.Flow, time, double.PositiveInfinity);
    }
}
