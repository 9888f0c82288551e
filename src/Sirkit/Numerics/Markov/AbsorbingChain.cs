using System.Runtime.CompilerServices;

namespace Sirkit.Numerics.Markov;

/// <summary>
/// Where a Markov chain spends its time before it is absorbed, and where it ends. The chain is followed class by class, adding only
/// positive terms. Given chances in place of rates, time is the number of steps.
/// </summary>
internal sealed class AbsorbingChain
{
    /// <summary>
    /// Every state also loses this much for each unit of time. That keeps all times within floating-point range, and changes none below
    /// <see cref="LongestTime"/>.
    /// </summary>
    public const double Leak = 1e-280;

    public const double LongestTime = 1e260;

    private const double MostNumbers = 1.5e8;
    private const double MostWork = 2e11;

    private readonly RateMatrix _matrix;
    private readonly bool[] _absorbing;
    private readonly Classes _classes;
    private readonly int[] _classOf;
    private readonly Dictionary<int, ReducedClass> _reduced = [];
    private readonly CancellationToken _cancellationToken;

    /// <exception cref="InputException">The classes are too large to solve.</exception>
    public AbsorbingChain(RateMatrix matrix, bool[] absorbing, CancellationToken cancellationToken)
    {
        _matrix = matrix;
        _absorbing = absorbing;
        _classes = Classes.Of(matrix, absorbing);
        _cancellationToken = cancellationToken;
        _classOf = new int[matrix.States];
        Array.Fill(_classOf, -1);
        for (int each = 0; each + 1 < _classes.Starts.Length; each++)
        {
            if (Members(each).Length > 1)
                _reduced[each] = new ReducedClass(matrix, [.. Members(each)], _classOf);
        }
        if (_reduced.Values.Sum(reduced => reduced.Numbers) > MostNumbers || _reduced.Values.Sum(reduced => reduced.Work) > MostWork)
            throw new InputException($"The chain's {Prose.Count(matrix.States)} states are too closely linked to solve for the long run.");
        foreach (var reduced in _reduced.Values)
            reduced.Eliminate(matrix, _classOf, cancellationToken);
        for (int each = 0; each + 1 < _classes.Starts.Length; each++)
        {
            foreach (int state in Members(each))
                _classOf[state] = each;
            HasTrap |= Members(each).Length > 1 ? _reduced[each].IsClosed : Leaving(Members(each)[0]) == 0;
        }
    }

    /// <summary>Whether there are states from which absorption is impossible.</summary>
    public bool HasTrap { get; }

    /// <summary>Whether the chain can return to a state that it has left.</summary>
    public bool HasCycles => _reduced.Count > 0;

    /// <summary>From the chances of starting in each state: the expected time in each, or for an absorbing one, the chance of ending there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Follow(double[] start)
    {
        _cancellationToken.ThrowIfCancellationRequested();
        double[] values = [.. start];
        for (int each = 0; each + 1 < _classes.Starts.Length; each++)
        {
            var members = Members(each);
            if (members.Length > 1)
                _reduced[each].Solve(values);
            else
                values[members[0]] /= Leaving(members[0]) + Leak;
            foreach (int state in members)
            {
                for (int move = _matrix.Starts[state]; move < _matrix.Starts[state + 1]; move++)
                {
                    if (_classOf[_matrix.Targets[move]] != each)
                        values[_matrix.Targets[move]] += values[state] * _matrix.Rates[move];
                }
            }
        }
        return values;
    }

    /// <summary>The mean and deviation of a positive reward, gathered until absorption; infinite beyond <see cref="LongestTime"/>.</summary>
    /// <param name="reward">For each unit of time in a state.</param>
    /// <param name="start">The chances of starting in each state.</param>
    /// <param name="step">The chain moves only at multiples of this; 0 for continuous time.</param>
    public (double Mean, double Sd) Accumulate(Func<int, double> reward, double[] start, double step)
    {
        double[] Rewards(double[] times)
        {
            for (int state = 0; state < times.Length; state++)
                times[state] *= _absorbing[state] ? 0 : reward(state);
            return times;
        }
        double[] gathered = Rewards(Follow(start));
        double mean = gathered.Sum();
        if (!(mean is > 0 and < LongestTime))
            return mean == 0 ? (0, 0) : (double.PositiveInfinity, double.PositiveInfinity);

        // E T² counts each pair of moments twice, and in steps a step with itself once. It is divided by the mean to stay within range.
        Array.ForEach(_classes.Order, state => gathered[state] /= mean);
        double square = 2 * Rewards(Follow(gathered)).Sum() - step * Rewards(gathered).Sum();
        return (mean, Math.Sqrt(mean) * Math.Sqrt(Math.Max(0, square - mean)));
    }

    /// <summary>Where the chain is after a long time, given that it has not been absorbed; null if that does not settle.</summary>
    public double[]? QuasiStationary(double[] start)
    {
        // Inverse iteration: the time spent in each state is taken as the next start.
        double size = _matrix.Rates.Length + _reduced.Values.Sum(reduced => reduced.Numbers);
        for (int round = 0; round < Math.Clamp(2e9 / size, 50, 20_000); round++)
        {
            double[] times = Follow(start);
            double total = _classes.Order.Sum(state => times[state]);
            double change = 0;
            for (int state = 0; state < times.Length; state++)
            {
                times[state] = _absorbing[state] ? 0 : times[state] / total;
                change += Math.Abs(times[state] - start[state]);
            }
            if (change < 1e-12)
                return times;
            start = times;
        }
        return null;
    }

    private ReadOnlySpan<int> Members(int each) => _classes.Order.AsSpan(_classes.Starts[each].._classes.Starts[each + 1]);

    private double Leaving(int state)
    {
        double sum = 0;
        for (int move = _matrix.Starts[state]; move < _matrix.Starts[state + 1]; move++)
            sum += _matrix.Targets[move] == state ? 0 : _matrix.Rates[move];
        return sum;
    }
}
