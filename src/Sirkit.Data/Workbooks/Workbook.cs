using System.Globalization;
using System.IO.Compression;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Workbooks;

/// <summary>Tells a workbook's kind, and gives its sheets as sources of rows.</summary>
internal static class Workbook
{
    // A small zip can unpack to far more than fits in memory.
    private const long MostUnpackedBytes = 2L * InputFile.MostBytes;

    public static bool IsWorkbook(InputFile file)
    {
        if (file.Bytes is not [0x50, 0x4B, 3, 4, ..])
            return IsBinary(file);
        using var zip = new ZipArchive(file.Open());
        return IsOpenDocument(zip) || zip.Entries.Any(entry => entry.FullName is "[Content_Types].xml" or "xl/workbook.xml");
    }

    /// <summary>The sheet that was asked for, or else every visible one.</summary>
    public static List<RowSource> Sources(InputFile file, string? wanted)
    {
        var sheets = Guard(file, () => Sheets(file));
        var chosen = sheets.FindAll(sheet => wanted is null ? sheet.IsVisible : Spelling.AreAlike(sheet.Name.Trim(), wanted.Trim()));
        if (chosen.Count == 0 && int.TryParse(wanted, NumberStyles.None, CultureInfo.InvariantCulture, out int number))
            chosen = [.. sheets.Where((_, index) => index == number - 1)];
        if (chosen.Count == 0)
        {
            throw file.Error(
                $"There is no {(wanted is null ? "visible sheet" : $"sheet {Prose.Quote(wanted)}")}. "
                    + $"Give `sheet` one of {Prose.List(sheets.Select(sheet => Prose.Quote(sheet.Name)), "or")}."
            );
        }
        return chosen.ConvertAll(sheet => new RowSource(sheet.Name, null, GuardedRows(file, sheet))
        {
            CountsFrom1904 = sheet.CountsFrom1904,
            HidesErrors = sheet.HidesErrors,
        });
    }

    private static bool IsBinary(InputFile file) => file.Bytes is [0xD0, 0xCF, 0x11, 0xE0, ..];

    private static bool IsOpenDocument(ZipArchive zip) => zip.GetEntry("content.xml") is not null && zip.GetEntry("mimetype") is not null;

    private static List<Sheet> Sheets(InputFile file)
    {
        if (IsBinary(file))
            return XlsWorkbook.Sheets(file);

        // It is over bytes in memory, and stays open for as long as its sheets are read.
        var zip = new ZipArchive(file.Open());
        if (zip.Entries.Sum(entry => (double)entry.Length) > MostUnpackedBytes)
            throw file.Error("The workbook unpacks to more than the limit of 2 GB. Save the sheet as CSV.");
        if (zip.GetEntry("xl/workbook.bin") is not null)
            throw file.Error("This is a binary workbook, xlsb. Save it as xlsx or CSV.");
        var sheets = IsOpenDocument(zip) ? OdsWorkbook.Sheets(zip) : new XlsxWorkbook(zip).Sheets();
        return sheets.Count > 0 ? sheets : throw file.Error("This document has no sheets. Save the table as xlsx or CSV.");
    }

    private static IEnumerable<Row> GuardedRows(InputFile file, Sheet sheet)
    {
        using var rows = SheetRows.Of(sheet).GetEnumerator();
        Func<bool> next = rows.MoveNext;
        while (Guard(file, next))
            yield return rows.Current;
    }

    // A damaged workbook fails with whatever exception the zip, XML or binary reader happens to meet.
    private static T Guard<T>(InputFile file, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            throw file.Error(
                "The workbook is damaged, locked by a password, or not in a spreadsheet's format. Save it again as xlsx or CSV.",
                error
            );
        }
    }
}
