using System.Runtime.CompilerServices;
using Sirkit.Compartments.Calibration;
using Sirkit.Compartments.Engines;
using Sirkit.Laws;

namespace Sirkit.Compartments.Filtering.Forward;

/// <summary>What a pass found at one time of its itinerary.</summary>
/// <param name="Row">The values that are fitted there. There may be none.</param>
/// <param name="Predicted">Given the rows before, less the states from which the next row's exact counts cannot be reached.</param>
/// <param name="Filtered">The same states, given this row too.</param>
/// <param name="LogLikelihood">Of this row, given those before.</param>
internal sealed record Visit(Datum[] Row, StateLaw Predicted, StateLaw Filtered, double LogLikelihood)
{
    public bool IsPossible => LogLikelihood > double.NegativeInfinity;
}

/// <summary>The forward algorithm: it carries the law of the states to each visit, and weighs it there by the row.</summary>
/// <param name="chain">The model.</param>
/// <param name="itinerary">The visits.</param>
/// <param name="further">Tallies to keep beside those that the data need.</param>
internal sealed class ForwardPass(ObservedChain chain, Itinerary itinerary, Tally[] further)
{
    // A pass with further tallies only gives samples, which need less precision than a likelihood.
    private readonly Ceilings _ceilings = new(chain, negligible: further.Length == 0 ? 1e-12 : 1e-7);

    /// <summary>What is wanted of every visit, up to any that is impossible.</summary>
    public List<T> Follow<T>(Func<Visit, T> keep) => Follow(chain.Start, 0, itinerary.Times.Length - 1, keep);

    /// <summary>The same for some visits, from the filtered law at the one before.</summary>
    public List<T> Follow<T>(StateLaw start, int first, int last, Func<Visit, T> keep)
    {
        List<T> kept = [];
        var law = start;
        while (first + kept.Count <= last)
        {
            int index = first + kept.Count;
            var visit = Weigh(itinerary.Row(index), Cross(law, index, isRetraced: false).Law);
            if (_ceilings.Raise(Math.Exp(visit.LogLikelihood)))
            {
                kept.Clear();
                law = start;
                continue;
            }
            kept.Add(keep(visit));
            if (!visit.IsPossible)
                break;
            law = visit.Filtered;
        }
        return kept;
    }

    /// <summary>Takes a law to a visit from the one before, or for the first through the campaigns at 0.</summary>
    public Crossing Cross(StateLaw law, int visit, bool isRetraced)
    {
        double time = itinerary.Times[visit];
        Tally[] tallies = [.. itinerary.Open(visit).Union(further.Where(tally => tally.From < time && time <= tally.To))];
        var coding = chain.CodingWith(tallies);
        var box = new CountBox(chain, itinerary, visit, coding, tallies);
        var crossing = new Crossing(chain, law, coding, tallies, box, _ceilings) { IsRetraced = isRetraced };
        var from = visit == 0 ? null : new StartingPoint(itinerary.Times[visit - 1], []);
        crossing.Start(chain.Timeline, time, from, chain.CancellationToken).AdvanceTo(time);
        return crossing;
    }

    /// <summary>The log density of some values in each state; minus infinity in one that has no chance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] LogDensities(Datum[] row, StateLaw law)
    {
        double[] logs = Array.ConvertAll(law.Chances, chance => chance > 0 ? 0 : double.NegativeInfinity);
        if (!logs.Contains(0))
            return logs;
        double[] decoded = new double[law.Coding.Size];
        foreach (var (reading, value, _) in row)
        {
            var reader = new ArgumentReader(chain, itinerary, chain.Values, reading, law.Tallies);
            for (int state = 0; state < logs.Length; state++)
            {
                if (double.IsNegativeInfinity(logs[state]))
                    continue;
                law.Coding.Decode(law.States[state], decoded);
                logs[state] += StrictDensity.Log(reader.Law, value, reader.Read(decoded));
            }
        }
        return logs;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Visit Weigh(Datum[] row, StateLaw predicted)
    {
        if (row.Length == 0)
            return new Visit(row, predicted, predicted, LogLikelihood: 0);

        double[] weights = LogDensities(row, predicted);
        double highest = weights.Length > 0 ? weights.Max() : double.NegativeInfinity;
        if (double.IsNegativeInfinity(highest))
            return new Visit(row, predicted, predicted, highest);

        for (int state = 0; state < weights.Length; state++)
            weights[state] = predicted.Chances[state] * Math.Exp(weights[state] - highest);
        double total = weights.Sum();
        for (int state = 0; state < weights.Length; state++)
            weights[state] /= total;
        return new Visit(row, predicted, predicted with { Chances = weights }, highest + Math.Log(total));
    }
}
