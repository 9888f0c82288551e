using Sirkit.Data;
using Sirkit.Tests.Support;
using static Sirkit.Tests.Support.Studies;

namespace Sirkit.Tests.Data;

public class PublishedStudyTests
{
    private const string Ages = "household,infected,primary,age,size\nA,yes,yes,adult,3\nA,no,no,adult,3\nA,yes,no,child,3";

    [Theory]
    [InlineData("infected,1,2\n0,40,50\n1,8,12\n2,,5", "1:0:0=40 1:0:1=8 2:0:0=50 2:0:1=12 2:0:2=5")]
    [InlineData("Table 1\n,1,2,Total\n0,40,50,90\n1,8,12,20\n2,-,5,5\nTotal,48,67,115", "1:0:0=40 1:0:1=8 2:0:0=50 2:0:1=12 2:0:2=5")]
    [InlineData("household size,0,1,2\n1,40,8,\n2,50,12,5", "1:0:0=40 1:0:1=8 2:0:0=50 2:0:1=12 2:0:2=5")]
    [InlineData("cases,size 2,size 3\n1,30,20\n2,9,7\n3,0,4", "2:1:1=30 2:1:2=9 3:1:1=20 3:1:2=7 3:1:3=4")]
    [InlineData("secondary cases,1,2\n0,30,20\n1,9,7\n2,,4", "2:1:1=30 2:1:2=9 3:1:1=20 3:1:2=7 3:1:3=4")]
    [InlineData("secondary cases,2,3\n0,30,20\n1,9,7\n2,,4", "2:1:1=30 2:1:2=9 3:1:1=20 3:1:2=7 3:1:3=4")]
    [InlineData("contacts,secondary cases,households\n1,0,30\n2,2,4", "2:1:1=30 3:1:3=4")]
    [InlineData("size,secondary_cases,households\n2,0,30\n3,2,4", "2:1:1=30 3:1:3=4")]
    [InlineData("contacts,secondary cases,primaries\n1,0,2\n2,2,1", "3:1:3=1 3:2:2=1")]
    [InlineData("household,result,role\nA,Detected,index\nA,Not Detected,contact\nA,Inconclusive,contact\nA,detected,Contact", "4:1:2:1=1")]
    [InlineData("household,infected,primary\nA,+,yes\nA,-,no\nA,+,no", "3:1:2=1")]
    [InlineData("household,infected,primary\nH1,yes,yes\nh1,no,no\nH1,yes,no", "3:1:2=1")]
    [InlineData("household,infected,primary\nMüller,yes,yes\nMu\u0308ller,no,no\nMüller,yes,no", "3:1:2=1")]
    [InlineData("household,infected,primary\naB,yes,yes\naB,no,no\nAb,yes,yes\nAb,no,no", "2:1:1=2")]
    [InlineData("size,No cases,1 case,2 cases*\n1,40,8,\n2,50,12,5", "1:0:0=40 1:0:1=8 2:0:0=50 2:0:1=12 2:0:2=5")]
    [InlineData(",Secondary cases\nHousehold size,0,1,2\n2,30,9,\n3,20,7,4", "2:1:1=30 2:1:2=9 3:1:1=20 3:1:2=7 3:1:3=4")]
    [InlineData("Household size,Secondary cases\n,0,1,2\n2,30,9,\n3,20,7,4", "2:1:1=30 2:1:2=9 3:1:1=20 3:1:2=7 3:1:3=4")]
    [InlineData("Secondary cases by size\n,2,3\n0,30,20\n1,9,7\n2,,4", "2:1:1=30 2:1:2=9 3:1:1=20 3:1:2=7 3:1:3=4")]
    [InlineData(",Number of contacts\nSecondary cases,2,3\n0,30,20\n1,9,7", "3:1:1=30 3:1:2=9 4:1:1=20 4:1:2=7")]
    [InlineData("contacts,secondary,households\n1,0,30\n1,1,10\n2,0,20\n4,1,7", "2:1:1=30 2:1:2=10 3:1:1=20 5:1:2=7")]
    [InlineData("household,primary,secondary,infected\nA,1,0,1\nA,0,1,1\nA,0,0,0", "3:1:2=1")]
    [InlineData("household,size,cases,result\nA,3,2,complete\nB,3,2,complete", "3:1:2=2")]
    [InlineData("size,cases,role\n3,2,mother\n3,2,child", "3:1:2=2")]
    public void EveryForm_GivesItsHouseholds(string text, string expected) => Assert.Equal(expected, Sorted(Read(text).Summary()));

