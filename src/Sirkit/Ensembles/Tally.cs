namespace Sirkit.Ensembles;

/// <summary>How many trials there were, and how many were hits.</summary>
internal sealed class Tally : IMergeable<Tally>
{
    public long Trials { get; private set; }

    public long Hits { get; private set; }

    public double? Share => Trials == 0 ? null : (double)Hits / Trials;

    /// <summary>The Monte Carlo standard error of <see cref="Share"/>.</summary>
    public double? ShareError => Share is { } share ? Math.Sqrt(share * (1 - share) / Trials) : null;

    public void Add(bool hit) => (Trials, Hits) = (Trials + 1, Hits + (hit ? 1 : 0));

    public void Merge(Tally other) => (Trials, Hits) = (Trials + other.Trials, Hits + other.Hits);

    public void Transfer(Archive archive) => (Trials, Hits) = (archive.Whole(Trials), archive.Whole(Hits));
}
