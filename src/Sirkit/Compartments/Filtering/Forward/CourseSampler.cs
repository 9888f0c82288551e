using Sirkit.Compartments.Compilation;
using Sirkit.Numerics;
using Sirkit.Numerics.Markov;

namespace Sirkit.Compartments.Filtering.Forward;

/// <summary>
/// Draws a course from the laws of the forward and backward passes. Where a law is not known in full, which is after the data and on the way
/// to exact counts, the chain is simulated from the filtered law at the row before.
/// </summary>
internal sealed class CourseSampler
{
    private const long MostBytes = 1_500_000_000;

    private readonly ObservedChain _chain;
    private readonly Itinerary _itinerary;
    private readonly CourseRequest _request;
    private readonly ForwardPass _pass;
    private readonly List<Visit> _visits;
    private readonly Dictionary<double, Samples> _predicted = [];
    private readonly Dictionary<double, Samples> _filtered = [];
    private readonly Dictionary<double, Samples> _smoothed = [];
    private long _bytes;

    public CourseSampler(ObservedChain chain, Itinerary itinerary, CourseRequest request)
    {
        _chain = chain;
        _itinerary = itinerary;
        _request = request;
        _pass = new ForwardPass(chain, itinerary, []);
        _visits = _pass.Follow(Kept);
        if (!_visits[^1].IsPossible)
            throw ImpossibleRow.Fault(chain, itinerary, _visits[^1]);
    }

    public SampledCourse Sample()
    {
        PredictExactCounts();
        Smooth();
        double[] cases = Forecast();

        Samples[] Course(Dictionary<double, Samples> own) =>
            Array.ConvertAll(_request.Times, time => own.GetValueOrDefault(time) ?? _predicted[time]);
        var rows = _visits.Where(visit => visit.Row.Length > 0);
        FilteredRow[] filtered = [.. rows.Select(visit => new FilteredRow(visit.Row[0].Reading.Time, visit.LogLikelihood, null))];
        return new SampledCourse(Course(_predicted), Course(_filtered), Course(_smoothed), filtered, cases);
    }

    private Visit Kept(Visit visit)
    {
        _bytes += visit.Predicted.Chances.Length * (40L + 6 * visit.Predicted.Coding.Width);
        return _bytes <= MostBytes
            ? visit
            : throw new InputException("The exact states at all these times are too many to keep for smoothing. Use `engine: gillespie`.");
    }

    private bool IsAsked(int visit) => Array.BinarySearch(_request.Times, _itinerary.Times[visit]) >= 0;

    private bool IsBoxed(int visit) => visit > 0 && Array.Exists(_itinerary.NextRow(visit), datum => _chain.IsExact(datum.Reading.Series));

    // The backward pass. Each state's outlook is in proportion to the chance of all the later rows, given that state.
    private void Smooth()
    {
        double[] outlook = [.. _visits[^1].Filtered.Chances.Select(_ => 1.0)];
        for (int visit = _visits.Count - 1; visit >= 0; visit--)
        {
            if (IsAsked(visit))
                SampleAt(visit, outlook);
            if (visit > 0)
                outlook = OutlookBefore(visit, outlook);
        }
    }

    private double[] OutlookBefore(int visit, double[] outlook)
    {
        double[] predicted = _visits[visit].Predicted.Chances;
        double[] filtered = _visits[visit].Filtered.Chances;
        double WithRow(double later, int state) =>
            predicted[state] >= TailUniformization.Least ? later * filtered[state] / predicted[state] : 0;
        var crossing = _pass.Cross(_visits[visit - 1].Filtered, visit, isRetraced: true);
        return Scaled(crossing.Back(Scaled([.. outlook.Select(WithRow)])));
    }

    private static double[] Scaled(double[] values)
    {
        double highest = values.Max();
        return highest > 0 ? Array.ConvertAll(values, value => value / highest) : throw TooUnlikely();
    }

    private static ComputationException TooUnlikely() =>
        new("The data are too unlikely at these values for the course to be worked out. Give values nearer to the best fit.");

    private void SampleAt(int visit, double[] outlook)
    {
        double time = _itinerary.Times[visit];
        var own = VisitWith(visit, _itinerary.TalliesAt(time));
        if (!IsBoxed(visit))
            _predicted[time] = Draw(own.Predicted, visit);
        if (own.Row.Length > 0)
            _filtered[time] = Draw(own.Filtered, visit);
        double[] outlooks = own.Filtered.ValuesFrom(_visits[visit].Filtered, outlook);
        double[] smoothed = [.. own.Filtered.Chances.Zip(outlooks, (chance, later) => chance * later)];
        _smoothed[time] = Draw(own.Filtered with { Chances = Scaled(smoothed) }, visit);
    }

