using Sirkit.Forecasting;

namespace Sirkit.Reports.Forecasting;

/// <summary>Growth in words.</summary>
internal static class GrowthWords
{
    public const double Likely = 0.75;

    private const double Sure = 0.9;

    /// <summary>In the order in which they are listed.</summary>
    public static IReadOnlyList<string> Verdicts { get; } =
    ["growing", "probably growing", "not clearly changing", "probably declining", "declining", "near zero", "without recent data"];

    public static string Verdict(SeriesOutlook series) =>
        series.ChanceOfGrowth switch
        {
            >= Sure => Verdicts[0],
            >= Likely => Verdicts[1],
            > 1 - Likely => Verdicts[2],
            > 1 - Sure => Verdicts[3],
            >= 0 => Verdicts[4],
            _ => Verdicts[series.HasEnded ? 6 : 5],
        };

    /// <summary>No trend is known well enough for more digits, or for certainty.</summary>
    public static string Chance(double chance) =>
        chance switch
        {
            > 0.99 => "over 99%",
            < 0.01 => "under 1%",
            _ => Prose.Fixed(100 * chance, 0) + "%",
        };

    public static string Rate(double rate) => (rate >= 0.0005 ? "+" : "") + Prose.Fixed(100 * rate, 1) + "%";

    /// <summary>"doubling in 12 days (9 to 18)".</summary>
    public static string Doubling(MedianBand growth)
    {
        static string Days(double rate) => Prose.Number(Math.Log(2) / Math.Abs(rate), 2);
        bool rises = growth.Median > 0;
        double fastest = rises ? growth.Upper : growth.Lower;
        double slowest = rises ? growth.Lower : growth.Upper;
        string range = fastest * slowest > 0 ? $"{Days(fastest)} to {Days(slowest)}" : $"{Days(fastest)} at the fastest, or never";
        return $"a {(rises ? "doubling" : "halving")} time of {Days(growth.Median)} days ({range})";
    }

    /// <summary>"0.81 (0.70 to 0.93)".</summary>
    public static string R(MedianBand band) =>
        $"{Prose.Fixed(band.Median, 2)} ({Prose.Fixed(band.Lower, 2)} to {Prose.Fixed(band.Upper, 2)})";

    public static string Amount(double value) =>
        Math.Abs(value) >= 100 || double.IsInteger(value) ? Invariant($"{value:#,0}") : Prose.Number(value);

    public static string Range(MedianBand band) => $"{Amount(band.Lower)} to {Amount(band.Upper)}";
}
