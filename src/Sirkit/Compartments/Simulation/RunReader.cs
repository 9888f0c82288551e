using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Simulation;

/// <summary>Does runs in one batch, and reads their measures off its rows at each output.</summary>
internal sealed class RunReader(SimulationPlan plan, RunBatch batch, IReadOnlyList<Measure> measures, CancellationToken cancellationToken)
{
    private readonly LaneRows _rows = batch.Rows;
    private readonly long[] _counts = new long[batch.Rows.LaneCount];
    private readonly int[] _infected = Outputs.Infected(plan.Chain.Model);
    private readonly int[] _cases = Outputs.Cases(plan.Chain.Model);

    // The flows' totals at the output before.
    private readonly long[] _before = new long[measures.Count * batch.Rows.LaneCount];

    /// <summary>Told the final sizes of some runs, with the number of the first.</summary>
    public Action<long, ReadOnlySpan<long>>? OnFinalSizes { get; init; }

    public void Summarise(long first, int count, RunSummary summary)
    {
        for (int done = 0; done < count; done += _counts.Length)
        {
            int lanes = Math.Min(_counts.Length, count - done);
            batch.Run(first + done, lanes, output => Record(output, lanes, summary), cancellationToken);
            if (_infected.Length == 0)
                continue;
            foreach (ref long cases in Sum(_cases))
                cases += (long)plan.Start[plan.Chain.Infected];
            summary.FinalSize.Add(_counts.AsSpan(0, lanes));
            OnFinalSizes?.Invoke(first + done, _counts.AsSpan(0, lanes));
            summary.Peak.Add(Sum([plan.PeakRow])[..lanes]);
            for (int lane = 0; lane < lanes; lane++)
            {
                double time = _rows[plan.PeakTimeRow, lane];
                int found = Array.BinarySearch(plan.Times, time * (1 - 1e-12));
                summary.PeaksByOutput[Math.Min(found < 0 ? ~found : found, plan.Times.Length - 1)]++;
                _counts[lane] = (long)Math.Round(time / plan.Tick);
            }
            summary.PeakTicks.Add(_counts.AsSpan(0, lanes));
        }
    }

    /// <summary>Each run's measures at every output.</summary>
    public IEnumerable<double[][]> Paths(long count)
    {
        int most = (int)Math.Clamp(2e7 / measures.Count / plan.Times.Length, 1, _counts.Length);
        for (long first = 0; first < count; first += most)
        {
            double[][][] paths =
            [
                .. Enumerable
                    .Range(0, (int)Math.Min(most, count - first))
                    .Select(_ => measures.Select(_ => new double[plan.Times.Length]).ToArray()),
            ];
            void Keep(int output)
            {
                for (int measure = 0; measure < measures.Count; measure++)
                {
                    var counts = Read(measure, output);
                    for (int lane = 0; lane < paths.Length; lane++)
                        paths[lane][measure][output] = counts[lane];
                }
            }
            batch.Run(first, paths.Length, Keep, cancellationToken);
            foreach (double[][] path in paths)
                yield return path;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Record(int output, int lanes, RunSummary summary)
    {
        for (int measure = 0; measure < measures.Count; measure++)
            summary.Add(measure, output, Read(measure, output)[..lanes]);
        var infected = Sum(_infected)[..lanes];
        summary.Extinct[output] += infected.Count(0);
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
            earlier[k] += totals[k] -= earlier[k];
        for (int lane = totals.Length * Vector<long>.Count; lane < counts.Length; lane++)
            before[lane] += counts[lane] -= before[lane];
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
