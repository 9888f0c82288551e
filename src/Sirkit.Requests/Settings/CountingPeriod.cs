namespace Sirkit.Requests;

/// <summary>The time over which a value of a series counts.</summary>
/// <param name="length">In the data's unit of time, which for dates is days.</param>
/// <param name="column">Null for all columns.</param>
public sealed class CountingPeriod(double length, string? column = null)
{
    internal double Length => length;

    internal string? Column => column;

    /// <summary>Such as 7 or deaths=7.</summary>
    public override string ToString() => column is null ? SettingText.Of(length) : $"{column}={SettingText.Of(length)}";

    internal static CountingPeriod Read(string text)
    {
        int sign = text.LastIndexOf('=');
        return new(SettingText.Number(text[(sign + 1)..], 1e-9, 1e12), sign < 0 ? null : text[..sign].Trim());
    }
}
