using System.Globalization;

namespace Sirkit.Requests;

/// <summary>Reads the pieces of a setting's text. An error says what the text must be, and is to follow the setting's name.</summary>
internal static class SettingText
{
    private const string EndOfQuotedName = "\"=";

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

    /// <summary>NAME=VALUE. A name that holds the sign is in double quotes.</summary>
    public static (string Name, string Value) Pair(string text, string form)
    {
        if (WithQuotedName(text) is { } quoted)
            return quoted;
        return text.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } name, var value]
            ? (name, value)
            : throw Must($"given as {form}", text);
    }

    /// <summary>As <see cref="Pair"/>, for a value that cannot hold the sign. The name may be empty, and is null if there is no sign.</summary>
    public static (string? Name, string Value) PairByLastSign(string text)
    {
        if (WithQuotedName(text) is { } quoted)
            return quoted;
        int sign = text.LastIndexOf('=');
        return (sign < 0 ? null : text[..sign].Trim(), text[(sign + 1)..]);
    }

    /// <summary>The text that is read back as this pair.</summary>
    public static string Of(string name, string value)
    {
        if (name.Contains(EndOfQuotedName, StringComparison.Ordinal))
            throw new InputException($"The name {Prose.Quote(name)} cannot be used, since it holds {EndOfQuotedName}. Rename it.");
        bool needsQuotes = name.Contains('=', StringComparison.Ordinal) || name.StartsWith('"');
        return needsQuotes ? $"\"{name}\"={value}" : $"{name}={value}";
    }

    /// <summary>The shortest text that is read back as the same number.</summary>
    public static string Of(double number) => number.ToString("R", CultureInfo.InvariantCulture);

    public static InputException Must(string what, string given, string hint = "") =>
        new($"must be {what}, not {Prose.Quote(given)}.{hint}");

    private static (string Name, string Value)? WithQuotedName(string text)
    {
        int end = text.StartsWith('"') ? text.IndexOf(EndOfQuotedName, 1, StringComparison.Ordinal) : -1;
        return end < 0 ? null : (text[1..end], text[(end + EndOfQuotedName.Length)..].Trim());
    }
}
