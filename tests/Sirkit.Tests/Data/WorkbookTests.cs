using System.IO.Compression;
using System.Text;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Data;

public sealed class WorkbookTests : IDisposable
{
    private const string Csv = "date,n\n2025-03-01,3\n2025-03-02,4\n";

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData("true")]
    [InlineData("1")]
    public void Dates_CountFrom1904_HoweverThatIsWritten(string flag)
    {
        byte[] workbook = Series(null, 3, 4).Replacing("<sheets>", $"<workbookPr date1904='{flag}'/><sheets>");
        Assert.Equal("2029-03-02", (string)Data(workbook).Json["time"][0]);
        Assert.Equal("2029-03-02", (string)Data(workbook.Replacing(" s='1'", "")).Json["time"][0]);
    }

    [Fact]
    public void StrictOpenXml_IsRead()
    {
        byte[] strict = Series(null, 3, 4)
            .Replacing("schemas.openxmlformats.org/spreadsheetml/2006/main", "purl.oclc.org/ooxml/spreadsheetml/main")
            .Replacing("schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml/officeDocument")
            .Replacing("s='1'><v>45717<", "t='d'><v>2025-03-01T00:00:00<");
        AssertIsTheCsv(Data(strict));
    }

    [Fact]
    public void FormattingInTheFarCorner_IsNoData() =>
        AssertIsTheCsv(Data(Series(null, 3, 4).Replacing("</sheetData>", "<row r='1048576'><c r='XFD1048576' s='1'/></row></sheetData>")));

    [Theory]
    [InlineData("t='e'", "<v>#DIV/0!</v>", "#DIV/0!")]
    [InlineData("t='e'", "<f>NA()</f><v>#N/A</v>", "#N/A on line 3")]
    [InlineData("", "<f>B2+1</f>", "formula without a value")]
    [InlineData("", "<f>B2+1</f><v/>", "formula without a value")]
    public void ErrorsAndUncalculatedFormulas_AreNamed(string attributes, string content, string words) =>
        Data(Series(null, 3, new Xlsx.Raw(attributes, content), 5)).Warns(words, "line 3");

    [Fact]
    public void Error_InPlaceOfAName_IsRefused()
    {
        object[][] rows =
        [
            ["household", "infected", "primary"],
            [new Xlsx.Raw("t='e'", "<v>#REF!</v>"), 1, 1],
        ];
        _work.Run($"households fit {_work.Save("a.xlsx", Xlsx.Write(("A", rows, null)))}").Refuses("#REF!", "line 2");
    }

    [Fact]
    public void MergedCount_CountsOnce_ForAllItsDays()
    {
        var run = Data(Series("B3:B5", 10, 36, null, null, 15));
        Assert.Equal("[10,null,null,36,15]", run.Json["columns"]["n"].ToJsonString());
        Assert.Equal("[1,1,1,3,1]", run.Json["spans"]["n"].ToJsonString());
        run.Warns("merged");
    }

    [Fact]
    public void MergedCount_AlongARow_CountsOnceToo()
    {
        object[][] rows =
        [
            ["place", "2025-03-01", "2025-03-02", "2025-03-03"],
            ["A", 10, 24, null],
        ];
        Assert.Equal("[10,null,24]", Data(Xlsx.Write(("A", rows, "C2:D2"))).Json["columns"]["value"].ToJsonString());
    }

    [Theory]
    [InlineData("C2:C3", "--where region=A")]
    [InlineData("C2:C3", "--where region=B")]
    [InlineData("C2:XFD2", "--sum")]
    public void Count_MergedWithCellsThatAreNotRead_IsWarnedOf(string merge, string options)
    {
        object[][] rows =
        [
            ["day", "region", "n"],
            [1, "A", 9],
            [1, "B", null],
            [2, "A", 1],
            [2, "B", 2],
        ];
        _work.Run($"data {_work.Save("a.xlsx", Xlsx.Write(("A", rows, merge)))} {options}").Warns("It is read whole");
    }

    [Fact]
    public void FormulaThatGivesZero_IsAValue_WhereOthersWereCalculated()
    {
        byte[] Calculated(int other) =>
            Series(null, new Xlsx.Raw("", "<f>0</f><v>0</v>"), new Xlsx.Raw("", $"<f>1</f><v>{other}</v>"))
                .Replacing("</sheets>", "</sheets><calcPr fullCalcOnLoad='1'/>");
        Assert.Equal("[0,4]", Data(Calculated(4)).Json["columns"]["n"].ToJsonString());
        Assert.Contains("formula without a value", Data(Calculated(0)).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void MergedNumberOfHouseholds_IsRefused()
    {
        object[][] rows =
        [
            ["size", "cases", "households"],
            [3, 1, 20],
            [3, 2, null],
        ];
        _work.Run($"households fit {_work.Save("a.xlsx", Xlsx.Write(("A", rows, "C2:C3")))}").Refuses("merged", "line 3");
    }

    [Fact]
    public void NumbersInText_AreJudgedApartFromTrueNumbers()
    {
        Data(Series(null, "1.234", 987)).Refuses("--decimal");
        Data(Series(null, "1,234", 2.5)).Refuses("--decimal");
        Assert.Equal("[1234,1.234]", Data(Series(null, "1.234", 1.234), "--decimal comma").Json["columns"]["n"].ToJsonString());
        Assert.Equal("[1.5,2.25]", Data(Series(null, "1,5", 2.25)).Json["columns"]["n"].ToJsonString());
    }

    [Fact]
    public void OpenDocument_IsRead()
    {
        static string Cell(string attributes, string text = "") => $"<t:table-cell {attributes}><x:p>{text}</x:p></t:table-cell>";
        static string Row(string date, int count) =>
            $"<t:table-row>{Cell($"o:value-type='date' o:date-value='{date}'", "shown")}{Cell($"o:value-type='float' o:value='{count}'")}"
            + "<t:table-cell t:number-columns-repeated='16382'/></t:table-row>";
        string content =
            "<o:d xmlns:o='urn:oasis:names:tc:opendocument:xmlns:office:1.0' xmlns:t='table' xmlns:x='text'><t:table t:name='A'>"
            + $"<t:table-row>{Cell("", "date")}<t:table-cell><o:annotation><x:p>a remark</x:p></o:annotation><x:p>n</x:p></t:table-cell></t:table-row>"
            + $"{Row("2025-03-01", 3)}{Row("2025-03-02", 4)}<t:table-row t:number-rows-repeated='1048573'><t:table-cell/></t:table-row></t:table></o:d>";
        AssertIsTheCsv(Data(Xlsx.Zip(("mimetype", "application/vnd.oasis.opendocument.spreadsheet"), ("content.xml", content))));
    }

    [Fact]
    public void Gzip_IsRead_UnlessItIsCutShort()
    {
        AssertIsTheCsv(Data([.. Gzip(Csv[..10]), .. Gzip(Csv[10..])]));
        byte[] whole = Gzip("day,n" + string.Concat(Enumerable.Range(1, 3000).Select(day => $"\n{day},{day * day}")));
        foreach (int length in (int[])[whole.Length / 2, whole.Length - 9, whole.Length - 1])
            Data(whole[..length]).Refuses("cut short");
    }

    [Fact]
    public void Zip_GivesItsOneTable_OrAsksWhich()
    {
        AssertIsTheCsv(Data(Xlsx.Zip(("README.txt", "About"), ("data/a.csv", Csv), ("__MACOSX/data/._a.csv", "x"))));
        byte[] two = Xlsx.Zip(("a.csv", "day,n\n1,1"), ("b.csv", Csv));
        Data(two).Refuses("'a.csv' and 'b.csv'", "--sheet");
        AssertIsTheCsv(Data(two, "--sheet b.csv"));
    }

    private static void AssertIsTheCsv(Outcome run)
    {
        Assert.Equal("""["2025-03-01","2025-03-02"]""", run.Json["time"].ToJsonString());
        Assert.Equal("""{"n":[3,4]}""", run.Json["columns"].ToJsonString());
    }

    // Daily from 1 March 2025.
    private static byte[] Series(string merged, params object[] values) =>
        Xlsx.Write(
            (
                "A",
                [
                    ["date", "n"],
                    .. values.Select((value, day) => new[] { new DateTime(2025, 3, 1 + day), value }),
                ],
                merged
            )
        );

    private static byte[] Gzip(string text)
    {
        using var bytes = new MemoryStream();
        using (var gzip = new GZipStream(bytes, CompressionLevel.Optimal))
            gzip.Write(Encoding.UTF8.GetBytes(text));
        return bytes.ToArray();
    }

    private Outcome Data(byte[] bytes, string options = "") => _work.Run($"data {_work.Save("file", bytes)} --json {options}");
}
