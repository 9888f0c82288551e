using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Simulation;

/// <summary>Does a simulation's runs in one process, and reads their measures off its rows at each output.</summary>
internal sealed class RunReader(
    Simulator simulator,
    RandomProcess process,
    IReadOnlyList<Measure> measures,
    CancellationToken cancellationToken
)
{
    private readonly SimulationPlan _plan = simulator.Plan;
    private readonly double[] _times = simulator.Times;
    private readonly LaneRows _rows = process.Rows;
    private readonly LaneQuantities _quantities = new(simulator.Plan.Values, process);
    private readonly long[] _counts = new long[process.Rows.LaneCount];
    private readonly int[] _infected = Outputs.Infected(simulator.Plan.Chain.Model);
    private readonly int[] _cases = Outputs.Cases(simulator.Plan.Chain.Model);

    // The flows' totals at the output before.
    private readonly long[] _before = new long[measures.Count * process.Rows.LaneCount];

    public void Summarise(long first, int count, RunSummary summary)
    {
        for (int done = 0; done < count; done += _counts.Length)
        {
            int lanes = Math.Min(_counts.Length, count - done);
            process.Restart(first + done, lanes, from: null, cancellationToken);
            for (int output = 0; output < _times.Length; output++)
            {
                process.AdvanceTo(_times[output]);
                Record(output, lanes, summary);
            }
            if (_infected.Length > 0)
            {
                RecordFinalSizes(first + done, lanes, summary);
                RecordPeaks(lanes, summary);
                summary.Risks?.Add(((OnNetworks.NetworkProcess)process).PopulationOf(0).Infected);
            }
        }
    }

    private void RecordFinalSizes(long first, int lanes, RunSummary summary)
    {
        var sizes = Sum(_cases)[..lanes];
        long firstCases = (long)_plan.Start[_plan.Chain.Infected];
        foreach (ref long size in sizes)
            size += firstCases;
        summary.FinalSize.Add(sizes);
        simulator.KeepFirstCases<long>(first, sizes);
    }

    private void RecordPeaks(int lanes, RunSummary summary)
    {
        summary.Peak.Add(Sum([_plan.PeakRow])[..lanes]);
        var ticks = _counts.AsSpan(0, lanes);
        for (int lane = 0; lane < lanes; lane++)
        {
            double time = _rows[_plan.PeakTimeRow, lane];
            summary.PeaksByOutput[simulator.OutputBy(time)]++;
            ticks[lane] = simulator.TicksIn(time);
        }
        summary.PeakTicks.Add(ticks);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Record(int output, int lanes, RunSummary summary)
    {
        for (int measure = 0; measure < measures.Count; measure++)
            summary.Add(measure, output, Read(measure, output)[..lanes]);
        var infected = Sum(_infected)[..lanes];
        summary.Extinct[output] += infected.Count(0);
        if (summary.Quantities.IsEmpty)
            return;
        _quantities.Read();
        for (int quantity = 0; quantity < _quantities.Count; quantity++)
            summary.Quantities.Add(quantity, output, _quantities[quantity]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<long> Read(int measure, int output)
    {
        var counts = Sum(measures[measure].Slots);
        if (!measures[measure].IsFlow)
            return counts;
        var before = _before.AsSpan(measure * counts.Length, counts.Length);
        if (output == 0)
            before.Clear();
        Span<Vector<long>> totals = MemoryMarshal.Cast<long, Vector<long>>(counts);
        Span<Vector<long>> earlier = MemoryMarshal.Cast<long, Vector<long>>(before);
        for (int k = 0; k < totals.Length; k++)
        {
            var total = totals[k];
            totals[k] = total - earlier[k];
            earlier[k] = total;
        }
        for (int lane = totals.Length * Vector<long>.Count; lane < counts.Length; lane++)
        {
            long total = counts[lane];
            counts[lane] = total - before[lane];
            before[lane] = total;
        }
        return counts;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<long> Sum(ReadOnlySpan<int> rows)
    {
        if (rows.IsEmpty)
            Array.Clear(_counts);
        var sums = MemoryMarshal.Cast<long, Vector<long>>(_counts.AsSpan());
        for (int each = 0; each < rows.Length; each++)
        {
            var people = MemoryMarshal.Cast<double, Vector<double>>(_rows[rows[each]])[..sums.Length];
            for (int k = 0; k < sums.Length; k++)
                sums[k] = Vector.ConvertToInt64Native(people[k]) + (each == 0 ? default : sums[k]);
            for (int lane = sums.Length * Vector<long>.Count; lane < _counts.Length; lane++)
                _counts[lane] = (long)_rows[rows[each], lane] + (each == 0 ? 0 : _counts[lane]);
        }
        return _counts;
    }
}
