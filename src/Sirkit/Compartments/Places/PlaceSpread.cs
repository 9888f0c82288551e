using Sirkit.Compartments.Compilation;

namespace Sirkit.Compartments.Places;

/// <summary>The share of each place's people who are infected at one time.</summary>
internal sealed record Snapshot(double Time, float[] Prevalence);

/// <summary>What became of each place. It is shown a run's states in turn, and keeps little of each.</summary>
internal sealed class PlaceSpread
{
    private const int SnapshotsShown = 6;
    private const int FewestCandidates = 48;
    private const int NumbersInCandidates = 2_000_000;

    // The infection has arrived with one case, or in a place of few people, with this share of them.
    private const double ArrivalShare = 0.01;

    private readonly IReadOnlyList<double> _times;
    private readonly int _outputsBetweenCandidates;
    private readonly List<(Snapshot Snapshot, double Cases)> _candidates = [];
    private readonly double[] _people;
    private readonly double[] _infected;
    private readonly double[] _reached;
    private int _output;

    public PlaceSpread(Geography geography, IReadOnlyList<double> times)
    {
        Geography = geography;
        _times = times;
        int count = geography.Count;
        _outputsBetweenCandidates = 1 + times.Count / Math.Max(FewestCandidates, NumbersInCandidates / count);
        _people = new double[count];
        _infected = new double[count];
        _reached = new double[count];
        Population = new double[count];
        FirstCases = new double[count];
        Cases = new double[count];
        Peaks = new double[count];
        PeakTimes = [.. Enumerable.Repeat(double.NaN, count)];
        Arrivals = [.. PeakTimes];
    }

    public Geography Geography { get; }

    /// <summary>At the start.</summary>
    public double[] Population { get; }

    public double[] FirstCases { get; }

    /// <summary>All who were infected there, the first cases included.</summary>
    public double[] Cases { get; }

    /// <summary>NaN where the infection never arrived.</summary>
    public double[] Arrivals { get; }

    public double[] Peaks { get; }

    public double[] PeakTimes { get; }

    /// <summary>Cases for each person there at the start.</summary>
    public double[] AttackRates => [.. Cases.Zip(Population, (cases, people) => people > 0 ? cases / people : double.NaN)];

    /// <summary>Evenly spaced through the time that nearly all the cases take.</summary>
    public List<Snapshot> Snapshots
    {
        get
        {
            double first = _candidates[0].Cases;
            double added = _candidates[^1].Cases - first;
            int last = added > 0 ? _candidates.FindIndex(each => each.Cases - first >= 0.99 * added) : _candidates.Count - 1;
            var chosen = Enumerable.Range(1, SnapshotsShown).Select(step => (int)Math.Round((double)last * step / SnapshotsShown));
            return [.. chosen.Distinct().Select(candidate => _candidates[candidate].Snapshot)];
        }
    }

    /// <summary>From the means of many runs.</summary>
    public static PlaceSpread OfMeans(Geography geography, IReadOnlyList<double> times, Func<Measure, double[]> mean)
    {
        var levels = geography.People.Select(each => (each.Slot, Course: mean(new([each.Slot], IsFlow: false)))).ToList();
        var flows = geography
            .Cases.Select(each => each.Slot)
            .Distinct()
            .Select(slot => (Slot: slot, Course: mean(new([slot], IsFlow: true))))
            .ToList();
        var state = new double[levels.Concat(flows).Max(each => each.Slot) + 1];
        var spread = new PlaceSpread(geography, times);
        for (int output = 0; output < times.Count; output++)
        {
            foreach (var (slot, course) in levels)
                state[slot] = course[output];
            foreach (var (slot, course) in flows)
                state[slot] += course[output];
            spread.Add(state);
        }
        return spread;
    }

    /// <summary>Takes the compartments and the flows' totals at the next output.</summary>
    public void Add(ReadOnlySpan<double> state)
    {
        Gather(Geography.Infected, state, _infected);
        Gather(Geography.Cases, state, Cases);
        if (_output == 0)
            Start(state);
        for (int place = 0; place < Cases.Length; place++)
        {
            Cases[place] += FirstCases[place];
            if (double.IsNaN(Arrivals[place]))
                NoteArrival(place);
            if (_infected[place] > Peaks[place])
            {
                Peaks[place] = _infected[place];
                PeakTimes[place] = _times[_output];
            }
        }
        if (_output % _outputsBetweenCandidates == 0 || _output == _times.Count - 1)
            KeepSnapshot(state);
        _output++;
    }

    private static void Gather((int Slot, int Place)[] slots, ReadOnlySpan<double> state, double[] sums)
    {
        Array.Clear(sums);
        foreach (var (slot, place) in slots)
            sums[place] += Tape.NotNegative(state[slot]);
    }

    // Campaigns at 0 have already put their cases among the infected.
    private void Start(ReadOnlySpan<double> state)
    {
        Gather(Geography.People, state, Population);
        for (int place = 0; place < Cases.Length; place++)
            FirstCases[place] = Math.Max(0, _infected[place] - Cases[place]);
    }

    // Between two outputs, growth is taken to be exponential.
    private void NoteArrival(int place)
    {
        double threshold = Population[place] > 0 ? Math.Min(1, ArrivalShare * Population[place]) : 1;
        double before = _reached[place];
        double now = Math.Max(_infected[place], Cases[place]);
        _reached[place] = now;
        if (now < threshold)
            return;
        double shareAhead = before > 0 ? Math.Log(now / threshold) / Math.Log(now / before) : 0;
        Arrivals[place] = _times[_output] - shareAhead * (_times[_output] - _times[Math.Max(0, _output - 1)]);
    }

    private void KeepSnapshot(ReadOnlySpan<double> state)
    {
        Gather(Geography.People, state, _people);
        var prevalence = new float[_people.Length];
        for (int place = 0; place < prevalence.Length; place++)
            prevalence[place] = (float)(_infected[place] / _people[place]);
        _candidates.Add((new Snapshot(_times[_output], prevalence), Cases.Sum()));
    }
}
