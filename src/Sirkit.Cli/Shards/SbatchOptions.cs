using System.Text.RegularExpressions;
using Sirkit.Cli.Options;

namespace Sirkit.Cli.Shards;

/// <summary>The user's own options for sbatch.</summary>
internal static partial class SbatchOptions
{
    private static readonly string[] OwnOptions =
    [
        "--array",
        "-a",
        "--wrap",
        "--job-name",
        "-J",
        "--output",
        "-o",
        "--error",
        "-e",
        "--chdir",
        "-D",
    ];

    /// <summary>Splits at spaces outside quotes.</summary>
    public static IEnumerable<string> Parse(string text)
    {
        string[] words =
        [
            .. Words().Matches(text).Select(word => string.Concat(word.Groups["text"].Captures.Select(capture => capture.Value))),
        ];
        if (words is not [['-', ..], ..])
            throw OptionFactory.Must("options, as in '--time=30 --mem=4G'", text);
        if (words.Select(NameOf).Intersect(OwnOptions).FirstOrDefault() is { } own)
        {
            throw new InputException(
                $"cannot take {own}, which Sirkit sets itself.{(own is "--array" or "-a" ? " To cap the tasks at once, give --max-tasks." : "")}"
            );
        }

        if (words.Contains("--test-only"))
            throw new InputException("cannot take --test-only, since the merge needs the array's number. Use --print-script.");

        // It would keep sbatch from giving the array's number, and nothing else of sbatch's is shown anyway.
        return words.Where(word => word is not ("--quiet" or "--quie" or "--qui" or "-Q"));
    }

    /// <summary>The clusters that -M or --clusters names; null if neither is given.</summary>
    public static string? Clusters(string[] words)
    {
        int place = Array.FindLastIndex(words, word => NameOf(word) is "-M" or "--clusters" or "--cluster");
        if (place < 0)
            return null;
        string attached = words[place][NameOf(words[place]).Length..].TrimStart('=');
        return attached.Length > 0 ? attached : words.ElementAtOrDefault(place + 1);
    }

    private static string NameOf(string word) => word is ['-', not '-', ..] ? word[..2] : word.Split('=')[0];

    [GeneratedRegex("""(?:"(?<text>[^"]*)"|'(?<text>[^']*)'|(?<text>\S))+""")]
    private static partial Regex Words();
}
