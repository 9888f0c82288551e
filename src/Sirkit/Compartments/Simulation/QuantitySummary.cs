using Sirkit.Ensembles;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Simulation;

/// <summary>What is kept of the variables, switches and outputs of many runs. Without any, it adds nothing to a shard's part.</summary>
internal sealed class QuantitySummary : IMergeable<QuantitySummary>
{
    public const int MostCells = 1_000_000;

    private const int MostHistograms = 100_000;
    private const int BinsInAll = 1 << 21;

    private readonly int _outputs;
    private readonly RealSummary[] _cells;

    public QuantitySummary(int outputs, int quantities)
    {
        int cells = outputs * quantities;
        int? bins = cells <= MostHistograms ? Math.Clamp(BinsInAll / Math.Max(1, cells), 64, 1024) : null;
        _outputs = outputs;
        _cells = [.. Enumerable.Range(0, cells).Select(_ => new RealSummary(bins))];
    }

    public bool IsEmpty => _cells.Length == 0;

    public bool HasQuantiles => _cells.Length <= MostHistograms;

    public void Add(int quantity, int output, ReadOnlySpan<double> values) => _cells[quantity * _outputs + output].Add(values);

    /// <summary>Each quantity's distribution at each output.</summary>
    public RealDistribution[][] Courses() => [.. _cells.Select(cell => cell.ToDistribution()).Chunk(_outputs)];

    public void Merge(QuantitySummary other)
    {
        foreach (var (own, others) in _cells.Zip(other._cells))
            own.Merge(others);
    }

    public void Transfer(Archive archive)
    {
        foreach (var cell in _cells)
            cell.Transfer(archive);
    }
}
