using System.CommandLine;
using Sirkit.Chains;
using Sirkit.Ensembles;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Options;

/// <summary>Options that have one meaning in every command.</summary>
internal static class CommonOptions
{
    public const double UsualLevel = 0.95;

    public static Argument<string> Data() =>
        new("DATA") { Description = "A CSV or TSV file or a workbook, perhaps in gzip or zip; or - for standard input." };

    public static Option<double?> Level() => Number("--level", "The level of intervals and ranges. Default 0.95.", 0.5, 0.999999);

    // Seeds stop where JSON readers would start to round them.
    public static Option<long?> Seed(string otherwise = "Without it, one is drawn and shown.") =>
        Whole("--seed", $"Fixes the random numbers. {otherwise}", 0, 1L << 53);

    public static Option<long?> Runs(string description, long least = 1) => Whole("--runs", description, least, Ensemble.MostRuns);

    public static Option<long?> GenerationsFollowed() =>
        Whole("--generations", "Follows each outbreak for only this many generations after its first cases.", 1, 1_000_000);

    /// <summary>A count or a percentage, as an axis with one value.</summary>
    public static Option<SweepAxis?> Immune() =>
        Parsed<SweepAxis?>("--immune", "N|X%", "How many of the population are immune, or what percentage.", text => text.EndsWith('%')
                ? new("immune", [ParseNumber(text[..^1], 0, 100)], IsPercent: true)
            : double.TryParse(text, System.Globalization.CultureInfo.InvariantCulture, out double share) && share is > 0 and < 1
                ? throw Must("a count, or a percentage such as 25%", text)
            : new("immune", [ParseWhole(text, 0, ChainEpidemic.LargestGroup)]));

    public static Option<long?> Threads() =>
        Whole("--threads", "The most threads to use. It never changes a result.", 1, Ensemble.MostThreads);
}
