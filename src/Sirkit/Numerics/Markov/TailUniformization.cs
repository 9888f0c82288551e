using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sirkit.Numerics.Markov;

/// <summary>
/// Uniformisation that goes on until every state's chance has its own relative precision, however small it is. A likelihood needs that,
/// since the data may pick out states far in a tail, where <see cref="Uniformization"/> has dropped them.
/// </summary>
internal sealed class TailUniformization
{
    /// <summary>A chance below this is taken as 0, before doubles lose their precision.</summary>
    public const double Least = 1e-290;

    private const double Precision = 1e-13;

    // A little above the highest rate, so that every state keeps some of its chance in a step.
    private const double Margin = 1.02;

    private readonly int[] _sources;
    private readonly int[] _targets;
    private readonly double[] _stays;
    private readonly double[] _shares;
    private readonly double[] _first;
    private readonly double[] _second;
    private readonly double _mostWork;
    private readonly CancellationToken _cancellationToken;
    private double _work;

    /// <param name="moves">Its rates are not used.</param>
    /// <param name="mostWork">The multiplications that all its uses may take.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public TailUniformization(RateMatrix moves, double mostWork, CancellationToken cancellationToken)
    {
        _targets = moves.Targets;
        _sources = new int[_targets.Length];
        for (int state = 0; state < moves.States; state++)
            _sources.AsSpan(moves.Starts[state]..moves.Starts[state + 1]).Fill(state);
        _shares = new double[_targets.Length];
        _stays = new double[moves.States];
        _first = new double[moves.States];
        _second = new double[moves.States];
        _mostWork = mostWork;
        _cancellationToken = cancellationToken;
    }

    /// <summary>The state that each move leaves.</summary>
    public ReadOnlySpan<int> Sources => _sources;

    /// <summary>Replaces the chances by those after a length of time at some rates.</summary>
    public void Forward(double[] chances, double[] rates, double length) => Carry(chances, rates, length, _sources, _targets);

    /// <summary>Replaces each state's value, from 0 to 1, by that which is expected a length of time after being in it.</summary>
    public void Backward(double[] values, double[] rates, double length) => Carry(values, rates, length, _targets, _sources);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool HasConverged(double[] sums, double weight, double[] terms)
    {
        for (int state = sums.Length - 1; state >= 0; state--)
        {
            if (weight * terms[state] > Precision * (sums[state] + Least))
                return false;
        }
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Move(double[] now, double[] next, int[] from, int[] to, double[] shares)
    {
        for (int move = 0; move < shares.Length; move++)
            next[to[move]] += shares[move] * now[from[move]];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Carry(double[] sums, double[] rates, double length, int[] from, int[] to)
    {
        double mean = SetRates(rates) * length;
        if (mean == 0)
            return;
        CountWork(mean);

        double[] now = _first;
        double[] next = _second;
        sums.CopyTo(now, 0);
        Array.Clear(sums);
        for (long step = 0; ; step++)
        {
            _cancellationToken.ThrowIfCancellationRequested();
            double weight = Math.Exp(SaddlePoint.LogPoisson(step, mean));
            AddAndStay(sums, weight, now, next);
            if (step > mean && HasConverged(sums, weight, now))
                return;
            Move(now, next, from, to, _shares);
            double[] spare = now;
            now = next;
            next = spare;
        }
    }

    // Returns the rate of steps.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SetRates(double[] rates)
    {
        double[] totals = _stays;
        Array.Clear(totals);
        for (int move = 0; move < rates.Length; move++)
            totals[_sources[move]] += rates[move];
        double pace = Margin * totals.Max();
        for (int state = 0; state < totals.Length; state++)
            _stays[state] = 1 - totals[state] / pace;
        for (int move = 0; move < rates.Length; move++)
            _shares[move] = rates[move] / pace;
        return pace;
    }

    private void CountWork(double steps)
    {
        _work += (steps + 10 * Math.Sqrt(steps) + 20) * (_stays.Length + _shares.Length);
        if (!(_work <= _mostWork))
        {
            throw new InputException(
                $"Following {Prose.Count(_stays.Length)} states exactly at these rates would take too long. Use `engine: gillespie`."
            );
        }
    }

    // Adds a term to the sums, and begins the next with the chances of staying.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddAndStay(double[] sums, double weight, double[] now, double[] next)
    {
        double[] stays = _stays;
        int state = 0;
        for (; state <= now.Length - Vector<double>.Count; state += Vector<double>.Count)
        {
            var chances = new Vector<double>(now, state);
            chances &= Vector.GreaterThanOrEqual<double>(chances, Vector.Create(Least));
            (new Vector<double>(sums, state) + weight * chances).CopyTo(sums, state);
            (new Vector<double>(stays, state) * chances).CopyTo(next, state);
        }
        for (; state < now.Length; state++)
        {
            double chance = now[state] >= Least ? now[state] : 0;
            sums[state] += weight * chance;
            next[state] = stays[state] * chance;
        }
    }
}
