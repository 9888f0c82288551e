using Sirkit.Ensembles;
using Sirkit.Networks.Contacts;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Simulation;

/// <summary>What is kept of many runs. Its size does not grow with their number.</summary>
internal sealed class RunSummary : IMergeable<RunSummary>
{
    public const int MostHistograms = 500_000;

    private const int FineBins = 1 << 20;
    private const int TimeBins = 1 << 14;
    private const int BinsInAll = 1 << 24;

    private readonly int _outputs;
    private readonly int _withQuantiles;
    private readonly Histogram[] _histograms;
    private readonly Moments[] _moments;

    /// <param name="outputs">The number of output times.</param>
    /// <param name="measures">The number of counts followed.</param>
    /// <param name="withQuantiles">How many of them, the first, have histograms. The others have only a mean and a deviation.</param>
    /// <param name="quantities">The number of variables, switches and outputs followed.</param>
    public RunSummary(int outputs, int measures, int withQuantiles, int quantities)
    {
        _outputs = outputs;
        _withQuantiles = withQuantiles;
        _moments = new Moments[outputs * (measures - withQuantiles)];
        int bins = Math.Clamp(BinsInAll / Math.Max(1, outputs * withQuantiles), 32, 1024);
        _histograms = [.. Enumerable.Range(0, outputs * withQuantiles).Select(_ => new Histogram(bins))];
        Extinct = new long[outputs];
        PeaksByOutput = new long[outputs];
        Quantities = new QuantitySummary(outputs, quantities);
    }

    public QuantitySummary Quantities { get; }

    public Histogram FinalSize { get; } = new(FineBins);

    public Histogram Peak { get; } = new(FineBins);

    public Histogram PeakTicks { get; } = new(TimeBins);

    /// <summary>Null except on a network.</summary>
    public RiskTally? Risks { get; init; }

    public long[] Extinct { get; }

    public long[] PeaksByOutput { get; }

    public void Add(int measure, int output, ReadOnlySpan<long> counts)
    {
        if (measure < _withQuantiles)
            _histograms[output * _withQuantiles + measure].Add(counts);
        else
            _moments[(measure - _withQuantiles) * _outputs + output].Add(counts);
    }

    public CountDistribution[] Course(int measure, long runs) =>
        [
            .. Enumerable
                .Range(0, _outputs)
                .Select(output =>
                    measure < _withQuantiles
                        ? _histograms[output * _withQuantiles + measure].ToDistribution()
                        : _moments[(measure - _withQuantiles) * _outputs + output].ToDistribution(runs)
                ),
        ];

    public void Merge(RunSummary other)
    {
        foreach (var (own, others) in _histograms.Zip(other._histograms))
            own.Merge(others);
        for (int cell = 0; cell < _moments.Length; cell++)
            _moments[cell].Merge(other._moments[cell]);
        for (int output = 0; output < _outputs; output++)
        {
            Extinct[output] += other.Extinct[output];
            PeaksByOutput[output] += other.PeaksByOutput[output];
        }

        FinalSize.Merge(other.FinalSize);
        Peak.Merge(other.Peak);
        PeakTicks.Merge(other.PeakTicks);
        Quantities.Merge(other.Quantities);
        Risks?.Merge(other.Risks!);
    }

    public void Transfer(Archive archive)
    {
        foreach (var histogram in _histograms.Concat([FinalSize, Peak, PeakTicks]))
            histogram.Transfer(archive);
        foreach (ref var moments in _moments.AsSpan())
            moments.Transfer(archive);
        archive.Wholes(Extinct).CopyTo(Extinct, 0);
        archive.Wholes(PeaksByOutput).CopyTo(PeaksByOutput, 0);
        Quantities.Transfer(archive);
        Risks?.Transfer(archive);
    }
}
