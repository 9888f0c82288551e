using System.Runtime.CompilerServices;
using Sirkit.Compartments.Exact;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Filtering.Forward;

/// <summary>The chances of some states. Each ends with its tallies' counts. A state whose chance is 0 means nothing.</summary>
internal sealed record StateLaw(StateCoding Coding, Tally[] Tallies, StateTable States, double[] Chances)
{
    public static StateLaw Of(StateCoding coding, Tally[] tallies, StateChances states) =>
        new(coding, tallies, states.States, [.. states.Chances]);

    /// <summary>The possible states with other tallies. A new one starts at 0.</summary>
    /// <param name="coding">With those tallies.</param>
    /// <param name="tallies">Those to have.</param>
    /// <param name="numbers">What each state has become; -1 if it is impossible.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public StateChances With(StateCoding coding, Tally[] tallies, out int[] numbers)
    {
        var states = new StateChances(coding);
        int[] places = PlacesOf(tallies);
        int[] counts = new int[coding.Width];
        numbers = new int[Chances.Length];
        for (int state = 0; state < Chances.Length; state++)
            numbers[state] = Chances[state] > 0 ? states.Add(Gather(state, places, counts), Chances[state]) : -1;
        return states;
    }

    /// <summary>Each state's value, given the values of another law's states, which have fewer tallies.</summary>
    public double[] ValuesFrom(StateLaw other, double[] values)
    {
        int[] places = PlacesOf(other.Tallies);
        int[] counts = new int[other.Coding.Width];
        var found = Enumerable.Range(0, Chances.Length).Select(state => other.States.Find(Gather(state, places, counts)));
        return [.. found.Select(number => number >= 0 ? values[number] : 0)];
    }

    /// <summary>Decoded states, drawn systematically and then shuffled. The chances need not add up to 1.</summary>
    public double[][] Draw(int count, ref RandomStream random)
    {
        var drawn = new double[count][];
        double spacing = Chances.Sum() / count;
        double offset = random.NextUniform();
        int last = Array.FindLastIndex(Chances, chance => chance > 0);
        int state = 0;
        double reached = Chances[0];
        for (int sample = 0; sample < count; sample++)
        {
            while (reached < (sample + offset) * spacing && state < last)
            {
                state++;
                reached += Chances[state];
            }
            int place = random.NextBelow(sample + 1);
            drawn[sample] = drawn[place];
            drawn[place] = new double[Coding.Size];
            Coding.Decode(States[state], drawn[place]);
        }
        return drawn;
    }

    // Where each count of a state with those tallies is found here; -1 if it is not.
    private int[] PlacesOf(Tally[] tallies)
    {
        int first = Coding.Width - Tallies.Length;
        var own = tallies.Select(tally => Array.IndexOf(Tallies, tally));
        return [.. Enumerable.Range(0, first), .. own.Select(index => index >= 0 ? first + index : -1)];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int[] Gather(int state, int[] places, int[] counts)
    {
        var own = States[state];
        for (int place = 0; place < places.Length; place++)
            counts[place] = places[place] >= 0 ? own[places[place]] : 0;
        return counts;
    }
}
