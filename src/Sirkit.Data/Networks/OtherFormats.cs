using System.Globalization;
using System.Text.RegularExpressions;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Networks;

/// <summary>Files that describe a network some other way. Read as edges, they would give a wrong network and no error.</summary>
internal static partial class OtherFormats
{
    private const string Advice = "Export it as an edge list, with two names on each line.";

    // An edge list with as many columns of numbers as rows is by then less likely than a matrix.
    private const int SureSize = 8;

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

    /// <param name="file">For the message.</param>
    /// <param name="rows">Its first that are not empty or comments.</param>
    public static void RefuseMatrix(InputFile file, List<string[]> rows)
    {
        // NumPy prints brackets around its rows. R and pandas may add a row and a column of labels.
        var bare = rows.ConvertAll(row =>
            row.Select(cell => cell.Trim('[', ']', ' ')).Where((cell, place) => cell.Length > 0 || row[place].Length == 0).ToArray()
        );
        bare = WithNumbersForMarks(bare);
        bool mayBeCut = rows.Count >= EdgeRows.RowsSearched;
        (int Above, int Beside)[] frames = [(0, 0), (1, 1), (1, 0), (0, 1)];
        if (
            frames.Any(frame =>
                IsMatrix(
                    [.. bare.Skip(frame.Above).Select(row => row.Skip(frame.Beside).ToArray())],
                    mayBeCut,
                    isFramed: frame.Above != frame.Beside
                )
            )
        )
        {
            throw file.Error(
                $"This seems to be an adjacency matrix. {Advice} If it is one already, give `column: source=1` `column: target=2`."
            );
        }
    }

    /// <summary>Whether rows without a header are each a name and all its contacts.</summary>
    public static bool IsAdjacencyList(List<string[]> rows) =>
        rows.TrueForAll(row => row[0].EndsWith(':'))
        || (
            rows.Max(row => row.Length) - rows.Min(row => row.Length) > 1
            && rows.DistinctBy(row => row[0]).Count() == rows.Count
            && !rows.Exists(row => row.Any(cell => cell.StartsWith('{')))
        );

    // True and False, and blanks for no contact. A row lacks the blanks at its end. Few columns with blanks are more likely an edge list.
    private static List<string[]> WithNumbersForMarks(List<string[]> rows)
    {
        int width = rows.Count == 0 ? 0 : rows.Max(row => row.Length);
        if (width < 4 || !rows.Exists(row => row.Any(cell => Cells.IsMissing(cell) || (Cells.IsYesOrNo(cell) && Cells.HasLetter(cell)))))
            return rows;
        static string AsNumber(string cell)
        {
            if (!Cells.IsMissing(cell) && !Cells.IsYesOrNo(cell))
                return cell;
            return Cells.YesOrNo(cell) == true ? "1" : "0";
        }
        return rows.ConvertAll(row => row.Concat(Enumerable.Repeat("", width - row.Length)).Select(AsNumber).ToArray());
    }

    // Square, or the top of a square; and large, symmetric, all 0 and 1, or empty on its diagonal.
    private static bool IsMatrix(List<string[]> rows, bool mayBeCut, bool isFramed)
    {
        int size = rows.Count;
        if (
            size < 2
            || rows.Exists(row => row.Length != rows[0].Length)
            || !(rows[0].Length == size || (mayBeCut && rows[0].Length > size))
        )
        {
            return false;
        }

        if (!rows.TrueForAll(row => row.All(NumberColumn.LooksNumeric)))
            return false;
        double At(int row, int column) =>
            double.TryParse(rows[row][column], CultureInfo.InvariantCulture, out double number) ? number : double.NaN;
        var places = Enumerable
            .Range(0, size)
            .SelectMany(_ => Enumerable.Range(0, size), (row, column) => (Row: row, Column: column))
            .ToList();
        bool isSymmetric = places.TrueForAll(place => At(place.Row, place.Column) == At(place.Column, place.Row));
        bool isBinary = places.TrueForAll(place => At(place.Row, place.Column) is 0 or 1);
        bool hasEmptyDiagonal = Enumerable.Range(0, size).All(place => At(place, place) == 0);
        bool hasFractionalNames = rows.Index().Any(row => At(row.Index, 1) % 1 > 0);
        if (size == 2)
            return !isFramed && hasEmptyDiagonal && rows[0][0].Length > 1;
        return size >= SureSize || isBinary || hasEmptyDiagonal || (!isFramed && (isSymmetric || hasFractionalNames));
    }

    [GeneratedRegex(
        @"^(?:(?<Pajek>\*(?:vertices|network)\b)|(?<XML><\?xml|<graphml|<gexf)|(?<GML>graph ?\[)|(?<DOT>(?:strict )?(?:di)?graph .*\{)|(?<MatrixMarket>%%MatrixMarket)|(?<DIMACS>p edge \d))",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Openings();
}
