using System.Text.RegularExpressions;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Networks;

/// <summary>Tells an edge list's comments from its edges, and reads what they say of the network.</summary>
internal sealed partial class EdgeComments
{
    private readonly bool _namesHaveMarks;
    private readonly List<string> _opening;

    public EdgeComments(RowSource source)
    {
        var rows = source.Rows.Where(row => row.Count > 0).Take(EdgeRows.RowsSearched).Select(row => row.Copy()).ToList();

        // Hashtags are names, which shows when they stand second too.
        _namesHaveMarks = rows.Exists(row =>
            !IsMarkedWithSpace(row) && row[1] is ['#', not (' ' or '#'), ..] && !Cells.IsMissing(row[1]) && !Cells.IsError(row[1])
        );
        _opening = [.. rows.TakeWhile(IsComment).Select(row => string.Join(' ', row.ToArray()))];
    }

    /// <summary>As in SNAP's "Directed graph" and KONECT's "asym".</summary>
    public bool SayDirected => _opening.Exists(Directed().IsMatch);

    public bool SayBipartite => _opening.Exists(Bipartite().IsMatch);

    /// <summary>Whether a row is a comment beyond doubt.</summary>
    public static bool IsMarkedWithSpace(Row row) =>
        row.Count == 1 ? row[0] is ['#' or '%' or '`', ..] : !row.IsQuoted && row[0] is ['#' or '%'] or ['#' or '%', ' ' or '#' or '%', ..];

    public bool IsComment(Row row) =>
        IsMarkedWithSpace(row)
        || (!_namesHaveMarks && !row.IsQuoted && row[0] is ['#' or '%', ..] && !Cells.IsMissing(row[0]) && !Cells.IsError(row[0]));

    [GeneratedRegex(@"(?<!not )\b(directed|asym)\b(?!\W*(no|false))", RegexOptions.IgnoreCase)]
    private static partial Regex Directed();

    [GeneratedRegex(@"\b(bip|bipartite|two-mode)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Bipartite();
}
