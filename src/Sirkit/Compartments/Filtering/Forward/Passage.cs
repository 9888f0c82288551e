using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Exact;
using Sirkit.Numerics.Markov;

namespace Sirkit.Compartments.Filtering.Forward;

/// <summary>Solves the master equation on one state space, forward and then perhaps back. Small chances keep their precision.</summary>
internal sealed class Passage(ObservedChain chain, StateSpace space)
{
    // About a minute's work.
    private const double MostWork = 5e10;

    // Of a step's chances before they are extrapolated, which leaves far less.
    private const double Tolerance = 1e-8;

    // Of the events that are expected in a step.
    private const double EventTolerance = 1e-11;

    private static readonly double GaussOffset = Math.Sqrt(3) / 6;

    private readonly TailUniformization _mover = new(space.Matrix, MostWork, chain.CancellationToken);
    private readonly Stack<(double Time, double Length)> _steps = [];

    private bool IsSteady => !chain.Values.Compiled.VariesWithTime;

    /// <summary>Carries the space's own chances.</summary>
    public void Forward(double from, double to)
    {
        if (IsSteady)
        {
            _mover.Forward(space.Chances, space.Matrix.Rates, to - from);
            _steps.Push((from, to - from));
            return;
        }

        double longest = Pulses.LongestStep(chain.Values, to - from, chain.Problem.End);
        double shortest = 1e-12 * to;
        double wanted = longest;
        double time = from;
        while (time < to)
        {
            double end = Timeline.Next(chain.Marks, time, to);
            double length = wanted > 0.99 * (end - time) ? end - time : wanted;
            while (length > shortest && space.MayTurnIn(new(time, time + length)))
                length /= 2;

            double[] chances = TryStep(time, length, out double excess);
            wanted = Math.Min(longest, length * Math.Clamp(0.9 * Math.Pow(excess, -0.2), 0.2, 4));
            if (excess > 1 && length > 2 * shortest)
                continue;
            chances.CopyTo(space.Chances, 0);
            _steps.Push((time, length));
            time = length == end - time ? end : time + length;
        }
    }

    /// <summary>Replaces each state's value at the end by what is expected of it from the start, and returns them.</summary>
    public double[] Backward(double[] values)
    {
        foreach (var (time, length) in _steps)
        {
            if (IsSteady)
            {
                _mover.Backward(values, space.Matrix.Rates, length);
                continue;
            }
            StepBack(values, time + length / 2, length / 2);
            StepBack(values, time, length / 2);
        }
        return values;
    }

    // One step is checked against two halves, and the two are extrapolated. The excess is the error over what is allowed.
    private double[] TryStep(double time, double length, out double excess)
    {
        var rates = RatesOver(time, length);
        var early = RatesOver(time, length / 2);
        var late = RatesOver(time + length / 2, length / 2);
        double[] whole = [.. space.Chances];
        double[] halves = [.. whole];
        Step(whole, rates, length);
        Step(halves, early, length / 2);
        Step(halves, late, length / 2);

        double error = 0;
        double held = 0;
        for (int state = 0; state < halves.Length; state++)
        {
            double correction = (halves[state] - whole[state]) / 15;
            halves[state] = Math.Max(halves[state] / 2, halves[state] + correction);

            // The chance that has left the box must not hide the error in what remains.
            if (space.Matrix.Starts[state + 1] == space.Matrix.Starts[state])
                continue;
            error += Math.Abs(correction);
            held += halves[state];
        }
        double unseen = UnseenEvents(time, length, halves, rates, early, late);
        excess = Math.Max(error / Tolerance, unseen / EventTolerance) / (held + TailUniformization.Least);
        return halves;
    }

    // Gauss points miss a kink near a step's end. Two rules of order six, of which one reads the ends, then disagree on the rates' integrals.
    private double UnseenEvents(double time, double length, double[] chances, GaussRates whole, GaussRates early, GaussRates late)
    {
        double[] first = space.RatesAt(time);
        double[] middle = space.RatesAt(time + length / 2);
        double[] last = space.RatesAt(time + length);
        double unseen = 0;
        for (int move = 0; move < first.Length; move++)
        {
            double ofHalves = (early.Mean(move) + late.Mean(move)) / 2;
            double simpson = (first[move] + 4 * middle[move] + last[move]) / 6;
            double withoutEnds = (16 * ofHalves - whole.Mean(move)) / 15;
            double withEnds = (3 * whole.Mean(move) + 2 * simpson) / 5;
            unseen += chances[_mover.Sources[move]] * Math.Abs(withEnds - withoutEnds);
        }
        return unseen * length;
    }

    private GaussRates RatesOver(double time, double length) =>
        new(space.RatesAt(time + (0.5 - GaussOffset) * length), space.RatesAt(time + (0.5 + GaussOffset) * length));

    // Blanes and Moan's (2006) method of order four: two halves at constant rates.
    private void Step(double[] chances, GaussRates rates, double length)
    {
        _mover.Forward(chances, rates.Blend(2 * GaussOffset), length / 2);
        _mover.Forward(chances, rates.Blend(-2 * GaussOffset), length / 2);
    }

    private void StepBack(double[] values, double time, double length)
    {
        var rates = RatesOver(time, length);
        _mover.Backward(values, rates.Blend(-2 * GaussOffset), length / 2);
        _mover.Backward(values, rates.Blend(2 * GaussOffset), length / 2);
    }

    /// <summary>Each move's rate at a step's two Gauss points.</summary>
    private sealed record GaussRates(double[] Early, double[] Late)
    {
        public double Mean(int move) => (Early[move] + Late[move]) / 2;

        public double[] Blend(double lean)
        {
            var rates = new double[Early.Length];
            for (int move = 0; move < rates.Length; move++)
                rates[move] = Math.Max(0, (0.5 + lean) * Early[move] + (0.5 - lean) * Late[move]);
            return rates;
        }
    }
}