    // A reading that has no value needs tallies that the pass did not keep. All at once they could be too many, so each time has its own.
    private Visit VisitWith(int visit, IEnumerable<Tally> tallies)
    {
        Tally[] further = [.. tallies.Except(_itinerary.Open(visit))];
        if (further.Length == 0)
            return _visits[visit];
        int start = _itinerary.VisitAt(further.Min(tally => tally.From));
        return new ForwardPass(_chain, _itinerary, further).Follow(_visits[start].Filtered, start + 1, visit, each => each)[^1];
    }

    private double[][] DrawStates(StateLaw law, int visit)
    {
        // The runs of a simulation have the streams from 0 up.
        var random = new RandomStream(_request.Seed, -1L - visit);
        return law.Draw(_request.Count, ref random);
    }

    private Samples Draw(StateLaw law, int visit) => SamplesOf(_chain.Values, _itinerary.Times[visit], DrawStates(law, visit), law.Tallies);

    private Samples SamplesOf(ModelValues values, double time, double[][] states, Tally[] tallies)
    {
        var samples = new Samples(values.Model, states.Length);
        for (int sample = 0; sample < states.Length; sample++)
        {
            var state = samples.State(sample);
            states[sample].AsSpan(0, state.Length).CopyTo(state);
        }
        foreach (var reading in _itinerary.ReadingsAt(time))
        {
            var reader = new ArgumentReader(_chain, _itinerary, values, reading, tallies);
            for (int sample = 0; sample < states.Length; sample++)
                reader.Read(states[sample]).CopyTo(samples.Arguments(sample, reading.Series));
        }
        return samples;
    }

    private void PredictExactCounts()
    {
        int RowBefore(int visit) => Math.Max(0, _visits.FindLastIndex(visit - 1, each => each.Row.Length > 0));
        var ways = Enumerable.Range(0, _visits.Count).Where(IsBoxed).Where(IsAsked).ToLookup(RowBefore, visit => _itinerary.Times[visit]);
        if (ways.Count == 0)
            return;
        var paths = new ChainPaths(_chain, _chain.Values, _itinerary.Times[^1], _request);
        foreach (var way in ways)
            Predict(paths, way.Key, [.. way], firstRun: (way.Key + 1L) * _request.Count);
    }

    // Returns the cases to come.
    private double[] Forecast()
    {
        double[] times = Array.FindAll(_request.Times, time => time > _itinerary.Times[^1]);
        if (times.Length == 0)
            return new double[_request.Count];
        return Predict(new ChainPaths(_chain, _request.Future, times[^1], _request), _visits.Count - 1, times, firstRun: 0);
    }

    // Simulates from a visit through some later times, and returns each path's cases up to the last.
    private double[] Predict(ChainPaths paths, int visit, double[] times, long firstRun)
    {
        double start = _itinerary.Times[visit];
        Tally[] Begun(double time) => [.. _itinerary.TalliesAt(time).Where(tally => tally.From < start)];
        void Simulate(double[] stops, double[] wanted, Tally[] begun)
        {
            var law = VisitWith(visit, begun).Filtered;
            paths.Restart(start, DrawStates(law, visit), law.Tallies, firstRun);
            Tally[] later = [.. wanted.SelectMany(_itinerary.TalliesAt).Where(tally => tally.From >= start)];
            var starting = later.ToLookup(tally => tally.From);
            foreach (double time in stops.Union(starting.Select(group => group.Key)).Order())
            {
                paths.AdvanceTo(time);
                paths.Open(starting[time]);
                if (Array.BinarySearch(wanted, time) < 0)
                    continue;
                Tally[] tallies = [.. _itinerary.TalliesAt(time)];
                _predicted[time] = SamplesOf(paths.Values, time, paths.States(tallies), tallies);
            }
        }

        var hasBegun = times.ToLookup(time => Begun(time).Length > 0);
        foreach (double time in hasBegun[true])
            Simulate([time], [time], Begun(time));
        Simulate(times, [.. hasBegun[false]], begun: []);
        return paths.Cases();
    }
}
