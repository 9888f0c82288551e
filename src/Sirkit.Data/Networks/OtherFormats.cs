using System.Text.RegularExpressions;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Networks;

/// <summary>Files that describe a network some other way. Read as edges, they would give a wrong network and no error.</summary>
internal static partial class OtherFormats
{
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
        if (format is not null || IsMatrix(rows))
        {
            throw file.Error(
                $"This seems to be {(format is null ? "an adjacency matrix" : $"in the format {format}")}. Export it as an edge list, with two names on each line."
            );
        }

        if (rows is [[var first, var second], ..] && Header.Key(first) == "degree" && Header.Key(second) is "nodes" or "count")
            throw file.Error("This is a table of degrees. Give it as --degrees.");
    }

    /// <summary>Whether rows without a header are each a name and all its contacts.</summary>
    public static bool IsAdjacencyList(List<string[]> rows) =>
        rows.TrueForAll(row => row[0].EndsWith(':'))
        || (
            rows.Max(row => row.Length) - rows.Min(row => row.Length) > 1
            && rows.DistinctBy(row => row[0]).Count() == rows.Count
            && !rows.Exists(row => row.Any(cell => cell.StartsWith('{')))
        );

    // Square or the top of a square, with or without labels, and with nothing on its diagonal.
    private static bool IsMatrix(List<string[]> rows) =>
        Array.Exists([0, 1], labels =>
            rows.Count >= 3 + labels
            && (rows[labels].Length == rows.Count || (rows.Count >= EdgeRows.RowsSearched && rows[labels].Length > rows.Count))
            && rows.Skip(labels)
                .Index()
                .All(row =>
                    row.Item.Length == rows[labels].Length
                    && row.Item[row.Index + labels] is "0" or "0.0"
                    && row.Item.Skip(labels).All(NumberColumn.LooksNumeric)
                )
        );

    [GeneratedRegex(
        @"^(?:(?<Pajek>\*(?:vertices|network)\b)|(?<XML><\?xml|<graphml|<gexf)|(?<GML>graph ?\[)|(?<DOT>(?:strict )?(?:di)?graph .*\{)|(?<MatrixMarket>%%MatrixMarket)|(?<DIMACS>p edge \d))",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Openings();
}
