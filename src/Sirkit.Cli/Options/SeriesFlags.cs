using System.CommandLine;
using Sirkit.Data;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Options;

/// <summary>The options of every command that reads a time series.</summary>
internal sealed class SeriesFlags
{
    private readonly TableFlags _table = new();
    private readonly Option<bool> _count = Flag("--count", "Counts the rows of a line list by date, zeros included.");
    private readonly Option<bool> _sum = Flag("--sum", "Adds up rows that share a time.");
    private readonly Option<bool> _weekly = Flag("--weekly", "Adds days up to whole weeks.");
    private readonly Option<long?> _incomplete = Whole(
        "--incomplete",
        "Leaves out this many last rows, whose reports are not all in.",
        0,
        1_000_000
    );

    private readonly Option<string[]> _cumulative = Repeated<string>(
        "--cumulative",
        "COLUMN",
        "Turns a running total into new counts. May be repeated.",
        name => [name]
    );

    private readonly Option<AbsentRows?> _absent = Choice<AbsentRows>(
        "--absent",
        "What an absent row means: missing, zero, or carried into the next, as Monday holds a weekend."
    );

    private readonly Option<WeekNumbering?> _weeks = Choice<WeekNumbering>(
        "--weeks",
        "iso (default; Monday to Sunday), or the CDC's mmwr (Sunday to Saturday)."
    );

    private readonly Option<DatedBy?> _dated = Choice<DatedBy>(
        "--dated",
        "Whether a row's date is the start or the end of its period. Default: end, unless the header says otherwise."
    );

    private readonly Option<StatedPeriod[]> _periods = Repeated<StatedPeriod>(
        "--period",
        "[COLUMN=]X",
        "The time over which a value counts, for all columns or for one. Default: from the gaps between its values.",
        text => [ParsePeriod(text)]
    );

    public Option[] All => [_count, _sum, _weekly, _cumulative, _absent, _weeks, _dated, _periods, _incomplete, .. _table.All];

    public SeriesOptions Read(Invocation call)
    {
        var periods = call.Get(_periods) ?? [];
        if (periods.GroupBy(period => period.Column).FirstOrDefault(same => same.Count() > 1) is { } repeated)
            throw new InputException($"--period is given more than once{(repeated.Key is { } name ? $" for {Prose.Quote(name)}" : "")}.");
        return new SeriesOptions
        {
            Table = _table.Read(call),
            Count = call.Get(_count),
            Sum = call.Get(_sum),
            Weekly = call.Get(_weekly),
            Cumulative = call.Get(_cumulative) ?? [],
            Absent = call.Get(_absent),
            Weeks = call.Get(_weeks),
            Dated = call.Get(_dated),
            Period = Array.Find(periods, period => period.Column is null)?.Length,
            Periods = periods.Where(period => period.Column is not null).ToDictionary(period => period.Column!, period => period.Length),
            Incomplete = (int)(call.Get(_incomplete) ?? 0),
        };
    }

    private static StatedPeriod ParsePeriod(string text)
    {
        int sign = text.LastIndexOf('=');
        return new(sign < 0 ? null : text[..sign].Trim(), ParseNumber(text[(sign + 1)..], 1e-9, 1e12));
    }

    private sealed record StatedPeriod(string? Column, double Length);
}
