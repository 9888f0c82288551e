using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace Sirkit.Data.Tables;

internal static class Workbook
{
    // A small zip can unpack to far more than fits in memory.
    private const long MostUnpackedBytes = 2L * InputFile.MostBytes;

    public static bool IsWorkbook(InputFile file) => file.Bytes is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>The sheet that was asked for, or else every visible one.</summary>
    public static List<RowSource> Sources(InputFile file, string? wanted)
    {
        var sheets = Guard(file, () => ListSheets(file));
        var chosen = sheets
            .Where(sheet => wanted is null ? sheet.Visible : sheet.Name.Trim().Equals(wanted.Trim(), StringComparison.OrdinalIgnoreCase))
            .ToList();
        if (chosen.Count == 0 && int.TryParse(wanted, NumberStyles.None, CultureInfo.InvariantCulture, out int number))
            chosen = [.. sheets.Where(sheet => sheet.Index == number - 1)];
        if (chosen.Count == 0)
        {
            throw file.Error(
                $"There is no {(wanted is null ? "visible sheet" : $"sheet {Prose.Quote(wanted)}")}. "
                    + $"Give --sheet one of {Prose.List(sheets.Select(sheet => Prose.Quote(sheet.Name)), "or")}."
            );
        }
        return [.. chosen.Select(sheet => new RowSource(sheet.Name, null, Read(file, sheet.Index)))];
    }

    private static List<(int Index, string Name, bool Visible)> ListSheets(InputFile file)
    {
        if (file.Bytes[0] == 0x50)
        {
            using var zip = new ZipArchive(file.Open());
            if (zip.Entries.Sum(entry => (double)entry.Length) > MostUnpackedBytes)
                throw file.Error("The workbook unpacks to more than the limit of 2 GB. Save the sheet as CSV.");
        }
        using var reader = Open(file);
        List<(int, string, bool)> sheets = [];
        do sheets.Add((sheets.Count, reader.Name, reader.VisibleState is null or "visible"));
        while (reader.NextResult());
        return sheets;
    }

    private static IExcelDataReader Open(InputFile file)
    {
        // The library looks up windows-1252 whatever the workbook holds.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        return ExcelReaderFactory.CreateReader(file.Open());
    }

    private static IEnumerable<Row> Read(InputFile file, int sheet)
    {
        using var reader = Guard(file, () => Open(file));
        for (int skipped = 0; skipped < sheet; skipped++)
            Guard(file, reader.NextResult);

        // A cell merged down a column holds its value in the top row alone, but means it for them all.
        var merges = (reader.MergeCells ?? []).Where(range => range.ToRow > range.FromRow).ToLookup(range => range.FromRow);
        var carried = new (string Text, int LastRow)[reader.FieldCount];
        var row = new Row();
        for (Func<bool> next = reader.Read; Guard(file, next);)
        {
            row.Start(row.Line + 1);
            foreach (var range in merges[row.Line - 1].Where(range => range.FromColumn < carried.Length))
                carried[range.FromColumn] = (Text(reader.GetValue(range.FromColumn)), range.ToRow + 1);
            for (int index = 0; index < carried.Length; index++)
                row.Add(row.Line <= carried[index].LastRow ? carried[index].Text : Text(reader.GetValue(index)));
            yield return row;
        }
    }

    private static string Text(object? value)
    {
        string text = value switch
        {
            DateTime date => date.ToString(
                date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss",
                CultureInfo.InvariantCulture
            ),
            double number => number.ToString("G15", CultureInfo.InvariantCulture),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

        // A fourth decimal keeps the true number 1.234 from looking like a grouped 1234.
        return value is double && text is [.., '.', _, _, _] && !text.Contains('E', StringComparison.Ordinal) ? text + "0" : text;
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
                "The workbook is damaged, locked by a password, or not in an Excel format. Save it again as xlsx or CSV.",
                error
            );
        }
    }
}
