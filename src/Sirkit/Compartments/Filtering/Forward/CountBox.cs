using System.Runtime.CompilerServices;
using Sirkit.Compartments.Calibration;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Exact;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Filtering.Forward;

/// <summary>
/// The states from which a row's exact counts can still be reached. It is bounded by each sum or difference of them that no move can raise:
/// once that is below the row's, it stays so.
/// </summary>
internal sealed class CountBox
{
    // With more exact counts than this, only sums of one, of two and of all are tried.
    private const int MostCombined = 5;

    private readonly Form[] _floors;

    /// <param name="chain">The model.</param>
    /// <param name="itinerary">The rows.</param>
    /// <param name="visit">The box holds on the way to this one, and looks to the next row.</param>
    /// <param name="coding">Of the states on that way.</param>
    /// <param name="tallies">Those in the coding.</param>
    public CountBox(ObservedChain chain, Itinerary itinerary, int visit, StateCoding coding, Tally[] tallies)
    {
        var exact = itinerary.NextRow(visit).Where(datum => chain.IsExact(datum.Reading.Series));
        Form[] counts = [.. exact.Select(datum => FormOf(chain, itinerary, datum, coding, tallies)).OfType<Form>()];
        if (counts.Length == 0)
        {
            _floors = [];
            return;
        }

        var way = new Interval(itinerary.Times[Math.Max(0, visit - 1)], itinerary.NextRow(visit)[0].Reading.Time);
        var moves = FlowsWithin(chain.Values, way).Select(coding.ChangesOf).ToList();
        bool NeverRises(Form form) => moves.TrueForAll(move => move.Sum(change => form.Weights[change.Place] * change.By) <= 0);
        _floors = [.. Signs(counts.Length).Select(signs => Combined(counts, signs)).Where(NeverRises)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Excludes(ReadOnlySpan<int> counts)
    {
        foreach (var floor in _floors)
        {
            double[] weights = floor.Weights;
            double sum = 0;
            for (int place = 0; place < weights.Length; place++)
                sum += weights[place] * counts[place];
            if (sum < floor.Value - 0.5)
                return true;
        }
        return false;
    }

    // Null unless the count is a sum or a difference of people, totals, tallies that are open, and constants.
    private static Form? FormOf(ObservedChain chain, Itinerary itinerary, Datum datum, StateCoding coding, Tally[] tallies)
    {
        var model = chain.Values.Model;
        int series = datum.Reading.Series;
        if (LinearForm.Weights(chain.Flows.Tapes[series], model.Observations[series].Law.Arguments[0]) is not { } terms)
            return null;

        double[] weights = new double[coding.Width];
        double value = datum.Value;
        foreach (var (number, weight) in terms)
        {
            var node = model.Graph[number];
            if (model.Graph.IsConstant(number))
                value -= weight * chain.Values.Nodes[number];
            else if (node.Operation == Operation.State && !model.IsSigned(node.A))
                weights[coding.PlaceOf(node.A)] += weight;
            else if (node.Operation != Operation.New)
                return null;
        }
        foreach (var (counted, tally) in chain.Flows.CountedBy(series).Zip(itinerary.TalliesOf(datum.Reading)))
        {
            int index = Array.IndexOf(tallies, tally);
            if (index < 0)
                return null;
            weights[coding.PlaceOf(chain.Jumps.Size + index)] += terms.GetValueOrDefault(counted.Node);
        }
        return new Form(weights, value);
    }

    // All but the campaigns that are set for other times.
    private static IEnumerable<int> FlowsWithin(ModelValues values, Interval way)
    {
        double slack = 1e-9 * (1 + way.High);
        bool IsWithin(double time) => time >= way.Low - slack && time <= way.High + slack;
        var flows = values.Model.Flows;
        return Enumerable.Range(0, flows.Count).Where(flow => flows[flow].Time is not { } time || IsWithin(values.Nodes[time]));
    }

    private static IEnumerable<int[]> Signs(int count)
    {
        int[] choices = [0, 1, -1];
        int mostTerms = count <= MostCombined ? count : 2;
        List<int[]> ways =
        [
            [],
        ];
        for (int each = 0; each < count; each++)
        {
            var longer = ways.SelectMany(_ => choices, (way, sign) => (int[])[.. way, sign]);
            ways = [.. longer.Where(way => way.Sum(Math.Abs) <= mostTerms)];
        }
        if (count > mostTerms)
            ways.AddRange([.. Enumerable.Repeat(1, count)], [.. Enumerable.Repeat(-1, count)]);
        return ways.Skip(1);
    }

    private static Form Combined(Form[] forms, int[] signs)
    {
        double[] weights = new double[forms[0].Weights.Length];
        double value = 0;
        for (int each = 0; each < forms.Length; each++)
        {
            VectorMath.AddMultiple(weights, signs[each], forms[each].Weights);
            value += signs[each] * forms[each].Value;
        }
        return new Form(weights, value);
    }

    /// <summary>A weight for each place of a state, and the value that their sum has at the row.</summary>
    private sealed record Form(double[] Weights, double Value);
}