    [Theory]
    [InlineData("infected,2,3,4+\n1,30,20,9\n2,9,7,4", "'4+'")]
    [InlineData("contacts,cases\n2,1\n3,1", "`column: 'secondary=cases'`")]
    [InlineData("household,infected,primary\nA,weak,yes", "`word: 'weak=yes'`")]
    [InlineData("household,infected,primary\nA,contact,no", "`word: ")]
    public void Doubts_AreRefused(string text, string words) => Expect.Refused(() => Read(text), words);

    [Fact]
    public void OwnWords_AreMapped()
    {
        using var work = new Workspace();
        const string text = "household,infected,primary\nA,weak,1\nA,2,2\nA,,2\nA,9,2";
        var json = work.Run(
            "households fit - --model reed-frost --json --word Weak=yes --word 2=no --word =no --word 9=unknown",
            text
        ).Json;
        Assert.Equal("""{"4:1:1:1":1}""", json["observed"].ToJsonString());
    }

    [Theory]
    [InlineData("household,infected,onset\nA,yes,0\nB,yes,0\nB,yes,3", "`size: N`")]
    [InlineData(
        "household,infected,onset\nA,yes,0\nA,yes,1\nA,yes,1\nA,no,\nB,yes,0\nB,yes,0",
        "made 2 contacts primary cases (lines 3 and 4)"
    )]
    [InlineData("household,infected,onset\nH1,yes,0\nh1,yes,3\nH1,no,", "'H1' and 'h1'")]
    public void Assumptions_AreSaid(string text, string words) => Expect.Says(Read(text, new() { GenerationDays = 3 }).Warnings, words);

    [Fact]
    public void Counts_UnderAHeaderThatIsNoSize_AreNamed() =>
        Expect.Says(Read("infected,2,3,larger\n1,30,20,9\n2,9,7,4\n3,,1,2").Warnings, "Left out the column 'larger'");

    [Fact]
    public void Where_ThatLeavesACaseOnEachSide_StillCutsAHouseholdApart()
    {
        var men = new HouseholdFileOptions
        {
            GenerationDays = 3,
            Table = new() { Where = [new("sex", "m")] },
        };
        Expect.Refused(() => Read("household,onset,infected,sex\nA,1,yes,m\nA,4,yes,f\nA,,no,m", men), "`split_households`");
    }

    [Fact]
    public void Where_ThatCutsHouseholdsApart_NeedsItsOption()
    {
        var adults = new HouseholdFileOptions { Table = new() { Where = [new("age", "adult")] } };
        Expect.Refused(() => Read(Ages, adults), "line 4", "'age'", "`split_households`");
        Assert.Equal("2:1:1=1", Read(Ages, adults with { SplitHouseholds = true }).Summary());
    }

    [Fact]
    public void Where_AmongVillagesThatNumberAlike_CutsNothing()
    {
        const string text = "village,household,infected,primary\nN,1,yes,yes\nN,1,no,no\nS,1,yes,yes\nS,1,yes,no";
        Assert.Equal("2:1:1=1", Read(text, new() { Table = new() { Where = [new("village", "N")] } }).Summary());
    }

    [Theory]
    [InlineData("é", "e\u0301")]
    [InlineData("Việt", "vie\u0302\u0323t")]
    [InlineData("ệ", "ê\u0323")]
    [InlineData("한국", "\u1112\u1161\u11AB\u1100\u116E\u11A8")]
    [InlineData("が", "か\u3099")]
    public void Spelling_IgnoresCaseAndUnicodeForm(string first, string second)
    {
        Assert.Equal(first, second, Spelling.Comparer);
        Assert.NotEqual(first, second[..^1], Spelling.Comparer);
    }

    private static string Sorted(string summary) => string.Join(' ', summary.Split(' ').Order(StringComparer.Ordinal));
}
