using System.Runtime.CompilerServices;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Exact;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Filtering.Forward;

/// <summary>Carries a law from one visit to the next, dropping the states that are outside a box or above the ceilings.</summary>
internal sealed class Crossing(ObservedChain chain, StateLaw start, StateCoding coding, Tally[] tallies, CountBox box, Ceilings ceilings)
    : DeterministicRun
{
    private readonly TriggerWatch? _triggers = TriggerWatch.Of(chain.Values);

    // Each takes the values of the states after a step to those of the states before it.
    private readonly Stack<Func<double[], double[]>> _stepsBack = [];
    private Interval _period;

    /// <summary>Its chances add up to what has not been dropped.</summary>
    public StateLaw Law { get; private set; } = start;

    /// <summary>Whether <see cref="Back"/> will be called.</summary>
    public bool IsRetraced { get; init; }

    /// <summary>It has nothing to read.</summary>
    public override int Width => 0;

    private bool IsEmpty => !Law.Chances.AsSpan().ContainsAnyExcept(0.0);

    /// <summary>For each state at the start, what is expected of some values of the states at the end.</summary>
    public double[] Back(double[] values) => _stepsBack.Aggregate(values, (later, step) => step(later));

    public override void EnterPeriod(Interval period) => _period = period;

    public override void Advance(in Stretch stretch)
    {
        if (IsEmpty)
            return;
        var states = TakeStates();
        int first = states.States.Count;
        var space = new StateSpace(coding, states, _period, _triggers, IsDropped, chain.CancellationToken);
        var passage = new Passage(chain, space);
        passage.Forward(stretch.From, stretch.To);
        Drop(space);
        Law = new StateLaw(coding, tallies, space.States, space.Chances);
        Note(values => passage.Backward(WherePossible(values, space.Chances))[..first]);
    }

    public override void Apply(Intervention intervention) =>
        Change((states, moved) => states.After(intervention, moved, chain.CancellationToken));

    public override void FireTriggers(double time, double phase) =>
        Change(
            (states, moved) =>
            {
                _triggers!.SetPhase(phase);
                return states.Settled(_triggers, time, moved, chain.CancellationToken);
            }
        );

    public override void Read(double time, Span<double> state) { }

    private static double[] WherePossible(double[] values, double[] chances) =>
        [.. values.Zip(chances, (value, chance) => chance > 0 ? value : 0)];

    private bool IsDropped(ReadOnlySpan<int> counts) => box.Excludes(counts) || ceilings.Excludes(counts);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Drop(StateSpace space)
    {
        int[] starts = space.Matrix.Starts;
        for (int state = 0; state < space.Chances.Length; state++)
        {
            bool hasMoves = starts[state + 1] > starts[state];
            if (hasMoves || !IsDropped(space.States[state]))
                continue;
            if (!box.Excludes(space.States[state]))
                ceilings.Lose(space.States[state], space.Chances[state]);
            space.Chances[state] = 0;
        }
    }

    private StateChances TakeStates()
    {
        var states = Law.With(coding, tallies, out int[] numbers);
        Note(values => Array.ConvertAll(numbers, number => number >= 0 ? values[number] : 0));
        return states;
    }

    private void Change(Func<StateChances, double[], StateChances> change)
    {
        double[] moved = new double[chain.Values.Model.Flows.Count];
        var before = TakeStates();
        var after = change(before, moved);
        Law = StateLaw.Of(coding, tallies, after);

        double Expected(int state, double[] values)
        {
            var alone = new StateChances(coding);
            alone.Add(before.States[state], before.Chances[state]);
            var outcomes = change(alone, moved);
            var shares = outcomes.Chances.Select(chance => chance / before.Chances[state]);
            return shares.Select((share, outcome) => share * values[after.States.Find(outcomes.States[outcome])]).Sum();
        }
        Note(values => [.. Enumerable.Range(0, before.States.Count).Select(state => Expected(state, values))]);
    }

    private void Note(Func<double[], double[]> stepBack)
    {
        if (IsRetraced)
            _stepsBack.Push(stepBack);
    }
}
