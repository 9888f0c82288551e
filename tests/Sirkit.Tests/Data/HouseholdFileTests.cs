using Sirkit.Data;
using Sirkit.Tests.Support;
using static Sirkit.Tests.Support.Studies;

namespace Sirkit.Tests.Data;

public class HouseholdFileTests
{
    private static readonly HouseholdFileOptions EveryThreeDays = new() { GenerationDays = 3 };

    [Theory]
    [InlineData("01-Feb")]
    [InlineData("Jan-02")]
    [InlineData("2001-01-02")]
    [InlineData("1/2/2001")]
    [InlineData("01.02.2001")]
    [InlineData("01-02-01")]
    [InlineData("1-2-2001")]
    [InlineData("36893")]
    public void Chain_TurnedIntoADate_IsRefused(string cell) => Expect.Refused(() => Read($"chain,size\n1,5\n{cell},5"), "line 3", "date");

    [Theory]
    [InlineData("chain,size\n1-2-2,3", "household of 3")]
    [InlineData("chain,size\n1-0-1,3", "cannot happen")]
    [InlineData("chain,size,cases\n1-1,3,3", "disagree")]
    [InlineData("size,cases\n3,4", "household of 3")]
    [InlineData("size,cases\n3,0", "primaries to 0")]
    [InlineData("size,cases,households\n,2,40", "size is missing")]
    [InlineData("household,infected,primary\n1,no,yes", "not infected")]
    [InlineData("household,infected,primary\n1,maybe,yes", "not yes or no")]
    [InlineData("household,infected,generation\n1,yes,3\n1,yes,1", "no case in generation 2")]
    public void ImpossibleRow_IsRefusedByItsLine(string text, string words) => Expect.Refused(() => Read(text), "line 2", words);

    [Fact]
    public void Size_StandsInForTheColumn_ButCannotContradictIt()
    {
        Assert.Equal("4:1-2=2", Read("chain\n1-2\n{1,2}", new() { Size = 4 }).Summary());
        Expect.Refused(() => Read("chain\n1-2"), "`size: N`");
        Expect.Refused(() => Read("chain,size\n1-2,5", new() { Size = 4 }), "line 2", "`size`");
    }

    [Theory]
    [InlineData("size,cases,n\n3,1,20\n3,2,5", "households=n")]
    [InlineData("size,cases,index,households\n3,2,2,20", "primaries=index")]
    [InlineData("size,cases\n3,1\n4,2\n3,1\n10,4", "line 5 as totals")]
    [InlineData("household,infected,primary\n1,1,1\n1,0,0\n2,1,1\n1,1,1", "numbering starts again")]
    public void DoubtfulFile_GetsAWarning(string text, string words) => Expect.Says(Read(text).Warnings, words);

    [Fact]
    public void Trait_NamedAll_IsACategory() =>
        Assert.Equal(
            ["none", "all"],
            Read("jabs,size,cases,households\nnone,3,1,9\nall,3,1,7\nNone,3,1,1", new() { Traits = ["jabs"] })
                .Counts.Select(row => row.Traits["jabs"])
        );

    [Fact]
    public void People_OfUnknownStatus_AreKept_OrOnRequestLeftOut()
    {
        const string text = "household,primary,infected\nA,yes,TRUE\nB,1,1\nA,no,\nA,no,Y\nB,no,false\nB,no,NA";
        Assert.Equal("3:1:1:1=1 3:1:2:1=1", Read(text).Summary());
        var study = Read(text, new() { Unknown = UnknownStatus.Drop });
        Assert.Equal("2:1:1=1 2:1:2=1", study.Summary());
        Expect.Says(study.Warnings, "Left out 2 people of unknown status");
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void People_WithGenerations_GiveChains(int first) =>
        Assert.Equal(
            "5:1-2-1=1",
            Read($"household,infected,generation\n1,1,{first + 1}\n1,1,{first}\n1,0,\n1,1,{first + 2}\n1,1,{first + 1}").Summary()
        );

    [Fact]
    public void People_WhoAreOnlyTheCases_AreFilledUpToTheSize() =>
        Assert.Equal("4:1:2=1", Read("household,size,infected,primary\n1,4,yes,yes\n1,4,yes,").Summary());

    [Theory]
    [InlineData("10", "11", "14")]
    [InlineData("2021-03-30", "2021-03-31", "2021-04-03")]
    [InlineData("2021-03-30T08:00:00Z", "2021-03-31 09:30", "2021-04-03 1:00 PM")]
    [InlineData("30/03/2021", "31/03/2021", "03/04/2021")]
    [InlineData("3/30/21", "3/31/21", "4/3/21")]
    [InlineData("01.04.2021", "02.04.2021", "05.04.2021")]
    [InlineData("30-Mar-21", "31st March 2021", "\"April 3, 2021\"")]
    [InlineData("20210330", "20210331", "20210403")]
    [InlineData("44285", "2021-03-31", "44289")]
    public void People_WithOnsets_GiveChains(string first, string second, string third) =>
        Assert.Equal(
            "4:2-1=1",
            Read($"household,infected,onset\n1,yes,{first}\n1,yes,{second}\n1,yes,{third}\n1,no,", EveryThreeDays).Summary()
        );

    [Theory]
    [InlineData("03/04/2021", "06/04/2021", "`date_format: dmy`")]
    [InlineData("21-03-13", "21-03-14", "`date_format: dmy`")]
    [InlineData("30.03", "04.04", "Add the year")]
    public void Onsets_ThatAreAmbiguous_AreRefused(string first, string second, string words) =>
        Expect.Refused(() => Read($"household,infected,onset\n1,yes,{first}\n1,yes,{second}", EveryThreeDays), words);

    [Fact]
    public void Onsets_FollowTheDateFormat_AndThePrimaryColumn()
    {
        Assert.Equal(
            "2:1-1=1",
            Read(
                    "household,infected,onset\n1,yes,03/04/2021\n1,yes,06/04/2021",
                    EveryThreeDays with
                    {
                        Table = new() { DateFormat = "dmy" },
                    }
                )
                .Summary()
        );
        var study = Read("household,infected,primary,onset\n1,yes,yes,1\n1,yes,no,2\n1,yes,no,13", EveryThreeDays);
        Assert.Equal("3:1-1-1=1", study.Summary());
        Expect.Says(study.Warnings, "disagrees with the 'primary' column");
        Expect.Says(study.Warnings, "skip a generation");
    }
}
