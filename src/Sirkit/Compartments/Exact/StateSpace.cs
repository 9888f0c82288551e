using System.Runtime.CompilerServices;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;
using Sirkit.Numerics.Markov;

namespace Sirkit.Compartments.Exact;

/// <summary>Every state that can be reached from some others between one stop and the next, and the moves among them.</summary>
internal sealed class StateSpace
{
    private readonly StateCoding _coding;
    private readonly JumpSystem _chain;
    private readonly double[] _registers;
    private readonly double[] _state;
    private readonly double[] _landing;
    private readonly double[] _flowRates;
    private readonly int[] _jumps;
    private readonly int[] _comparisons;
    private readonly RateBounds? _bounds;
    private readonly TriggerWatch? _triggers;

    // With triggers, a jump may end in several states: each move's share of it, and the people whom the triggers move on average.
    private readonly List<double> _shares = [];
    private readonly List<(int State, int Move, int Flow, double People)> _triggered = [];
    private readonly (int Target, Node Node)[] _timedSteps;
    private readonly CancellationToken _cancellationToken;
    private readonly Dictionary<Measure, int[]> _counts = [];

    /// <param name="coding">What a state is.</param>
    /// <param name="start">The first states. The space takes over their table.</param>
    /// <param name="period">Where rates vary with time, a move counts if it may be possible at any time in this.</param>
    /// <param name="triggers">The model's, if it has any. None is due in the first states.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public StateSpace(StateCoding coding, StateChances start, Interval period, TriggerWatch? triggers, CancellationToken cancellationToken)
        : this(coding, start, period, triggers, isEnd: null, cancellationToken) { }

    /// <summary>The same, but the states that pass a test are ends: they are listed, and have no moves.</summary>
    public StateSpace(
        StateCoding coding,
        StateChances start,
        Interval period,
        TriggerWatch? triggers,
        Func<ReadOnlySpan<int>, bool>? isEnd,
        CancellationToken cancellationToken
    )
    {
        _coding = coding;
        _chain = coding.Chain;
        _triggers = triggers;
        States = start.States;
        _cancellationToken = cancellationToken;
        _registers = [.. _chain.Values.Nodes];
        _state = new double[coding.Size];
        _landing = new double[coding.Size];
        _flowRates = new double[_chain.Size];
        var compiled = _chain.Values.Compiled;
        compiled.Rates.SetPhase(_registers, Timeline.PhaseOf(period));
        bool canBeProved = isEnd is null && compiled.IsPlain && !compiled.IsContested.Contains(true);
        if (canBeProved && new SizeProof(coding, _registers, period).IsTooLarge(States[0]))
            throw coding.TooMany();
        _bounds = compiled.VariesWithTime ? new RateBounds(_chain.Model.Graph, _registers) : null;
        _timedSteps = Array.FindAll(compiled.Rates.Steps, step => VariesWithTime(step.Target));
        _comparisons =
        [
            .. _timedSteps.Where(step => step.Node.Operation is >= Operation.Less and <= Operation.LessOrEqual).Select(step => step.Target),
        ];

        Matrix = Explore(period, isEnd, out _jumps);
        Chances = new double[States.Count];
        for (int state = 0; state < start.Chances.Count; state++)
            Chances[state] = start.Chances[state];
    }

    public StateTable States { get; }

    /// <summary>With the rates at the period's start.</summary>
    public RateMatrix Matrix { get; }

    /// <summary>The distribution over the states, which the solver carries forward.</summary>
    public double[] Chances { get; }

    /// <summary>Whether nobody and nothing carries the infection, in each state.</summary>
    public bool[] IsFree => field ??= Array.ConvertAll(Sums(Outputs.Infected(_chain.Model)), infected => infected == 0);

    /// <summary>The distribution of a sum of compartments.</summary>
    public CountDistribution MarginalOf(Measure measure)
    {
        if (!_counts.TryGetValue(measure, out int[]? counts))
        {
            counts = Sums(measure.Slots);
            _counts[measure] = counts;
        }
        return Marginal.Of(counts, Chances);
    }

    /// <summary>The sum of some kept slots, in each state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[] Sums(int[] slots)
    {
        int[] places = Array.ConvertAll(slots, _coding.PlaceOf);
        int[] sums = new int[States.Count];
        for (int state = 0; state < sums.Length; state++)
        {
            double sum = 0;
            foreach (int place in places)
                sum += States[state][place];
            sums[state] = StateCoding.Count(sum);
        }
        return sums;
    }

    /// <summary>The rate of each move at a time in the period.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] RatesAt(double time)
    {
        var rates = new double[_jumps.Length];
        for (int state = 0; state < States.Count; state++)
        {
            Evaluate(state, time);
            for (int move = Matrix.Starts[state]; move < Matrix.Starts[state + 1]; move++)
                rates[move] = Rate(_chain.Jumps[_jumps[move]], time) * (_triggers is null ? 1 : _shares[move]);

            // A jump that is no move here may still have turned negative, or have begun to draw on nothing.
            foreach (var jump in _chain.Jumps)
                Rate(jump, time);
        }
        return rates;
    }

    /// <summary>Whether a comparison of the time with the state may turn within a window, in some state that is not unlikely.</summary>
    public bool MayTurnIn(Interval window)
    {
        for (int state = 0; state < States.Count && _comparisons.Length > 0; state++)
        {
            if (Chances[state] < 1e-15)
                continue;
            _coding.Decode(States[state], _state);
            BoundRates(window);
            if (Array.Exists(_comparisons, node => _bounds![node].Low != _bounds[node].High))
                return true;
        }
        return false;
    }

