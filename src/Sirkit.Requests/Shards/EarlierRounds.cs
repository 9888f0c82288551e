using Sirkit.Data.Parts;
using Sirkit.Ensembles;

namespace Sirkit.Requests;

/// <summary>The parts that a shard of a later round builds on. It gives nothing from them unless they are of the shard's own run.</summary>
internal sealed class EarlierRounds(IEnumerable<string> paths, CancellationToken cancellationToken) : IDisposable
{
    private readonly PartSet _parts = PartSet.Open(paths.SelectMany(PartFiles.At), cancellationToken);

    public int Count => _parts.Rounds;

    /// <summary>A shard has read its inputs by the time of its first job, so its label is then known.</summary>
    public int Get(PartLabel own, string job, Action<Archive> read)
    {
        if (_parts.Label.Difference(own) is { } difference)
        {
            throw new InputException(
                $"{_parts.FirstPath}: This part is from another run: {difference}. Give `after` only the earlier rounds of this one."
            );
        }
        return _parts.Get(job, read);
    }

    public void Dispose() => _parts.Dispose();
}
