using Sirkit.Ensembles;

namespace Sirkit.Networks.Contacts;

/// <summary>The number of runs in which each person was infected.</summary>
internal sealed class RiskTally(int people) : IMergeable<RiskTally>
{
    /// <summary>Each thread has a tally of its own.</summary>
    public const int MostPeople = 5_000_000;

    private readonly long[] _runs = new long[people];

    /// <summary>Takes those who were infected in one run, each once.</summary>
    public void Add(ReadOnlySpan<int> infected)
    {
        foreach (int person in infected)
            _runs[person]++;
    }

    public void Merge(RiskTally other)
    {
        for (int person = 0; person < _runs.Length; person++)
            _runs[person] += other._runs[person];
    }

    public void Transfer(Archive archive) => archive.Wholes(_runs).CopyTo(_runs, 0);

    public double[] Shares(long runs) => Array.ConvertAll(_runs, infected => (double)infected / runs);
}
