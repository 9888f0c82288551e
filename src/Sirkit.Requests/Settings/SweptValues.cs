using System.Globalization;
using Sirkit.Ensembles;

namespace Sirkit.Requests;

/// <summary>A parameter or setting, and the values that a sweep tries for it.</summary>
public sealed class SweptValues
{
    private const string Form = "NAME=a,b,c or NAME=from:to:count";

    private readonly string _text;

    private SweptValues(string text) => _text = text;

    /// <summary>Its values. Like all of a request, they are checked when that is run.</summary>
    internal SweepAxis Axis => field ??= Parse(_text);

    /// <summary>Some values. Only the immune may be in percentages.</summary>
    public static SweptValues Of(string name, IEnumerable<double> values, bool arePercentages = false) =>
        new(SettingText.Of(name, string.Join(',', values.Select(value => Text(value, arePercentages)))));

    /// <summary>Evenly spaced values, the two ends included.</summary>
    public static SweptValues Between(string name, double from, double to, int count, bool arePercentages = false) =>
        new(SettingText.Of(name, Invariant($"{Text(from, arePercentages)}:{Text(to, arePercentages)}:{count}")));

    /// <summary>Such as p=0.1,0.2 or immune=0%:75%:16.</summary>
    public override string ToString() => _text;

    /// <summary>Whether the other is written the same.</summary>
    public override bool Equals(object? obj) => obj is SweptValues other && other.ToString() == ToString();

    /// <inheritdoc/>
    public override int GetHashCode() => ToString().GetHashCode(StringComparison.Ordinal);

    internal static SweptValues Read(string text)
    {
        var swept = new SweptValues(text);
        _ = swept.Axis;
        return swept;
    }

    /// <summary>A sweep over some of a request's own settings, of which only immune may be a percentage.</summary>
    internal static Sweep Over(IEnumerable<SweptValues> swept, string[] names)
    {
        SweepAxis[] axes = [.. swept.Select(each => each.Axis)];
        foreach (var axis in axes)
        {
            if (!names.Contains(axis.Name))
            {
                throw new InputException(
                    $"`sweep` takes {Prose.List(names, "or")}, not {Prose.Quote(axis.Name)}.{Prose.Suggest(axis.Name, names)}"
                );
            }
            if (axis.IsPercent && axis.Name != "immune")
                throw new InputException($"`sweep` takes percentages only for immune. Give {axis.Name} as plain numbers.");
        }
        return new Sweep(axes);
    }

    private static string Text(double value, bool isPercent) => SettingText.Of(value) + (isPercent ? "%" : "");

    private static SweepAxis Parse(string text)
    {
        var (name, values) = SettingText.Pair(text, Form);
        bool isPercent = values.Contains('%', StringComparison.Ordinal);

        // 0:75%:4 and 0,25%,50% are plain enough, but in 10,50% the 10 could be a count.
        double Value(string value)
        {
            bool isNumber = double.TryParse(value.TrimEnd('%'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
            if (isNumber && double.IsFinite(number) && (value.EndsWith('%') == isPercent || number == 0))
                return number;
            throw SettingText.Must($"given as {Form}, in numbers or else all in percentages", text);
        }
        if (values.Split(':', StringSplitOptions.TrimEntries) is not [var from, var to, var steps])
            return new(name, [.. values.Split(',', StringSplitOptions.TrimEntries).Select(Value).Distinct()], isPercent);
        if (!int.TryParse(steps, NumberStyles.None, CultureInfo.InvariantCulture, out int count) || count is < 2 or > Sweep.MostPoints)
            throw SettingText.Must($"given with a count from 2 to {Prose.Count(Sweep.MostPoints)}", text);
        return new(name, Spaced(Value(from), Value(to), count), isPercent);
    }

    // Rounded to 15 digits, so that 0.1:0.5:5 gives the very 0.3 that could be typed.
    private static double[] Spaced(double from, double to, int count)
    {
        var values = new double[count];
        for (int index = 0; index < count; index++)
        {
            double share = index / (count - 1.0);
            double value = from * (1 - share) + to * share;
            values[index] = double.Parse(value.ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        }
        return values;
    }
}
