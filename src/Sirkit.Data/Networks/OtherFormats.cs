using System.Text.RegularExpressions;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Networks;

/// <summary>Files that describe a network some other way. Read as edges, they would give a wrong network and no error.</summary>
internal static partial class OtherFormats
{
    private const string Advice = "Export it as GraphML, GML or Pajek, or as an edge list with two names on each line.";

    /// <param name="file">For the message.</param>
    /// <param name="rows">Its first that are not empty, comments included.</param>
    public static void Refuse(InputFile file, List<string[]> rows)
    {
        string? format = rows.Take(5)
            .Select(row => Openings().Match(string.Join(' ', row)))
            .FirstOrDefault(match => match.Success)
            ?.Groups.Values.Skip(1)
            .First(group => group.Success)
            .Name;
        if (format is not null)
            throw file.Error($"This seems to be in the format {format}. {Advice}");
        if (rows.Exists(row => row is [_, ['{', ..], ..]))
            throw file.Error($"This seems to be a multiline adjacency list. {Advice}");
        if (rows is [[var first, var second], ..] && Header.Key(first) == "degree" && Header.Key(second) is "nodes" or "count")
            throw file.Error("This is a table of degrees. Give it as `degrees`.");
    }

    /// <summary>Whether rows without a header are each a name and all its contacts.</summary>
    public static bool IsAdjacencyList(List<string[]> rows) =>
        rows.TrueForAll(row => row[0].EndsWith(':'))
        || (
            rows.Max(row => row.Length) - rows.Min(row => row.Length) > 1
            && rows.DistinctBy(row => row[0]).Count() == rows.Count
            && !rows.Exists(row => row.Any(cell => cell.StartsWith('{')))
        );

    [GeneratedRegex(@"^(?:(?<XML><\?xml|<gexf)|(?<DOT>(?:strict )?(?:di)?graph .*\{)|(?<DIMACS>p edge \d))", RegexOptions.IgnoreCase)]
    private static partial Regex Openings();
}
