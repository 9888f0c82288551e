using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Numerics;
using Sirkit.Numerics.Markov;

namespace Sirkit.Compartments.Exact;

/// <summary>Carries the distribution over one state space across the stretches of its period, by whichever way is cheapest.</summary>
internal sealed class MasterEquation
{
    // Some minutes' work.
    private const double MostWork = 2e11;

    private const double Tolerance = 1e-9;

    private readonly StateSpace _space;
    private readonly Uniformization _mover;
    private readonly Dictionary<(double, long), Leap>? _leaps;
    private readonly CancellationToken _cancellationToken;
    private readonly double? _longestStep;
    private readonly double[] _marks;
    private double _nextStep;
    private double _work;
    private double _lost;

    /// <param name="space">The states, and their distribution.</param>
    /// <param name="stretches">All that will be crossed.</param>
    /// <param name="longestStep">Null unless the rates vary with time; then the longest that they may go unseen.</param>
    /// <param name="marks">Times at which such steps must end.</param>
    /// <param name="negligible">The chance below which a state is dropped.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public MasterEquation(
        StateSpace space,
        IReadOnlyList<Stretch> stretches,
        double? longestStep,
        double[] marks,
        double negligible,
        CancellationToken cancellationToken
    )
    {
        _space = space;
        _longestStep = longestStep;
        _nextStep = longestStep ?? 0;
        _cancellationToken = cancellationToken;
        _marks = marks;
        _mover = new Uniformization(space.Matrix, negligible, cancellationToken);
        double stepping = stretches.Sum(stretch => _mover.Work(stretch.Length, stretch.Steps));
        double leaping = LeapingWork(stretches);
        if (Math.Min(stepping, leaping) > MostWork)
            throw TooLong();
        _leaps = leaping < stepping ? [] : null;
    }

    /// <summary>The expected time so far with the infection present.</summary>
    public double TimeInfected { get; private set; }

    public double Lost => _lost + _mover.Lost;

    /// <summary>Crosses a stretch, adding to each flow the number expected to move.</summary>
    public void Advance(Stretch stretch, double[] moved)
    {
        if (_longestStep is null)
            AdvanceAtSteadyRates(stretch, moved);
        else if (stretch.Steps > 0)
            AdvanceStepByStep(stretch, moved);
        else
            AdvanceAsRatesVary(stretch, moved);
    }

    private static (double, long) Key(Stretch stretch) => (Rounding.Tidy(stretch.Length), stretch.Steps);

    private InputException TooLong() =>
        new(
            $"Following {Prose.Count(_space.States.Count)} states that far would take too long. "
                + "Lower `until` or leave it out, or simulate the model with sirkit run `engine: gillespie`."
        );

    // Each kind of stretch needs a matrix of its own, which is then applied to every stretch of that kind.
    private double LeapingWork(IReadOnlyList<Stretch> stretches)
    {
        int states = _space.States.Count;
        if (_longestStep is not null || states > Leap.MostStates)
            return double.PositiveInfinity;
        double making = stretches
            .DistinctBy(Key)
            .Sum(stretch => Leap.Work(states, Math.Max(stretch.Steps, _mover.HighestRate * stretch.Length)));
        return making + 0.4 * states * states * stretches.Count;
    }

    private void AdvanceAtSteadyRates(Stretch stretch, double[] moved)
    {
        var times = new double[_space.States.Count];
        if (_leaps is null)
            _mover.Advance(_space.Chances, times, stretch.Length, stretch.Steps);
        else
            LeapOver(stretch, _leaps).Advance(_space.Chances, times);
        _space.AddMoved(_space.Matrix.Rates, times, moved);
        for (int state = 0; state < times.Length; state++)
            TimeInfected += _space.IsFree[state] ? 0 : times[state];
    }

    private Leap LeapOver(Stretch stretch, Dictionary<(double, long), Leap> known)
    {
        if (!known.TryGetValue(Key(stretch), out var leap))
        {
            leap = Leap.Of(_space.Matrix, stretch.Length, stretch.Steps, _cancellationToken);
            known[Key(stretch)] = leap;
        }
        return leap;
    }

    private void AdvanceStepByStep(Stretch stretch, double[] moved)
    {
        for (long step = 0; step < stretch.Steps; step++)
        {
            double[] rates = _space.RatesAt(stretch.From + step * stretch.StepLength);
            AdvanceAt(rates, _space.Chances, moved, stretch.StepLength, steps: 1);
        }
    }

    // Each step is checked against two halves, which are then the ones kept.
    private void AdvanceAsRatesVary(Stretch stretch, double[] moved)
    {
        double time = stretch.From;
        while (time < stretch.To)
        {
            double end = Timeline.Next(_marks, time, stretch.To);
            double length = _nextStep > 0.99 * (end - time) ? end - time : _nextStep;
            while (length > 1e-12 * stretch.To && _space.MayTurnIn(new(time, time + length)))
                length /= 2;
            double[] whole = [.. _space.Chances];
            double[] halves = [.. whole];
            double[] movedInHalves = new double[moved.Length];
            MagnusStep(time, length, whole, new double[moved.Length]);
            MagnusStep(time, length / 2, halves, movedInHalves);
            MagnusStep(time + length / 2, length / 2, halves, movedInHalves);
            double error = whole.Zip(halves, (first, second) => Math.Abs(first - second)).Sum() / 15;
            double suited = length * Math.Clamp(0.9 * Math.Pow(Tolerance / error, 0.2), 0.2, 4);
            double shortest = error > Tolerance ? 0 : _nextStep / 2;
            _nextStep = Math.Min(_longestStep!.Value, Math.Max(suited, shortest));
            if (error > Tolerance && length > 2e-12 * stretch.To)
                continue;
            halves.CopyTo(_space.Chances, 0);
            VectorMath.AddMultiple(moved, 1, movedInHalves);
            time = length == end - time ? end : time + length;
        }
    }

    // Blanes and Moan's (2006) method of order four: two halves at constant rates, each a blend of those at the two Gauss points.
    private void MagnusStep(double time, double length, double[] chances, double[] moved)
    {
        double offset = Math.Sqrt(3) / 6;
        double[] early = _space.RatesAt(time + (0.5 - offset) * length);
        double[] late = _space.RatesAt(time + (0.5 + offset) * length);
        foreach (double lean in (double[])[2 * offset, -2 * offset])
        {
            var rates = new double[early.Length];
            for (int move = 0; move < rates.Length; move++)
                rates[move] = Math.Max(0, (0.5 + lean) * early[move] + (0.5 - lean) * late[move]);
            AdvanceAt(rates, chances, moved, length / 2, steps: 0);
        }
    }

    private void AdvanceAt(double[] rates, double[] chances, double[] moved, double length, long steps)
    {
        var mover = new Uniformization(_space.Matrix with { Rates = rates }, Uniformization.UsuallyNegligible, _cancellationToken);
        if (steps > 0 && mover.HighestRate * length > StepTooLong.Certain)
            throw new StepTooLong(mover.HighestRate, null);
        _work += mover.Work(length, steps) + 30.0 * rates.Length;
        if (_work > MostWork)
            throw TooLong();
        var times = new double[chances.Length];
        mover.Advance(chances, times, length, steps);
        _space.AddMoved(rates, times, moved);
        _lost += mover.Lost;
    }
}
