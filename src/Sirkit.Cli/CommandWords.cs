namespace Sirkit.Cli;

/// <summary>Takes options out of a command line and puts others in, leaving the rest as it was typed.</summary>
internal static class CommandWords
{
    /// <summary>The options that say what is written, and have no bearing on the numbers.</summary>
    public static readonly string[] Outputs =
    [
        "--json",
        "--out",
        "--plot",
        "--chart",
        "--report",
        "--paths",
        "--path-count",
        "--save",
        "--save-draws",
        "--save-profiles",
        "--quantiles",
        "--sources",
        "--people",
        "--tree",
        "--tree-count",
        "--places",
    ];

    private static readonly string[] Flags = ["--json", "--print-script"];

    public static string[] Only(this string[] words, params string[] options) =>
        [.. Marked(words, options).Where(each => each.IsOption).Select(each => each.Word)];

    public static string[] Without(this string[] words, params string[] options) =>
        [.. Marked(words, options).Where(each => !each.IsOption).Select(each => each.Word)];

    /// <summary>At the end, or before a "--" that ends the options.</summary>
    public static string[] With(this string[] words, params string[] more) =>
        Array.IndexOf(words, "--") is >= 0 and var end ? [.. words[..end], .. more, .. words[end..]] : [.. words, .. more];

    /// <summary>As a POSIX shell would need them.</summary>
    public static string Quoted(params IEnumerable<string> words) =>
        string.Join(
            ' ',
            words.Select(word =>
                word.Length > 0
                && word.All(letter => char.IsLetterOrDigit(letter) || "-_=+.,/:%@".Contains(letter, StringComparison.Ordinal))
                    ? word
                    : $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'"
            )
        );

    private static IEnumerable<(string Word, bool IsOption)> Marked(string[] words, string[] options)
    {
        bool isValue = false;
        foreach (string word in words)
        {
            yield return (word, isValue || options.Contains(word.Split('=', ':')[0]));
            isValue = !isValue && options.Contains(word) && !Flags.Contains(word);
        }
    }
}
