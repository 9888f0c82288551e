namespace Sirkit.Ensembles;

/// <summary>How many trials there were, and how many were hits.</summary>
internal sealed class Tally : IMergeable<Tally>
{
    public long Trials { get; private set; }

    public long Hits { get; private set; }

    public double? Share => Trials == 0 ? null : (double)Hits / Trials;

    /// <summary>The Monte Carlo standard error of <see cref="Share"/>.</summary>
    public double? ShareError => Share is { } share ? Math.Sqrt(share * (1 - share) / Trials) : null;

    public void Add(bool hit)
    {
        Trials = Trials + 1;
        Hits = Hits + (hit ? 1 : 0);
    }

    public void Merge(Tally other)
    {
        Trials = Trials + other.Trials;
        Hits = Hits + other.Hits;
    }

    public void Transfer(Archive archive)
    {
        Trials = archive.Whole(Trials);
        Hits = archive.Whole(Hits);
    }
}
