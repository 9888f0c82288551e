using System.Globalization;
using System.Xml;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Workbooks;

/// <summary>A cell that holds something. Columns count from 0.</summary>
internal readonly record struct SheetCell(int Column, string Text, CellKind Kind = CellKind.Text)
{
    public static SheetCell Number(int column, double number)
    {
        string text = number.ToString("G15", CultureInfo.InvariantCulture);

        // A fourth decimal keeps the true number 1.234 apart from the text "1.234", which may mean 1234.
        bool looksGrouped = text is [.., '.', _, _, _] && !text.Contains('E', StringComparison.Ordinal);
        return new(column, looksGrouped ? text + "0" : text, CellKind.Number);
    }

    public static SheetCell Date(int column, DateTime date)
    {
        string format = date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss";
        return new(column, date.ToString(format, CultureInfo.InvariantCulture));
    }

    /// <summary>From ISO 8601. The clock is taken as written, whatever the zone.</summary>
    public static SheetCell Date(int column, string text) =>
        DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var date)
            ? Date(column, date.DateTime)
            : new(column, text);
}

/// <summary>A row that holds something. Lines count from 1, and its cells run from left to right.</summary>
internal sealed record SheetRow(int Line, IReadOnlyList<SheetCell> Cells);

/// <summary>Cells merged into one, with both ends included.</summary>
internal sealed record MergedRange(int FirstLine, int LastLine, int FirstColumn, int LastColumn);

/// <summary>A sheet of any kind of workbook. Empty cells and rows are not listed, so formatting far from the data costs nothing.</summary>
internal sealed record Sheet(string Name, bool IsVisible, IEnumerable<SheetRow> Rows, Lazy<IReadOnlyList<MergedRange>> Merges)
{
    public const int MostLines = 1 << 24;

    /// <summary>Whether its dates count from 1904, and not from 1900.</summary>
    public bool CountsFrom1904 { get; init; }

    /// <summary>Whether a cell with an error cannot be told from an empty one.</summary>
    public bool HidesErrors { get; init; }

    public static XmlReader OpenXml(Stream stream) =>
        XmlReader.Create(
            stream,
            new()
            {
                CloseInput = true,
                IgnoreComments = true,
                CheckCharacters = false,
            }
        );
}
