using System.IO.Compression;
using System.Xml;
using ExcelNumberFormat;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Workbooks;

/// <summary>
/// Reads xlsx, transitional or strict, as a stream of the cells that hold something. ExcelDataReader 3.6 is not used for it, because it
/// gives errors and uncalculated formulas as blanks, misses date1904="true", and visits every empty cell of a sheet's range.
/// </summary>
internal sealed class XlsxWorkbook
{
    private const int LastSerial = 2_900_000;

    private readonly Dictionary<string, ZipArchiveEntry> _parts = new(StringComparer.OrdinalIgnoreCase);
    private readonly string _main;
    private readonly Dictionary<string, (string Type, string Part)> _links;
    private readonly Lazy<List<string>> _sharedStrings;
    private readonly Lazy<List<bool>> _stylesAreDates;
    private readonly Lazy<bool> _wasNeverCalculated;
    private bool _countsFrom1904;
    private bool _asksToBeCalculated;

    public XlsxWorkbook(ZipArchive zip)
    {
        foreach (var entry in zip.Entries)
            _parts[entry.FullName.Replace('\\', '/').TrimStart('/')] = entry;
        _main = PartOfType(Links(""), "officeDocument") ?? "xl/workbook.xml";
        _links = Links(_main);
        _sharedStrings = new(ReadSharedStrings);
        _stylesAreDates = new(ReadStyles);
        _wasNeverCalculated = new(() => _asksToBeCalculated && !SheetParts().Any(HasCalculatedFormula));
    }

    public List<Sheet> Sheets()
    {
        using var xml = Open(_main);
        List<Sheet> sheets = [];
        foreach (string element in xml.Descendants())
        {
            if (element == "workbookPr")
                _countsFrom1904 |= IsTrue(xml.Attribute("date1904"));
            else if (element == "calcPr")
                _asksToBeCalculated = IsTrue(xml.Attribute("fullCalcOnLoad"));
            else if (element == "sheet" && _links.TryGetValue(xml.Attribute("id") ?? "", out var link))
                sheets.Add(SheetIn(link.Part, xml.Attribute("name") ?? "", isVisible: xml.Attribute("state") is null or "visible"));
        }
        return sheets;
    }

    private static bool IsTrue(string? text) => text is "1" or "true" or "on";

    private static string? PartOfType(Dictionary<string, (string Type, string Part)> links, string type) =>
        links.Values.FirstOrDefault(link => link.Type.EndsWith('/' + type, StringComparison.Ordinal)).Part;

    // B7 is column 1 of line 7.
    private static (int Column, int Line) Place(string reference)
    {
        int letters = reference.AsSpan().IndexOfAnyInRange('0', '9');
        int column = 0;
        foreach (char letter in reference.AsSpan(0, letters))
            column = checked(26 * column + char.ToUpperInvariant(letter) - 'A' + 1);
        return (column - 1, int.Parse(reference.AsSpan(letters), provider: null));
    }

    // The runs of a rich text, without the phonetic guides beside Japanese.
    private static string RichText(XmlReader xml)
    {
        string text = "";
        foreach (string element in xml.Descendants())
        {
            if (element == "t")
                text += xml.Text();
            else if (element == "rPh")
                xml.Text();
        }
        return text.Replace("_x000D_", "", StringComparison.Ordinal);
    }

    // Those of ECMA-376, the East Asian and Thai ones included.
    private static bool IsBuiltInDate(int format) =>
        format is (>= 14 and <= 22) or (>= 27 and <= 36) or (>= 45 and <= 47) or (>= 50 and <= 58) or (>= 71 and <= 81);

    private Sheet SheetIn(string part, string name, bool isVisible) =>
        new(name, isVisible, ReadRows(part), new(() => ReadMerges(part))) { CountsFrom1904 = _countsFrom1904 };

    private XmlReader Open(string part) => Sheet.OpenXml(_parts[part].Open());

    private Dictionary<string, (string Type, string Part)> Links(string part)
    {
        string folder = part[..(part.LastIndexOf('/') + 1)];
        string list = $"{folder}_rels/{part[folder.Length..]}.rels";
        Dictionary<string, (string, string)> links = [];
        if (!_parts.ContainsKey(list))
            return links;
        using var xml = Open(list);
        foreach (var link in xml.Each("Relationship"))
        {
            string target = link.Attribute("Target")!;
            links[link.Attribute("Id")!] = (link.Attribute("Type") ?? "", target.StartsWith('/') ? target[1..] : folder + target);
        }
        return links;
    }

