using Sirkit.Ensembles;

namespace Sirkit.Data.Parts;

/// <summary>All the parts of one run, each just once.</summary>
internal sealed class PartSet : IDisposable
{
    private readonly List<Part> _parts = [];

    private PartSet() { }

    /// <summary>The first shard's.</summary>
    public PartLabel Label => _parts[0].Label;

    /// <exception cref="InputException">A part is missing, repeated, damaged or from another run.</exception>
    public static PartSet Open(IEnumerable<string> paths, CancellationToken cancellationToken)
    {
        var set = new PartSet();
        try
        {
            foreach (string path in paths)
            {
                cancellationToken.ThrowIfCancellationRequested();
                set._parts.Add(Part.Open(path));
            }
            set.Check();
            return set;
        }
        catch
        {
            set.Dispose();
            throw;
        }
    }

    public int Get(string job, Action<Archive> read)
    {
        lock (_parts)
            return _parts.Count(part => part.TryRead(job, read));
    }

    /// <summary>The inputs as they were when the shards ran, by their paths.</summary>
    public Dictionary<string, InputFile> Inputs(CancellationToken cancellationToken) =>
        Label.Inputs.DistinctBy(input => input.Path).ToDictionary(input => input.Path, input => _parts[0].Input(input, cancellationToken));

    public void Dispose() => _parts.ForEach(part => part.Dispose());

    private void Check()
    {
        // The run that most of the parts belong to is taken as the one meant.
        var usual = _parts.MaxBy(part => _parts.Count(other => other.Label.Difference(part.Label) is null))!;
        foreach (var part in _parts)
        {
            if (part.Label.Difference(usual.Label) is { } difference)
            {
                throw new InputException(
                    $"{part.Path}: This part is not from the same run as {usual.Path}: {difference}. Leave it out, or run its shard again."
                );
            }
        }
        string Shard(int number) => Invariant($"{number}/{usual.Label.Shards}");
        if (_parts.GroupBy(part => part.Label.Shard).FirstOrDefault(same => same.Count() > 1) is { } repeated)
        {
            throw new InputException(
                $"Shard {Shard(repeated.Key)} is given more than once, as {Prose.List(repeated.Select(part => part.Path))}. Give each part once."
            );
        }

        if (Enumerable.Range(1, usual.Label.Shards).Except(_parts.Select(part => part.Label.Shard)).ToList() is [var first, ..] missing)
        {
            throw new InputException(
                $"{(missing.Count == 1 ? "The part of shard" : "The parts of shards")} {Prose.List(missing.Select(Shard), most: 20)} {(missing.Count == 1 ? "is" : "are")} missing. "
                    + $"Run the command with `shard: {Shard(first)}`{(missing.Count > 1 ? " and so on" : "")}, or its `cluster` command again."
            );
        }
        _parts.Sort((first, second) => first.Label.Shard.CompareTo(second.Label.Shard));
    }
}
