using System.Globalization;

namespace Sirkit.Requests;

/// <summary>Reads the pieces of a setting's text. An error says what the text must be, and is to follow the setting's name.</summary>
internal static class SettingText
{
    public static double Number(string text, double least, double most)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && number >= least && number <= most)
            return number;
        throw Must(
            most == double.MaxValue ? Invariant($"a number of at least {least}") : Invariant($"a number from {least} to {most}"),
            text
        );
    }

    /// <summary>Takes 1e6 and 1_000_000 as well.</summary>
    public static long Whole(string text, long least, long most)
    {
        string digits = text.Replace("_", "", StringComparison.Ordinal);
        bool isNumber = decimal.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number);
        if (isNumber && decimal.IsInteger(number) && number >= least && number <= most)
            return (long)number;
        throw Must($"a whole number from {Prose.Count(least)} to {Prose.Count(most)}", text);
    }

    public static (string Name, string Value) Pair(string text, string form) =>
        text.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } name, var value]
            ? (name, value)
            : throw Must($"given as {form}", text);

    /// <summary>As <see cref="Pair"/>, where the name may be empty or hold a sign of its own.</summary>
    public static (string Name, string Value) WordAndChoice(string text, string form)
    {
        int sign = text.LastIndexOf('=');
        return sign >= 0 ? (text[..sign].Trim(), text[(sign + 1)..]) : throw Must($"given as {form}", text);
    }

    /// <summary>The shortest text that is read back as the same number.</summary>
    public static string Of(double number) => number.ToString("R", CultureInfo.InvariantCulture);

    public static InputException Must(string what, string given, string hint = "") =>
        new($"must be {what}, not {Prose.Quote(given)}.{hint}");
}
