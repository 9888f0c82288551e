using System.Globalization;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Networks.Formats;

/// <summary>Tells an adjacency matrix from an edge list.</summary>
internal static class MatrixSigns
{
    // An edge list with as many columns of numbers as rows is by then less likely than a matrix.
    private const int SureSize = 8;

    /// <param name="rows">A file's first that are not empty or comments.</param>
    public static bool AreIn(List<string[]> rows)
    {
        // R and pandas may add a row and a column of labels.
        var bare = WithNumbersForMarks(rows.ConvertAll(WithoutBrackets));
        bool mayBeCut = rows.Count >= EdgeRows.RowsSearched;
        (int Above, int Beside)[] frames = [(0, 0), (1, 1), (1, 0), (0, 1)];
        List<string[]> Within(int above, int beside) => [.. bare.Skip(above).Select(row => row.Skip(beside).ToArray())];
        return frames.Any(frame => IsMatrix(Within(frame.Above, frame.Beside), mayBeCut, isFramed: frame.Above != frame.Beside));
    }

    /// <summary>Whether one of the first rows lists the names that begin several rows of numbers, as in no edge list.</summary>
    public static bool HaveSameLabels(List<string[]> rows)
    {
        bool IsLabelled(string[] row) =>
            row.Length > 3 && Cells.HasLetter(row[0]) && NumberColumn.LooksNumeric(row[1]) && NumberColumn.LooksNumeric(row[2]);
        HashSet<string> labels = [.. rows.Where(IsLabelled).Select(row => row[0])];
        return rows.Take(5).Any(row => row.Skip(1).Distinct().Count(labels.Contains) >= 3);
    }

    /// <summary>Whether named rows have nothing but three or more columns of 0 and 1, as in a table of who went to which event.</summary>
    public static bool AreMarks(List<string[]> rows) =>
        rows.Count > 2
        && rows.Skip(1).All(row => row.Length > 3 && Cells.HasLetter(row[0]) && row.Skip(1).All(cell => cell is "0" or "1"))
        && rows[0][0].Length == 0;

    /// <summary>NumPy prints them around its rows.</summary>
    public static string[] WithoutBrackets(string[] row) =>
        [.. row.Select(cell => cell.Trim('[', ']', ' ')).Where((cell, place) => cell.Length > 0 || row[place].Length == 0)];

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
}
