namespace Sirkit.Compartments.Simulation;

/// <summary>Some measures of the runs that a random process holds side by side, as real numbers. What it gives is good until the next call.</summary>
internal sealed class LaneMeasures(SimulationPlan plan, RandomProcess process, IReadOnlyList<Measure> measures)
{
    private readonly double[] _sums = new double[process.Rows.LaneCount];

    // The flows' totals at the output before.
    private readonly double[] _before = new double[measures.Count * process.Rows.LaneCount];

    public LaneQuantities Quantities { get; } = new(plan.Values, process);

    /// <summary>Takes the runs to an output, after which each measure is to be read once.</summary>
    public void AdvanceTo(double time)
    {
        if (time == 0)
            Array.Clear(_before);
        process.AdvanceTo(time);
        Quantities.Read();
    }

    public ReadOnlySpan<double> Read(int measure)
    {
        if (measures[measure].Quantity is { } quantity)
            return Quantities[quantity];
        var sums = Sum(measures[measure].Slots);
        if (!measures[measure].IsFlow)
            return sums;
        var before = _before.AsSpan(measure * _sums.Length, sums.Length);
        for (int lane = 0; lane < sums.Length; lane++)
        {
            double total = sums[lane];
            sums[lane] = Math.Max(0, total - before[lane]);
            before[lane] = total;
        }
        return sums;
    }

    /// <summary>The people in some rows. What a solver has left a hair below zero counts as none.</summary>
    public Span<double> Sum(ReadOnlySpan<int> rows)
    {
        var sums = _sums.AsSpan(0, process.Copies);
        sums.Clear();
        foreach (int row in rows)
        {
            var people = process.Rows[row];
            for (int lane = 0; lane < sums.Length; lane++)
                sums[lane] += Math.Max(0, people[lane]);
        }
        return sums;
    }
}
