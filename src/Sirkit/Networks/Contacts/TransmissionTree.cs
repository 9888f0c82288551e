namespace Sirkit.Networks.Contacts;

/// <summary>One case of an outbreak.</summary>
/// <param name="Person">The node.</param>
/// <param name="Time">Of the infection.</param>
/// <param name="Source">The place in the tree of the case that caused it; null for a first case or an import.</param>
/// <param name="Generation">0 if it has no source.</param>
internal readonly record struct Infection(int Person, double Time, int? Source, int Generation);

/// <summary>Who infected whom in one run, in order of time.</summary>
internal sealed class TransmissionTree
{
    public const int NoSource = -1;

    private readonly Dictionary<int, int> _latestCases = [];

    public List<Infection> Cases { get; } = [];

    /// <summary>Each person's generation when they were first infected.</summary>
    public Dictionary<int, int> Generations =>
        Cases.DistinctBy(each => each.Person).ToDictionary(each => each.Person, each => each.Generation);

    /// <param name="person">Who is infected.</param>
    /// <param name="time">When.</param>
    /// <param name="infector">By whom, or <see cref="NoSource"/>.</param>
    public void Add(int person, double time, int infector)
    {
        int? source = infector == NoSource ? null : _latestCases[infector];
        _latestCases[person] = Cases.Count;
        Cases.Add(new Infection(person, time, source, source is { } known ? Cases[known].Generation + 1 : 0));
    }

    /// <summary>To another of the same generation.</summary>
    public void ChangeInfector(int person, int infector)
    {
        int place = _latestCases[person];
        Cases[place] = Cases[place] with { Source = _latestCases[infector] };
    }

    /// <summary>The number whom each case infected.</summary>
    public int[] Offspring()
    {
        var counts = new int[Cases.Count];
        foreach (var infection in Cases)
        {
            if (infection.Source is { } source)
                counts[source]++;
        }
        return counts;
    }
}
