using Sirkit.Estimation;

namespace Sirkit.Households;

/// <summary>The checks of a fitted household model against its data. A small p-value means a poor fit.</summary>
public sealed class GoodnessOfFit
{
    internal GoodnessOfFit(HypothesisTest pearson, int cells, double? bootstrapPValue, long bootstrapRuns)
    {
        Pearson = pearson;
        Cells = cells;
        BootstrapPValue = bootstrapPValue;
        BootstrapRuns = bootstrapRuns;
    }

    /// <summary>Pearson's χ², with the outcomes expected fewer than five times pooled within each size and number of primaries.</summary>
    public HypothesisTest Pearson { get; }

    /// <summary>The number of cells after pooling.</summary>
    public int Cells { get; }

    /// <summary>
    /// The share of studies simulated from the fit, and refitted, whose unpooled χ² is at least the observed one, counting the observed
    /// study among them; null if there was no bootstrap.
    /// </summary>
    public double? BootstrapPValue { get; }

    /// <summary>The number of simulated studies.</summary>
    public long BootstrapRuns { get; }
}
