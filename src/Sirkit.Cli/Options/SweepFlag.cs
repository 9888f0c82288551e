using System.CommandLine;
using System.Globalization;
using Sirkit.Ensembles;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Options;

internal static class SweepFlag
{
    public static Option<SweepAxis[]> Create(string names) =>
        Repeated<SweepAxis>(
            "--sweep",
            "NAME=VALUES",
            $"Tries several values of {names}, as a,b,c or from:to:count. Repeat it for a grid.",
            text => [Parse(text)]
        );

    /// <summary>A sweep over some of a command's own options, of which only immune may be a percentage.</summary>
    public static Sweep Over(SweepAxis[]? axes, string[] names)
    {
        foreach (var axis in axes ?? [])
        {
            if (!names.Contains(axis.Name))
            {
                throw new InputException(
                    $"--sweep takes {Prose.List(names, "or")}, not {Prose.Quote(axis.Name)}.{Prose.Suggest(axis.Name, names)}"
                );
            }

            if (axis.IsPercent && axis.Name != "immune")
                throw new InputException($"--sweep takes percentages only for immune. Give {axis.Name} as plain numbers.");
        }
        return new Sweep(axes ?? []);
    }

    private static SweepAxis Parse(string text)
    {
        const string form = "NAME=a,b,c or NAME=from:to:count";
        var (name, values) = ParsePair(text, form);
        bool percent = values.Contains('%', StringComparison.Ordinal);

        // 0:75%:4 and 0,25%,50% are plain enough, but in 10,50% the 10 could be a count.
        double Value(string value) =>
            double.TryParse(value.TrimEnd('%'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && double.IsFinite(number)
            && (value.EndsWith('%') == percent || number == 0)
                ? number
                : throw Must($"given as {form}, in numbers or else all in percentages", text);
        if (values.Split(':', StringSplitOptions.TrimEntries) is not [var from, var to, var steps])
            return new SweepAxis(name, [.. values.Split(',', StringSplitOptions.TrimEntries).Select(Value).Distinct()], percent);

        int count =
            int.TryParse(steps, NumberStyles.None, CultureInfo.InvariantCulture, out int whole) && whole is >= 2 and <= Sweep.MostPoints
                ? whole
                : throw Must($"given with a count from 2 to {Prose.Count(Sweep.MostPoints)}", text);

        // Rounded to 15 digits, so that 0.1:0.5:5 gives the very 0.3 that could be typed.
        return new SweepAxis(
            name,
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(index => Value(from) * (1 - index / (count - 1.0)) + Value(to) * (index / (count - 1.0)))
                    .Select(value => double.Parse(value.ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)),
            ],
            percent
        );
    }
}