    private XmlReader? OpenShared(string type)
    {
        string part = PartOfType(_links, type) ?? $"xl/{type}.xml";
        return _parts.ContainsKey(part) ? Open(part) : null;
    }

    private List<string> ReadSharedStrings()
    {
        using var xml = OpenShared("sharedStrings");
        return xml is null ? [] : [.. xml.Each("si").Select(RichText)];
    }

    private List<bool> ReadStyles()
    {
        using var xml = OpenShared("styles");
        Dictionary<int, bool> ownFormats = [];
        List<int> formats = [];
        foreach (string element in xml?.Descendants() ?? [])
        {
            foreach (var format in element == "numFmts" ? xml!.Each("numFmt") : [])
            {
                ownFormats[format.WholeAttribute("numFmtId") ?? 0] = new NumberFormat(
                    format.Attribute("formatCode") ?? ""
                ).IsDateTimeFormat;
            }

            if (element == "cellXfs")
                formats.AddRange(xml!.Each("xf").Select(style => style.WholeAttribute("numFmtId") ?? 0));
        }
        return formats.ConvertAll(format => ownFormats.GetValueOrDefault(format, IsBuiltInDate(format)));
    }

    private List<MergedRange> ReadMerges(string part)
    {
        using var xml = Open(part);
        List<MergedRange> merges = [];
        foreach (var merge in xml.Each("mergeCell"))
        {
            string[] corners = merge.Attribute("ref")!.Split(':');
            var first = Place(corners[0]);
            var last = Place(corners[^1]);
            merges.Add(new(first.Line, last.Line, first.Column, last.Column));
        }
        return merges;
    }

    private IEnumerable<SheetRow> ReadRows(string part)
    {
        using var xml = Open(part);
        int line = 0;
        foreach (var row in xml.Each("row"))
        {
            line = row.WholeAttribute("r") ?? line + 1;
            List<SheetCell> cells = [];
            int column = -1;
            foreach (var cell in row.Each("c"))
            {
                column = cell.GetAttribute("r") is { } reference ? Place(reference).Column : column + 1;
                if (ReadCell(cell, column) is { Text.Length: > 0 } filled)
                    cells.Add(filled);
            }
            if (cells.Count > 0)
                yield return new(line, cells);
        }
    }

    private SheetCell ReadCell(XmlReader xml, int column)
    {
        string type = xml.GetAttribute("t") ?? "n";
        string? style = xml.GetAttribute("s");
        string? value = null;
        bool hasFormula = false;
        foreach (string element in xml.Descendants())
        {
            hasFormula |= element == "f";
            if (element is "v" or "is")
                value = element == "v" ? xml.Text() : RichText(xml);
        }

        if (hasFormula && IsUncalculated(value, type))
            return new(column, Cells.Uncalculated, CellKind.Error);
        if (string.IsNullOrEmpty(value))
            return new(column, "");
        return type switch
        {
            "n" => NumberOrDate(column, XmlConvert.ToDouble(value), style is null ? 0 : XmlConvert.ToInt32(style)),
            "s" => new(column, _sharedStrings.Value[XmlConvert.ToInt32(value)]),
            "b" => new(column, IsTrue(value) ? "True" : "False"),
            "d" => SheetCell.Date(column, value),
            "e" => new(column, value, CellKind.Error),
            _ => new(column, value),
        };
    }

    // A formula may rightly give an empty text. Programs that cannot calculate leave no value, or a 0 and a request to calculate.
    private bool IsUncalculated(string? value, string type) =>
        value is null || (value.Length == 0 && type != "str") || (value == "0" && _wasNeverCalculated.Value);

    private IEnumerable<string> SheetParts() =>
        _links.Values.Where(link => link.Type.EndsWith("/worksheet", StringComparison.Ordinal)).Select(link => link.Part);

    private bool HasCalculatedFormula(string part)
    {
        using var xml = Open(part);
        string before = "";
        foreach (string element in xml.Descendants())
        {
            if (before == "f" && element == "v" && xml.Text() is not ("" or "0"))
                return true;
            before = element;
        }
        return false;
    }

    private SheetCell NumberOrDate(int column, double number, int style)
    {
        if (!_stylesAreDates.Value.ElementAtOrDefault(style) || number is not (>= 0 and < LastSerial))
            return SheetCell.Number(column, number);

        // Excel counts a 29 February 1900.
        double serial = number;
        if (_countsFrom1904)
            serial += DateColumn.DaysFrom1900To1904;
        else if (number < 60)
            serial += 1;
        return SheetCell.Date(column, DateTime.FromOADate(0).AddSeconds(Math.Round(serial * TimeSpan.SecondsPerDay)));
    }
}
