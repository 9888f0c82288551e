namespace Sirkit.Requests;

/// <summary>The time over which a value of a series counts.</summary>
/// <param name="length">In the data's unit of time, which for dates is days.</param>
/// <param name="column">Null for all columns.</param>
public sealed class CountingPeriod(double length, string? column = null)
{
    internal double Length => length;

    internal string? Column => column;

    /// <summary>Such as 7 or deaths=7.</summary>
    public override string ToString() => column is null ? SettingText.Of(length) : SettingText.Of(column, SettingText.Of(length));

    /// <summary>Whether the other is written the same.</summary>
    public override bool Equals(object? obj) => obj is CountingPeriod other && other.ToString() == ToString();

    /// <inheritdoc/>
    public override int GetHashCode() => ToString().GetHashCode(StringComparison.Ordinal);

    internal static CountingPeriod Read(string text)
    {
        var (column, length) = SettingText.PairByLastSign(text);
        return new(SettingText.Number(length, 1e-9, 1e12), column);
    }
}
