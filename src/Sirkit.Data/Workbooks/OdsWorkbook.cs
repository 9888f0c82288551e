using System.IO.Compression;
using System.Text;
using System.Xml;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Workbooks;

/// <summary>Reads an OpenDocument spreadsheet. All its sheets are in one part, so they are read in one pass and kept.</summary>
internal static class OdsWorkbook
{
    private const string Office = "urn:oasis:names:tc:opendocument:xmlns:office:1.0";
    private const string LibreOffice = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0";

    public static List<Sheet> Sheets(ZipArchive zip)
    {
        using var xml = Sheet.OpenXml(zip.GetEntry("content.xml")!.Open());
        HashSet<string?> hiddenStyles = [];
        string? style = null;
        bool countsFrom1904 = false;
        List<Sheet> sheets = [];
        foreach (string element in xml.Descendants())
        {
            if (element == "style")
                style = xml.Attribute("name");
            else if (element == "table-properties" && xml.Attribute("display") == "false")
                hiddenStyles.Add(style);
            else if (element == "null-date")
                countsFrom1904 = xml.Attribute("date-value") == "1904-01-01";
            else if (element == "table")
                sheets.Add(ReadSheet(xml, isVisible: !hiddenStyles.Contains(xml.Attribute("style-name"))));
        }
        return sheets.ConvertAll(sheet => sheet with { CountsFrom1904 = countsFrom1904 });
    }

    private static Sheet ReadSheet(XmlReader xml, bool isVisible)
    {
        string name = xml.Attribute("name") ?? "";
        List<(SheetRow Row, int Repeats)> rows = [];
        List<MergedRange> merges = [];
        int line = 1;
        foreach (var row in xml.Each("table-row"))
        {
            int repeats = row.WholeAttribute("number-rows-repeated") ?? 1;
            if (ReadCells(row, line, merges) is { Count: > 0 } cells)
                rows.Add((new(line, cells), repeats));
            line = checked(line + repeats);
        }
        var spelledOut = rows.SelectMany(run => Enumerable.Range(run.Row.Line, run.Repeats).Select(own => run.Row with { Line = own }));
        return new Sheet(name, isVisible, spelledOut, new(merges));
    }

    private static List<SheetCell> ReadCells(XmlReader xml, int line, List<MergedRange> merges)
    {
        List<SheetCell> cells = [];
        int column = 0;
        foreach (string element in xml.Descendants().Where(name => name is "table-cell" or "covered-table-cell"))
        {
            int repeats = xml.WholeAttribute("number-columns-repeated") ?? 1;
            int lines = xml.WholeAttribute("number-rows-spanned") ?? 1;
            int columns = xml.WholeAttribute("number-columns-spanned") ?? 1;
            if (lines > 1 || columns > 1)
                merges.Add(new(line, line + lines - 1, column, column + columns - 1));
            if (element == "table-cell" && ReadCell(xml) is { Text.Length: > 0 } cell)
            {
                int kept = Math.Clamp(Row.MostCells + 1 - column, 0, repeats);
                cells.AddRange(Enumerable.Range(column, kept).Select(own => cell with { Column = own }));
            }
            column = checked(column + repeats);
        }
        return cells;
    }

    private static SheetCell ReadCell(XmlReader xml)
    {
        string? type = xml.GetAttribute("value-type", Office);
        bool hasFormula = xml.Attribute("formula") is not null;
        bool isError = xml.GetAttribute("value-type", LibreOffice) == "error";
        string? value = xml.GetAttribute(type is "date" or "boolean" ? $"{type}-value" : "value", Office);
        string? shown = ShownText(xml);
        if (isError)
            return new(0, shown ?? "#VALUE!", CellKind.Error);
        if (hasFormula && type is null && shown is null)
            return new(0, Cells.Uncalculated, CellKind.Error);
        return (type, value) switch
        {
            ("float" or "percentage" or "currency", { } number) => SheetCell.Number(0, XmlConvert.ToDouble(number)),
            ("date", { } date) => SheetCell.Date(0, date),
            ("boolean", { } truth) => new(0, truth),
            _ => new(0, shown ?? ""),
        };
    }

    // The cell's own paragraphs, and not those of a comment on it. Null if it has none.
    private static string? ShownText(XmlReader xml)
    {
        int cellDepth = xml.Depth;
        List<string> paragraphs = [];
        foreach (string element in xml.Descendants())
        {
            if (element == "p" && xml.Depth == cellDepth + 1)
                paragraphs.Add(Paragraph(xml));
        }
        return paragraphs.Count == 0 ? null : string.Join('\n', paragraphs);
    }

    private static string Paragraph(XmlReader xml)
    {
        if (xml.IsEmptyElement)
            return "";
        var text = new StringBuilder();
        int depth = xml.Depth;
        while (xml.Read() && xml.Depth > depth)
            text.Append(xml is { NodeType: XmlNodeType.Element, LocalName: "s" or "tab" or "line-break" } ? " " : xml.Value);
        return text.ToString();
    }
}
