using Sirkit.Numerics;

namespace Sirkit.Compartments.Filtering;

/// <summary>
/// Picks, at each station of one pass, the particles that stand for the filtered and the smoothed course. The smoothed are the ancestors of
/// later particles, from one to two lags ahead: further back, too few lines are left to tell anything.
/// </summary>
internal sealed class Genealogy
{
    private const int UsualLag = 30;
    private const int MostNumbers = 20_000_000;

    private readonly int _particles;
    private readonly int _lag;

    // For the latest stations, the particle before resampling that each one after it came from; null where there was none.
    private readonly Queue<int[]?> _parents = [];
    private readonly Stack<int[]> _spare = [];

    public Genealogy(int particles, int count, RandomStream random)
    {
        _particles = particles;
        _lag = Math.Clamp(MostNumbers / 2 / particles, 1, UsualLag);
        double offset = random.NextUniform();
        Chosen = [.. Enumerable.Range(0, count).Select(sample => (int)((sample + offset) * particles / count))];
    }

    /// <summary>Evenly spread over the particles.</summary>
    public int[] Chosen { get; }

    /// <summary>By station, as they are before its resampling.</summary>
    public List<int[]> Filtered { get; } = [];

    /// <summary>Likewise. It is whole after <see cref="Finish"/>.</summary>
    public List<int[]> Smoothed { get; } = [];

    /// <summary>Notes the next station.</summary>
    /// <param name="resampler">Null if the station has no data.</param>
    public void Add(SystematicResampler? resampler)
    {
        int[]? parents = resampler is null ? null : ParentsFrom(resampler);
        _parents.Enqueue(parents);
        Filtered.Add(ParentsOf(Chosen, parents));
        if (_parents.Count(each => each is not null) >= 2 * _lag)
            Settle(keep: _lag);
    }

    public void Finish() => Settle(keep: 0);

    private static int[] ParentsOf(int[] particles, int[]? parents) =>
        parents is null ? particles : Array.ConvertAll(particles, each => parents[each]);

    private int[] ParentsFrom(SystematicResampler resampler)
    {
        int[] parents = _spare.TryPop(out int[]? spare) ? spare : new int[_particles];
        for (int particle = 0; particle < parents.Length; particle++)
            parents[particle] = particle;
        for (int move = 0; move < resampler.Places.Length; move++)
            parents[resampler.Places[move]] = resampler.Parents[move];
        return parents;
    }

    // Traces the chosen back, and settles all but the last few stations with data.
    private void Settle(int keep)
    {
        Stack<int[]> lines = [];
        int[] particles = Chosen;
        foreach (int[]? parents in _parents.Reverse())
        {
            particles = ParentsOf(particles, parents);
            lines.Push(particles);
        }
        int waiting = _parents.Count(each => each is not null);
        while (_parents.Count > 0 && (keep == 0 || waiting > keep))
        {
            Smoothed.Add(lines.Pop());
            if (_parents.Dequeue() is not { } parents)
                continue;
            _spare.Push(parents);
            waiting--;
        }
    }
}
