using System.CommandLine;
using Sirkit.Ensembles;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Options;

/// <summary>Options that have one meaning in every command.</summary>
internal static class CommonOptions
{
    public const double UsualLevel = 0.95;

    public static Argument<string> Data() => new("DATA") { Description = "A CSV, TSV or xlsx file, or - for standard input." };

    public static Option<double?> Level() => Number("--level", "The level of intervals and ranges. Default 0.95.", 0.5, 0.999999);

    // Seeds stop where JSON readers would start to round them.
    public static Option<long?> Seed(string otherwise = "Without it, one is drawn and shown.") =>
        Whole("--seed", $"Fixes the random numbers. {otherwise}", 0, 1L << 53);

    public static Option<long?> Runs(string description, long least = 1) => Whole("--runs", description, least, Ensemble.MostRuns);

    public static Option<long?> GenerationsFollowed() =>
        Whole("--generations", "Follows each outbreak for only this many generations after its first cases.", 1, 1_000_000);

    public static Option<long?> Threads() =>
        Whole("--threads", "The most threads to use. It never changes a result.", 1, Ensemble.MostThreads);
}
