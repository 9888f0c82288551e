using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace Sirkit.Data.Workbooks;

/// <summary>Reads the binary workbooks of Excel 2003 and before. Their sheets are small, so all are read in one pass and kept.</summary>
internal static class XlsWorkbook
{
    // The record Date1904, set, and the start of CalcPrecision, which follows it in [MS-XLS]. The library does not give it out.
    private static ReadOnlySpan<byte> RecordsOf1904 => [0x22, 0, 2, 0, 1, 0, 0x0E, 0, 2, 0];

    public static List<Sheet> Sheets(InputFile file)
    {
        // The library looks up windows-1252 whatever the workbook holds.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using var reader = ExcelReaderFactory.CreateBinaryReader(file.Open());
        List<Sheet> sheets = [];
        do sheets.Add(ReadSheet(reader));
        while (reader.NextResult());
        bool countsFrom1904 = file.Bytes.IndexOf(RecordsOf1904) >= 0;
        return sheets.ConvertAll(sheet => sheet with { CountsFrom1904 = countsFrom1904 });
    }

    private static Sheet ReadSheet(IExcelDataReader reader)
    {
        MergedRange[] merges =
        [
            .. (reader.MergeCells ?? []).Select(range => new MergedRange(
                range.FromRow + 1,
                range.ToRow + 1,
                range.FromColumn,
                range.ToColumn
            )),
        ];
        List<SheetRow> rows = [];
        for (int line = 1; reader.Read(); line++)
        {
            var filled = Enumerable.Range(0, reader.FieldCount).Where(column => !reader.IsDBNull(column));
            rows.Add(new(line, [.. filled.Select(column => Cell(column, reader.GetValue(column)))]));
        }
        return new Sheet(reader.Name, reader.VisibleState is null or "visible", rows, new(merges)) { HidesErrors = true };
    }

    private static SheetCell Cell(int column, object value) =>
        value switch
        {
            DateTime date => SheetCell.Date(column, date),
            double number => SheetCell.Number(column, number),
            _ => new(column, Convert.ToString(value, CultureInfo.InvariantCulture) ?? ""),
        };
}
