using Sirkit.Reports.Description;

namespace Sirkit.Reports.Json;

internal sealed record SeriesJson(double[] Mean, [property: Inline] SpreadJson? Spread = null)
{
    public static SeriesJson Of(Bands bands) => new(bands.Mean, new(bands.Sd, bands.Median, bands.Range.Lower, bands.Range.Upper));
}

internal sealed record SpreadJson(double[] Sd, double[] Median, double[] Lower, double[] Upper);

/// <summary>A chance at each output or generation.</summary>
internal sealed record ChancesJson(double[] Probabilities);
