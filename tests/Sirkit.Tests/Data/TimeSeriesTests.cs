using Sirkit.Tests.Support;

namespace Sirkit.Tests.Data;

public sealed class TimeSeriesTests : IDisposable
{
    private readonly Workspace _work = new();

    [Theory]
    [InlineData("date,n\n2021-01-10,5\n2021-01-03,1200", "")]
    [InlineData("Meldewoche\tn\n2020-W53\t1200\n2021-W01\t5", "")]
    [InlineData("year_week,n\n2020-53,1200\n2021-01,5", "")]
    [InlineData("Week,n\n202053,1200\n202101,5", "")]
    [InlineData("Stand;Land;n\n03.01.2021 18:00:00;A;1.200\n10.01.2021 17:00:00;A;5\nSumme;;1.205", "")]
    [InlineData(
        "Weekly report\nDate,2021-02-01\n\nDate,sex,n,note\n3 Jan 2021,Total,\"1,200\",\n10 Jan 2021,Total,5,total revised\nSource: a ministry",
        ""
    )]
    [InlineData("data,note,n\n2021-01-03,\"one; two\nthree\",1200\n2021-01-10,a\tb,5", "")]
    [InlineData("date,n\n44199,1200\n44206,5", "")]
    [InlineData("date,n\n20210103,1200\n20210110,5", "")]
    [InlineData("date,n\n01/03/2021,1200\n01/10/2021,5", "--date-format mdy")]
    [InlineData("onset,reported,count\n2021-01-03,2021-01-05,1200\n2021-01-10,2021-01-11,5", "--column time=onset --column n=count")]
    [InlineData("day,dateRep,n\n3,2021-01-03,1200\n3,2021-01-10,5", "")]
    [InlineData("Place,Lat,1/3/21,1/10/21\nA,1,9,9\nB,2,1200,5", "--where Place=B --date-format mdy --column n=value")]
    public void Data_ReadsTimesAndNumbersAsAgenciesWriteThem(string text, string options)
    {
        var json = _work.Run($"data - --json {options}", text).Json;
        Assert.Equal("""["2021-01-03","2021-01-10"]""", json["time"].ToJsonString());
        Assert.Equal("[1200,5]", json["columns"]["n"].ToJsonString());
    }

    [Fact]
    public void Data_KeepsMissingApartFromZero() =>
        Assert.Equal(
            "[0,null,null,null,null,2.5]",
            _work.Run("data - --json", "time,n\n0,0\n1,\n2,NA\n3,X\n4,-\n5,2.5").Json["columns"]["n"].ToJsonString()
        );

    [Theory]
    [InlineData("date,n\n03/04/2021,1\n04/04/2021,2", "--date-format")]
    [InlineData("date,id,region,n\n2021-01-03,1,North,1\n2021-01-03,2,South,2", "--where 'region=North'")]
    [InlineData("Place,2021-01-03,2021-01-10\nA,9,9\nB,1,5", "--where 'Place=A'")]
    [InlineData("onset,reported,n\n2021-01-03,2021-01-05,1", "--column time=HEADER")]
    [InlineData("a,b\n1,2", "--column time=HEADER")]
    [InlineData("week,n\n2021-W52,1\n2021-W53,2", "line 3")]
    [InlineData("date;n\n2021-01-03;1,234\n2021-01-04;7", "--decimal")]
    [InlineData("date,n", "no rows")]
    public void Data_RefusesWhatIsAmbiguous_NamingTheFix(string text, string words)
    {
        var run = _work.Run("data -", text);
        Assert.Equal(2, run.Code);
        Assert.Contains(words, run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Data_WarnsOfARunningTotalThatFalls_AndNotOfCountsThatDo()
    {
        string rows = string.Concat(
            new[] { 1, 3, 8, 15, 14, 22, 30 }
                .Zip(new[] { 4, 9, 3, 12, 5, 8, 2 })
                .Select((row, day) => $"2021-03-0{day + 1},{row.First},{row.Second}\n")
        );
        string warning = (string)Assert.Single(_work.Run("data - --json", "date,dead,new\n" + rows).Json["warnings"].AsArray());
        Assert.Contains("'dead' seems to be cumulative, but falls on 2021-03-05", warning, StringComparison.Ordinal);
    }

    public void Dispose() => _work.Dispose();
}
