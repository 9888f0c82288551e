using Sirkit.Ensembles;

namespace Sirkit.Data.Parts;

/// <summary>All the parts of one run up to some round, each just once.</summary>
internal sealed class PartSet : IDisposable
{
    private readonly List<Part> _parts = [];

    private PartSet() { }

    /// <summary>The first shard's.</summary>
    public PartLabel Label => _parts[0].Label;

    public string FirstPath => _parts[0].Path;

    public int Rounds => _parts[^1].Label.Round;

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

    /// <summary>From the last round that took the job up.</summary>
    public int Get(string job, Action<Archive> read)
    {
        lock (_parts)
        {
            foreach (var round in _parts.Chunk(Label.Shards).Reverse())
            {
                int found = round.Count(part => part.TryRead(job, read));
                if (found > 0)
                    return found;
            }
            return 0;
        }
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

        int rounds = _parts.Max(part => part.Label.Round);
        for (int round = 1; round <= rounds; round++)
            CheckRound(round, usual.Label.Shards, isOnlyRound: rounds == 1);
        _parts.Sort((first, second) => (first.Label.Round, first.Label.Shard).CompareTo((second.Label.Round, second.Label.Shard)));
    }

    private void CheckRound(int round, int shards, bool isOnlyRound)
    {
        var parts = _parts.FindAll(part => part.Label.Round == round);
        string ofRound = isOnlyRound ? "" : Invariant($" of round {round}");
        string Shard(int number) => Invariant($"{number}/{shards}");
        if (parts.GroupBy(part => part.Label.Shard).FirstOrDefault(same => same.Count() > 1) is { } repeated)
        {
            throw new InputException(
                $"Shard {Shard(repeated.Key)}{ofRound} is given more than once, as {Prose.List(repeated.Select(part => part.Path))}. Give each part once."
            );
        }

        var missing = Enumerable.Range(1, shards).Except(parts.Select(part => part.Label.Shard)).ToList();
        if (missing.Count == 0)
            return;
        string listed = Prose.List(missing.Select(Shard), most: 20) + ofRound;
        string fault = missing.Count == 1 ? $"The part of shard {listed} is missing." : $"The parts of shards {listed} are missing.";
        string others = missing.Count == 1 ? "" : " and so on";
        string earlier = round == 1 ? "" : ", `after` the earlier rounds";
        throw new InputException(
            $"{fault} Run the command with `shard: {Shard(missing[0])}`{others}{earlier}, or its `cluster` command again."
        );
    }
}
