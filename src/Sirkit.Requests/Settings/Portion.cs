using System.Globalization;
using Sirkit.Chains;
using Sirkit.Ensembles;

namespace Sirkit.Requests;

/// <summary>A part of a population: a number of people, or a percentage.</summary>
public sealed class Portion
{
    private Portion(double value, bool isPercent) => Axis = new("immune", [value], isPercent);

    /// <summary>As a sweep of the immune with only one value.</summary>
    internal SweepAxis Axis { get; }

    /// <summary>A number of people.</summary>
    public static Portion People(long count) => new(count, isPercent: false);

    /// <summary>From 0 to 100.</summary>
    public static Portion Percent(double percentage) => new(percentage, isPercent: true);

    /// <summary>Such as 30 or 25%.</summary>
    public override string ToString() => SettingText.Of(Axis.Values[0]) + (Axis.IsPercent ? "%" : "");

    /// <summary>Whether the other is written the same.</summary>
    public override bool Equals(object? obj) => obj is Portion other && other.ToString() == ToString();

    /// <inheritdoc/>
    public override int GetHashCode() => ToString().GetHashCode(StringComparison.Ordinal);

    internal static Portion Read(string text)
    {
        if (text.EndsWith('%'))
            return Percent(SettingText.Number(text[..^1], 0, 100));
        if (double.TryParse(text, CultureInfo.InvariantCulture, out double share) && share is > 0 and < 1)
            throw SettingText.Must("a count, or a percentage such as 25%", text);
        return People(SettingText.Whole(text, 0, ChainEpidemic.LargestGroup));
    }
}
