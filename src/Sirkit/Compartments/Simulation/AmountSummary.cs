using Sirkit.Ensembles;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Simulation;

/// <summary>As <see cref="RunSummary"/>, for runs in which people are real numbers.</summary>
/// <param name="outputs">The number of output times.</param>
/// <param name="wholes">The number of measures that are sums over all groups. They come first, and keep their quantiles longest.</param>
/// <param name="members">The number of the other measures.</param>
/// <param name="quantities">The number of variables, switches, outputs and walks.</param>
internal sealed class AmountSummary(int outputs, int wholes, int members, int quantities) : IMergeable<AmountSummary>
{
    private const int FineBins = 1 << 14;

    public QuantitySummary Wholes { get; } = new(outputs, wholes);

    public QuantitySummary Members { get; } = new(outputs, members);

    public QuantitySummary Quantities { get; } = new(outputs, quantities);

    public RealSummary FinalSize { get; } = new(FineBins);

    public RealSummary Peak { get; } = new(FineBins);

    public Histogram PeakTicks { get; } = new(FineBins);

    public long[] PeaksByOutput { get; } = new long[outputs];

    public void Add(int measure, int output, ReadOnlySpan<double> people)
    {
        if (measure < wholes)
            Wholes.Add(measure, output, people);
        else
            Members.Add(measure - wholes, output, people);
    }

    /// <summary>Each measure's distribution at each output.</summary>
    public RealDistribution[][] Courses() => [.. Wholes.Courses(), .. Members.Courses()];

    public void Merge(AmountSummary other)
    {
        Wholes.Merge(other.Wholes);
        Members.Merge(other.Members);
        Quantities.Merge(other.Quantities);
        FinalSize.Merge(other.FinalSize);
        Peak.Merge(other.Peak);
        PeakTicks.Merge(other.PeakTicks);
        for (int output = 0; output < outputs; output++)
            PeaksByOutput[output] += other.PeaksByOutput[output];
    }

    public void Transfer(Archive archive)
    {
        Wholes.Transfer(archive);
        Members.Transfer(archive);
        Quantities.Transfer(archive);
        FinalSize.Transfer(archive);
        Peak.Transfer(archive);
        PeakTicks.Transfer(archive);
        archive.Wholes(PeaksByOutput).CopyTo(PeaksByOutput, 0);
    }
}
