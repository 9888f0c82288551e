using System.Text;
using CsCheck;
using Sirkit.Data;
using Sirkit.Tests.Support;
using static Sirkit.Tests.Support.Studies;

namespace Sirkit.Tests.Data;

public class TableReaderTests
{
    private const string Plain = "chain,size,households\n1,3,1204\n1-1,3,30\n1-1-1,3,5\n",
        Expected = "3:1=1204 3:1-1=30 3:1-1-1=5";

    [Theory]
    [InlineData(Plain)]
    [InlineData("chain;size;households\r\n1;3;1.204\r\n1-1;3;30\r\n1-1-1;3;5")]
    [InlineData("Chain\tHousehold Size\tFrequency\r1\t3\t1 204\r1-1-0\t3\t30\r1-1-1-0\t3\t5\r")]
    [InlineData("sep=;\n CHAIN ; Size ; Households \n1,0;3,0;1204,00\n1 → 1;3,0;30,00\n1 → 1 → 1;3,0;5,00")]
    [InlineData("\"chain\",\"size\",\"households\"\n\"{1}\",3,\"1,204\"\n\"{1,1}\",3,30\n{1,1,1},3,5")]
    [InlineData("Households\nTable 2, chains of colds\n\n,chain,size,households,\n\n,1,3,1204,\n,,,,\n,=\"1-1\",3,30,\n,'1-1-1,3,5,")]
    [InlineData("chain,size,households,note\n1,3,1204,a 5\" disk\n1-1,3,30,\n1-1-1,3,5,a 3\" disk")]
    [InlineData("chain,\"size\n(people)\",households,note\n1,3,1204,\"two\nlines, \"\"quoted\"\"\"\n1-1,3,30,\n1-1-1,３,5,")]
    public void Read_AnyWayOfSaving_GivesTheSameStudy(string text)
    {
        var study = Read(text);
        Assert.Equal(Expected, study.Summary());
        Assert.Empty(study.Warnings);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    public void Read_DetectsUnicode(string name, bool mark)
    {
        var encoding = Encoding.GetEncoding(name);
        Assert.Equal(Expected, Read([.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes("Obična prehlada\n" + Plain)]).Summary());
    }

    [Fact]
    public void Read_ACodePage_WarnsUnlessItIsNamed()
    {
        byte[] bytes = CodePagesEncodingProvider.Instance.GetEncoding(1250).GetBytes("town,size,cases,households\nČačak,3,1,4");
        Expect.Says(Read(bytes).Warnings, "`encoding`");
        Assert.Equal(
            "Čačak",
            Read(
                bytes,
                new()
                {
                    Traits = ["town"],
                    Table = new() { Encoding = "windows-1250" },
                }
            )
                .Counts[0]
                .Traits["town"]
        );
    }

    [Theory]
    [InlineData("Total,,1239", "line 5 as totals")]
    [InlineData("Total (n=3),9,1239", "line 5 as totals")]
    [InlineData("\nSource: Heasman, Reid 1961\nCounts were checked twice.", "lines 6 and 7 as a note")]
    [InlineData("chain,size,households", "repeat of the header")]
    [InlineData("1-2,3,NA", "line 5, where a value is missing")]
    [InlineData("1-2,3,X", "line 5, where a value is missing")]
    public void Read_LeavesOutWhatIsNotData_WithAWarning(string tail, string warning)
    {
        var study = Read(Plain + tail);
        Assert.Equal(Expected, study.Summary());
        Expect.Says(study.Warnings, warning);
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("\0\u0001\u0002\u0003\u0004\u0005binary\u0006", "not a text file")]
    [InlineData("PK\u0003\u0004broken", "damaged")]
    [InlineData("a,b\n1,2", "`column: ")]
    [InlineData("size,cases,cases\n3,1,1", "More than one column")]
    [InlineData("size,cases\n3,1\n3,1,7", "line 3")]
    [InlineData("size,cases,note\n3,1,\"two\nlines\"\n3,one,", "line 4, column 'cases'")]
    [InlineData("size,cases\n3,1.5", "whole number")]
    [InlineData("size,cases\n3,-1", "negative")]
    [InlineData("size,cases,note\n3,1,\"open\n3,2,", "quote")]
    [InlineData("size;cases;households\n3;1;2.000", "`decimal: point`")]
    [InlineData("size,cases,households\n3,1,12\n3,2,1.000", "`decimal: point`")]
    public void Read_RefusesWithThePlaceAndTheCause(string text, string words) => Expect.Refused(() => Read(text), "test.csv", words);

    [Fact]
    public void Read_MapsAndFiltersColumns()
    {
        const string text = "Region,size,Total ill,households\nWien,3,1,5\nGraz,3,2,7\nwien,3,3,2\n,3,2,1";
        static HouseholdFileOptions In(string region) =>
            new()
            {
                Table = new()
                {
                    Columns = new Dictionary<string, string> { ["cases"] = "total_ill" },
                    Where = [new("region", region)],
                },
            };
        Assert.Equal("3:1:1=5 3:1:3=2", Read(text, In("Wien")).Summary());
        Expect.Says(Read(text, In("Wien")).Warnings, "line 5, where its column is empty");
        Expect.Refused(() => Read(text, In("Wein")), "Did you mean 'Wien'");
    }

    [Fact]
    public void Read_AWorkbook_FindsItsSheet_AndFillsMergedCells()
    {
        object[][] table =
        [
            ["Colds"],
            [],
            ["Chain", "Size", "Households"],
            [1, 3, 1204],
            ["1-1", null, 30],
            ["1-1-1", null, 5],
            ["Total", null, 1239],
        ];
        Assert.Equal(
            Expected,
            Read(
                    Xlsx.Write(
                        (
                            "Notes",
                            [
                                ["About these data"],
                            ],
                            null
                        ),
                        ("Data", table, "B4:B6")
                    )
                )
                .Summary()
        );

        byte[] two = Xlsx.Write(
            (
                "A",
                [
                    ["size", "cases"],
                    [2, 1],
                ],
                null
            ),
            ("B", table, "B4:B6")
        );
        Expect.Refused(() => Read(two), "`sheet`");
        Assert.Equal(Expected, Read(two, new() { Table = new() { Sheet = "b" } }).Summary());
        Expect.Refused(
            () =>
                Read(
                    Xlsx.Write(
                        (
                            "A",
                            [
                                ["chain", "size"],
                                [new DateTime(2021, 1, 2, 0, 0, 0, DateTimeKind.Unspecified), 3],
                            ],
                            null
                        )
                    )
                ),
            "line 2",
            "date"
        );
    }

    [Fact]
    public void Read_AnyText_GivesAStudyOrAClearError() =>
        Gen.Select(
                Seeded.OneOf("chain,size,households\n", "size;cases\n", "household,infected,generation,primary\n", ""),
                Seeded
                    .OneOf(
                        "1",
                        "2",
                        "3",
                        "0",
                        "-",
                        ",",
                        ",",
                        ";",
                        "\n",
                        "\n",
                        "\"",
                        "{",
                        "}",
                        ".",
                        "yes",
                        "no",
                        "e",
                        " ",
                        "Total",
                        "'",
                        "99999999999"
                    )
                    .Array[0, 25]
            )
            .ForSeededCases(4000, each =>
                Assert.True(
                    Record.Exception(() => Read(each.Item1 + string.Concat(each.Item2))) is null or InputException,
                    each.Item1 + string.Concat(each.Item2)
                )
            );
}
