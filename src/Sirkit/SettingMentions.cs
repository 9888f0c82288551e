namespace Sirkit;

internal static class SettingMentions
{
    public static string AsOptions(string text) =>
        !text.Contains('`', StringComparison.Ordinal)
            ? text
            : System.Text.RegularExpressions.Regex.Replace(text, "`([a-z_]+)(?::( [^`]*))?`", m =>
                "--" + m.Groups[1].Value.Replace('_', '-') + m.Groups[2].Value
            );
}
