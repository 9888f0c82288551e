using System.IO.Compression;
using System.Security;

namespace Sirkit.Tests.Support;

/// <summary>Writes a bare workbook. A cell is a string, a number, a date, null, or a <see cref="Raw"/> element.</summary>
internal static class Xlsx
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    public static byte[] Write(params (string Name, object[][] Rows, string Merged)[] sheets)
    {
        List<(string, string)> parts = [];
        void Add(string name, string xml) => parts.Add((name, xml));
        string Each(Func<int, string> element) => string.Concat(Enumerable.Range(1, sheets.Length).Select(element));
        Add(
            "xl/workbook.xml",
            $"<workbook xmlns='{Main}' xmlns:r='{Relations}'><sheets>{Each(n => $"<sheet name='{sheets[n - 1].Name}' sheetId='{n}' r:id='r{n}'/>")}</sheets></workbook>"
        );
        Add(
            "xl/_rels/workbook.xml.rels",
            "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                + Each(n => $"<Relationship Id='r{n}' Type='{Relations}/worksheet' Target='worksheets/sheet{n}.xml'/>")
                + "</Relationships>"
        );
        Add(
            "xl/styles.xml",
            $"<styleSheet xmlns='{Main}'><cellXfs count='2'><xf numFmtId='0'/><xf numFmtId='14' applyNumberFormat='1'/></cellXfs></styleSheet>"
        );
        foreach (var (index, (_, rows, merged)) in sheets.Index())
        {
            string data = string.Concat(
                rows.Select(
                    (row, r) =>
                        $"<row r='{r + 1}'>{string.Concat(row.Select((value, c) => Cell($"{(char)('A' + c)}{r + 1}", value)))}</row>"
                )
            );
            Add(
                $"xl/worksheets/sheet{index + 1}.xml",
                $"<worksheet xmlns='{Main}'><sheetData>{data}</sheetData>{(merged is null ? "" : $"<mergeCells><mergeCell ref='{merged}'/></mergeCells>")}</worksheet>"
            );
        }
        return Zip([.. parts]);
    }

    /// <summary>The same workbook with a text replaced in all its parts.</summary>
    public static byte[] Replacing(this byte[] workbook, string text, string replacement)
    {
        using var zip = new ZipArchive(new MemoryStream(workbook));
        string Edited(ZipArchiveEntry entry) =>
            new StreamReader(entry.Open()).ReadToEnd().Replace(text, replacement, StringComparison.Ordinal);
        return Zip([.. zip.Entries.Select(entry => (entry.FullName, Edited(entry)))]);
    }

    public static byte[] Zip(params (string Name, string Text)[] entries)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, text) in entries)
            {
                using var writer = new StreamWriter(zip.CreateEntry(name).Open());
                writer.Write(text);
            }
        }
        return bytes.ToArray();
    }

    internal sealed record Raw(string Attributes, string Content);

    private static string Cell(string place, object value) =>
        value switch
        {
            null => "",
            Raw raw => $"<c r='{place}' {raw.Attributes}>{raw.Content}</c>",
            string text => $"<c r='{place}' t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>",
            DateTime date => FormattableString.Invariant($"<c r='{place}' s='1'><v>{date.ToOADate()}</v></c>"),
            _ => FormattableString.Invariant($"<c r='{place}'><v>{value}</v></c>"),
        };
}
