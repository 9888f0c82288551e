namespace Sirkit.Compartments.Simulation;

/// <summary>Does a simulation's first runs again in one process, and keeps each one's measures at every output.</summary>
internal sealed class PathReader(
    Simulator simulator,
    RandomProcess process,
    IReadOnlyList<Measure> measures,
    CancellationToken cancellationToken
)
{
    private const double MostNumbers = 2e7;

    private readonly double[] _times = simulator.Times;
    private readonly LaneMeasures _measures = new(simulator.Plan, process, measures);

    public IEnumerable<double[][]> Paths(long count)
    {
        int most = (int)Math.Clamp(MostNumbers / measures.Count / _times.Length, 1, process.Rows.LaneCount);
        for (long first = 0; first < count; first += most)
        {
            foreach (double[][] path in PathsFrom(first, (int)Math.Min(most, count - first)))
                yield return path;
        }
    }

    private double[][][] PathsFrom(long first, int lanes)
    {
        var paths = new double[lanes][][];
        for (int lane = 0; lane < lanes; lane++)
            paths[lane] = [.. measures.Select(_ => new double[_times.Length])];
        process.Restart(first, lanes, from: null, cancellationToken);
        for (int output = 0; output < _times.Length; output++)
        {
            _measures.AdvanceTo(_times[output]);
            for (int measure = 0; measure < measures.Count; measure++)
            {
                var values = _measures.Read(measure);
                for (int lane = 0; lane < lanes; lane++)
                    paths[lane][measure][output] = values[lane];
            }
        }
        return paths;
    }
}
