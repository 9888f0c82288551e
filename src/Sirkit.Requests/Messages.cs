using System.Text;
using Sirkit.Reports.Rendering;

namespace Sirkit.Requests;

/// <summary>For programs that put requests before users. Sirkit's messages name a setting as `dt`, or with a value as `engine: step`.</summary>
public static class Messages
{
    // Messages also name some options that say what to write, or how to share the work.
    private static readonly string[] OutputNames =
    [
        "out",
        "report",
        "quantiles",
        "sources",
        "plot",
        "chart",
        "paths",
        "people",
        "tree",
        "places",
        "save",
        "save_draws",
        "shard",
        "part",
        "after",
        "cluster",
    ];

    private static HashSet<string> Names => field ??= [.. OutputNames, .. RequestKind.All.SelectMany(kind => kind.SettingNames)];

    /// <summary>A message with its settings spelt as a program's users spell them.</summary>
    /// <param name="message">A warning, a finding or an exception's message.</param>
    /// <param name="spell">Gives the spelling for a setting's name and its value, if one is mentioned.</param>
    public static string Respell(string message, Func<string, string?, string> spell)
    {
        ArgumentNullException.ThrowIfNull(message);
        ArgumentNullException.ThrowIfNull(spell);
        if (!message.Contains('`', StringComparison.Ordinal))
            return message;
        string[] lines = message.Split('\n');
        for (int line = 0; line < lines.Length; line++)
        {
            bool isQuotedSource = line + 1 < lines.Length && lines[line + 1].TrimStart().StartsWith('^');
            if (!isQuotedSource)
                lines[line] = RespellLine(lines[line], spell);
        }
        return string.Join('\n', lines);
    }

    /// <summary>A user's text in quotes, cut to a length that fits a message.</summary>
    public static string Quote(string text) => Prose.Quote(text);

    /// <summary>"a, b and c", or with another last word.</summary>
    public static string List(IEnumerable<string> items, string conjunction = "and") => Prose.List(items, conjunction, most: 20);

    /// <summary>" Did you mean ...?" to follow a sentence, or nothing if no name is close to what was typed.</summary>
    public static string Suggest(string typed, IEnumerable<string> names) => Prose.Suggest(typed, names, quoted: false);

    /// <summary>Text without the control characters by which a label from a file could command a terminal.</summary>
    public static string Printable(string text) => TerminalWriter.Printable(text);

    private static string RespellLine(string line, Func<string, string?, string> spell)
    {
        string[] pieces = line.Split('`');
        var spelt = new StringBuilder(pieces[0]);
        int next = 1;
        while (next < pieces.Length)
        {
            string[] mention = pieces[next].Split(": ", 2);
            if (next + 1 < pieces.Length && Names.Contains(mention[0]))
            {
                spelt.Append(spell(mention[0], mention.ElementAtOrDefault(1))).Append(pieces[next + 1]);
                next += 2;
            }
            else
            {
                spelt.Append('`').Append(pieces[next]);
                next++;
            }
        }
        return spelt.ToString();
    }
}
