using System.Runtime.CompilerServices;

namespace Sirkit.Numerics.Markov;

/// <summary>
/// Carries a chain's distribution forward. A step of length h multiplies it by I + hQ. Continuous time is a Poisson number of such steps at
/// the highest rate of any state (Jensen's uniformisation), so every term is positive.
/// </summary>
internal sealed class Uniformization(RateMatrix matrix, double negligible, CancellationToken cancellationToken)
{
    /// <summary>Dropping the states below this spares most of the work in a large chain.</summary>
    public const double UsuallyNegligible = 1e-30;

    /// <summary>For when a tiny chance may be multiplied by a vast time.</summary>
    public const double BarelyNegligible = 1e-280;

    private readonly double[] _totals = matrix.Totals();
    private readonly (int[] Lowest, int[] Highest) _reach = Reach(matrix);
    private double[] _now = new double[matrix.States];
    private double[] _next = new double[matrix.States];

    // The states outside this range have no chance.
    private int _low;
    private int _high;

    public double HighestRate => field > 0 ? field : field = _totals.Max();

    /// <summary>The chances dropped so far.</summary>
    public double Lost { get; private set; }

    /// <summary>Roughly the multiplications that <see cref="Advance"/> takes.</summary>
    public double Work(double length, long steps)
    {
        double mostPoissonSteps = HighestRate * length + Math.Sqrt(-1.5 * Math.Log(negligible) * HighestRate * length) + 10;
        return (steps > 0 ? steps : mostPoissonSteps) * (matrix.Rates.Length + matrix.States);
    }

    /// <param name="chances">The distribution, which is replaced.</param>
    /// <param name="times">Gains the expected time in each state.</param>
    /// <param name="length">How far to go.</param>
    /// <param name="steps">In how many steps; 0 for continuous time.</param>
    public void Advance(double[] chances, double[] times, double length, long steps)
    {
        _low = Math.Max(0, chances.AsSpan().IndexOfAnyExcept(0.0));
        _high = chances.AsSpan().LastIndexOfAnyExcept(0.0) + 1;
        chances.CopyTo(_now, 0);
        Array.Clear(chances);
        if (steps > 0 || HighestRate == 0)
        {
            for (long step = 0; step < Math.Max(1, steps); step++)
            {
                AddTo(times, length / Math.Max(1, steps));
                Step(length / Math.Max(1, steps));
            }
            AddTo(chances, 1);
            return;
        }
        var (first, weights, beyond) = PoissonWeights(HighestRate * length);
        for (long step = 0; step < first + weights.Length; step++)
        {
            AddTo(times, (step < first ? 1 : beyond[step - first]) / HighestRate);
            if (step >= first)
                AddTo(chances, weights[step - first]);
            Step(1 / HighestRate);
        }
    }

    // The lowest state that one step leads to from each state or any later one, and the highest from it or any earlier one.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int[], int[]) Reach(RateMatrix matrix)
    {
        int[] lowest = new int[matrix.States];
        int[] highest = new int[matrix.States];
        for (int state = 0; state < matrix.States; state++)
        {
            lowest[state] = state;
            highest[state] = Math.Max(state, highest[Math.Max(0, state - 1)]);
            foreach (int target in matrix.Targets.AsSpan(matrix.Starts[state]..matrix.Starts[state + 1]))
            {
                lowest[state] = Math.Min(lowest[state], target);
                highest[state] = Math.Max(highest[state], target);
            }
        }
        for (int state = matrix.States - 2; state >= 0; state--)
            lowest[state] = Math.Min(lowest[state], lowest[state + 1]);
        return (lowest, highest);
    }

    // The chance of each number of steps from the first that matters, and of more than that number.
    private (long First, double[] Weights, double[] Beyond) PoissonWeights(double mean)
    {
        double Weight(long count) => Math.Exp(SaddlePoint.LogPoisson(count, mean));
        long first = (long)mean;
        long last = first + 1;
        while (first > 0 && Weight(first) > 1e8 * negligible)
            first--;
        while (Weight(last) > 1e8 * negligible)
            last++;
        double[] weights = [.. Enumerable.Range(0, (int)(last - first + 1)).Select(offset => Weight(first + offset))];
        double[] beyond = new double[weights.Length];
        double sum = weights.Sum();
        for (int offset = weights.Length - 1; offset >= 0; offset--)
        {
            weights[offset] /= sum;
            if (offset + 1 < weights.Length)
                beyond[offset] = beyond[offset + 1] + weights[offset + 1];
        }

        return (first, weights, beyond);
    }

    private void AddTo(double[] sums, double factor) => VectorMath.AddMultiple(sums.AsSpan(_low), factor, _now.AsSpan(_low.._high));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Step(double length)
    {
        cancellationToken.ThrowIfCancellationRequested();
        int[] starts = matrix.Starts;
        int[] targets = matrix.Targets;
        double[] rates = matrix.Rates;
        double[] totals = _totals;
        double[] now = _now;
        double[] next = _next;
        int first = _low;
        int last = _high - 1;
        double lost = 0;
        for (; first <= last && now[first] < negligible; first++)
            lost += now[first];
        for (; first <= last && now[last] < negligible; last--)
            lost += now[last];
        for (int state = first; state <= last; state++)
        {
            double chance = now[state];
            if (chance < negligible)
            {
                lost += chance;
                continue;
            }
            next[state] += chance * double.MaxNative(0, 1 - length * totals[state]);
            chance *= length;
            for (int move = starts[state], end = starts[state + 1]; move < end; move++)
                next[targets[move]] += chance * rates[move];
        }
        now.AsSpan(_low.._high).Clear();
        _now = next;
        _next = now;
        bool isAnyLeft = first <= last;
        _low = isAnyLeft ? _reach.Lowest[first] : 0;
        _high = isAnyLeft ? _reach.Highest[last] + 1 : 0;
        Lost += lost;
    }
}