    /// <summary>Adds to each flow the number expected to move, given the time spent in each state at these rates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddMoved(double[] rates, double[] times, double[] moved)
    {
        var ofJump = new double[_chain.Jumps.Length];
        for (int state = 0; state < times.Length; state++)
        {
            for (int move = Matrix.Starts[state]; move < Matrix.Starts[state + 1]; move++)
                ofJump[_jumps[move]] += times[state] * rates[move];
        }
        foreach (var (state, move, flow, people) in _triggered)
            moved[flow] += times[state] * rates[move] / _shares[move] * people;
        foreach (var (jump, expected) in _chain.Jumps.Zip(ofJump))
        {
            // A move from one stage to the next adds nothing to its flow's total.
            int total = _chain.Model.Compartments.Count + jump.Flow;
            if (Array.Exists(jump.Changes, change => change.Slot == total))
                moved[jump.Flow] += expected;
        }
    }

    /// <summary>Whether some move brings the infection back.</summary>
    public bool CanReturn()
    {
        for (int state = 0; state < States.Count; state++)
        {
            for (int move = Matrix.Starts[state]; IsFree[state] && move < Matrix.Starts[state + 1]; move++)
            {
                if (!IsFree[Matrix.Targets[move]])
                    return true;
            }
        }
        return false;
    }

    /// <summary>The states whose chance is at least this.</summary>
    public StateChances Likely(double least)
    {
        var likely = new StateChances(_coding);
        for (int state = 0; state < Chances.Length; state++)
        {
            if (Chances[state] >= least)
                likely.Add(States[state], Chances[state]);
        }
        return likely;
    }

    // Breadth first: the table of states grows while it is walked.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private RateMatrix Explore(Interval period, Func<ReadOnlySpan<int>, bool>? isEnd, out int[] jumpOfMove)
    {
        var changes = Array.ConvertAll(_chain.Jumps, jump => _coding.Changes(jump.Changes));
        List<int> starts = [0];
        List<int> targets = [];
        List<int> jumps = [];
        List<double> rates = [];
        var counts = new int[_coding.Width];
        for (int state = 0; state < States.Count; state++)
        {
            States[state].CopyTo(counts);
            if (isEnd is not null && isEnd(counts))
            {
                starts.Add(targets.Count);
                continue;
            }
            Evaluate(state, period.Low);
            if (_bounds is not null)
                BoundRates(period);
            for (int each = 0; each < changes.Length; each++)
            {
                var jump = _chain.Jumps[each];
                double rate = Rate(jump, period.Low);
                if (rate == 0 && (_bounds is null || !MayOpenLater(jump)))
                    continue;
                foreach (var (place, by) in changes[each])
                    counts[place] += by;
                if (_triggers is null)
                {
                    targets.Add(States.Add(counts));
                    jumps.Add(each);
                    rates.Add(rate);
                }
                else
                {
                    AddOutcomes(state, counts, period.Low, targets);
                    jumps.AddRange(Enumerable.Repeat(each, targets.Count - jumps.Count));
                    rates.AddRange(_shares[rates.Count..].Select(share => share * rate));
                }
                foreach (var (place, by) in changes[each])
                    counts[place] -= by;
            }
            starts.Add(targets.Count);
            if (States.Count > _coding.MostStates)
                throw _coding.TooMany();
        }
        jumpOfMove = [.. jumps];
        return new RateMatrix([.. starts], [.. targets], [.. rates]);
    }

    // Lists the states that a jump ends in, once the triggers that it sets off have fired.
    private void AddOutcomes(int origin, int[] counts, double time, List<int> targets)
    {
        _coding.Decode(counts, _landing);
        if (!_triggers!.IsAnyDue(time, _landing))
        {
            targets.Add(States.Add(counts));
            _shares.Add(1);
            return;
        }
        var landed = new StateChances(_coding);
        landed.Add(counts, 1);
        var moved = new double[_chain.Model.Flows.Count];
        var outcomes = landed.Settled(_triggers, time, moved, _cancellationToken);
        int firstMove = targets.Count;
        _triggered.AddRange(moved.Index().Where(flow => flow.Item > 0).Select(flow => (origin, firstMove, flow.Index, flow.Item)));
        for (int outcome = 0; outcome < outcomes.States.Count; outcome++)
        {
            if (!(outcomes.Chances[outcome] > 0))
                continue;
            targets.Add(States.Add(outcomes.States[outcome]));
            _shares.Add(outcomes.Chances[outcome]);
        }
    }

    // In the state that was last decoded.
    private void BoundRates(Interval window)
    {
        _chain.Values.Compiled.Rates.Run(_registers, window.Low, _state);
        _bounds!.Run(_timedSteps, window);
    }

    private bool VariesWithTime(int node) => _bounds is not null && _bounds.Varies(node);

    private bool MayOpenLater(Jump jump) => jump.Node is { } node && VariesWithTime(node) && _bounds![node].High > 0 && HasPeople(jump);

    private bool HasPeople(Jump jump) => jump.EmptySource(_state) == Flow.Outside && jump.Share(_state) > 0;

    private void Evaluate(int state, double time)
    {
        _cancellationToken.ThrowIfCancellationRequested();
        _coding.Decode(States[state], _state);
        _chain.Values.Compiled.Evaluate(_registers, time, _state, _flowRates);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Rate(Jump jump, double time)
    {
        if (jump.Node is null)
            return jump.Factor * _state[jump.Source];
        double flowRate = _flowRates[_chain.Model.Compartments.Count + jump.Flow];
        return _chain.Rate(jump, flowRate, _state, time);
    }
}
