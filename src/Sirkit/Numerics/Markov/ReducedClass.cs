using System.Runtime.CompilerServices;

namespace Sirkit.Numerics.Markov;

/// <summary>
/// One class of states, eliminated one by one as by Grassmann, Taksar and Heyman (1985). The rate of leaving a state is the sum of its
/// exits, never a difference, so an expected time of 1e200 keeps all its digits. Only a band about the diagonal is stored.
/// </summary>
internal sealed class ReducedClass
{
    private readonly int[] _states;
    private readonly int[] _first;
    private readonly int[] _last;
    private double[][] _rows = [];
    private double[] _leaving = [];

    /// <param name="matrix">The whole chain.</param>
    /// <param name="states">The class.</param>
    /// <param name="places">Room for each of the chain's states, all -1 and left so.</param>
    public ReducedClass(RateMatrix matrix, int[] states, int[] places)
    {
        var neighbours = new List<int>[states.Length];
        for (int place = 0; place < states.Length; place++)
        {
            places[states[place]] = place;
            neighbours[place] = [];
        }
        for (int place = 0; place < states.Length; place++)
        {
            for (int move = matrix.Starts[states[place]]; move < matrix.Starts[states[place] + 1]; move++)
            {
                int other = places[matrix.Targets[move]];
                if (other < 0)
                    continue;
                neighbours[place].Add(other);
                neighbours[other].Add(place);
            }
        }

        // Numbering outward from a far corner keeps the band narrow (Cuthill and McKee).
        int[] order = Outward(neighbours, Outward(neighbours, 0)[^1]);
        for (int place = 0; place < order.Length; place++)
            places[states[order[place]]] = place;
        _states = [.. order.Select(old => states[old])];
        _first = new int[order.Length];
        _last = new int[order.Length];
        for (int place = 0; place < order.Length; place++)
        {
            _first[place] = place;
            _last[place] = Math.Max(place, place > 0 ? _last[place - 1] : 0);
            foreach (int old in neighbours[order[place]])
            {
                _first[place] = Math.Min(_first[place], places[states[old]]);
                _last[place] = Math.Max(_last[place], places[states[old]]);
            }
            Numbers += _last[place] - _first[place] + 1;
            Work += (double)(_last[place] - place) * (_last[place] - place);
        }
        Array.ForEach(states, state => places[state] = -1);
    }

    /// <summary>The size of the band.</summary>
    public double Numbers { get; }

    /// <summary>The multiplications that elimination takes.</summary>
    public double Work { get; }

    /// <summary>Whether no move leaves the class.</summary>
    public bool IsClosed { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Eliminate(RateMatrix matrix, int[] places, CancellationToken cancellationToken)
    {
        _rows = new double[_states.Length][];
        _leaving = new double[_states.Length];
        for (int place = 0; place < _states.Length; place++)
            places[_states[place]] = place;
        var exits = new double[_states.Length];
        for (int place = 0; place < _states.Length; place++)
        {
            _rows[place] = new double[_last[place] - _first[place] + 1];
            for (int move = matrix.Starts[_states[place]]; move < matrix.Starts[_states[place] + 1]; move++)
            {
                int other = places[matrix.Targets[move]];
                if (other >= 0)
                    _rows[place][other - _first[place]] += matrix.Rates[move];
                else
                    exits[place] += matrix.Rates[move];
            }
        }
        Array.ForEach(_states, state => places[state] = -1);
        IsClosed = !exits.AsSpan().ContainsAnyExcept(0.0);

        foreach (ref double exit in exits.AsSpan())
            exit += AbsorbingChain.Leak;
        for (int state = 0; state < _states.Length; state++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var onward = Onward(state);
            _leaving[state] = exits[state];
            foreach (double rate in onward)
                _leaving[state] += rate;
            for (int from = state + 1; from <= _last[state]; from++)
            {
                double share = _first[from] > state ? 0 : _rows[from][state - _first[from]] / _leaving[state];
                if (!(share > 0))
                    continue;
                VectorMath.AddMultiple(_rows[from].AsSpan(state + 1 - _first[from]), share, onward);
                exits[from] += share * exits[state];
            }
        }
    }

    /// <summary>Turns the chance of entering the class at each state into the expected time spent there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double[] values)
    {
        double[] own = [.. _states.Select(state => values[state])];
        for (int state = 0; state < own.Length; state++)
            VectorMath.AddMultiple(own.AsSpan(state + 1), own[state] / _leaving[state], Onward(state));
        for (int state = own.Length - 1; state >= 0; state--)
        {
            values[_states[state]] = own[state] /= _leaving[state];
            VectorMath.AddMultiple(own.AsSpan(_first[state]), own[state], _rows[state].AsSpan(0, state - _first[state]));
        }
    }

    private static int[] Outward(List<int>[] neighbours, int start)
    {
        var seen = new bool[neighbours.Length];
        List<int> order = [start];
        seen[start] = true;
        for (int next = 0; next < order.Count; next++)
        {
            foreach (int other in neighbours[order[next]])
            {
                if (!seen[other])
                    order.Add(other);
                seen[other] = true;
            }
        }
        return [.. order];
    }

    private Span<double> Onward(int state) => _rows[state].AsSpan(state + 1 - _first[state]);
}
