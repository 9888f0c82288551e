using System.Globalization;
using Sirkit.Compartments;
using Sirkit.Data;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Data;

public sealed class ReshapingTests : IDisposable
{
    private const string LineList =
        "id,sex,onset\n1,M,2024-05-01\n2,F,2024-05-03 08:00\n3,M,2024-05-03 17:30\n4,F,\n5,F,2024-05-03\n6,M,2024-05-04";

    // Arrivals at a steady rate, whose estimate is exactly the count over the time that the rows cover.
    private const string Arrivals =
        "start 2023-12-31\nestimate rate = 3 in [0.01, 1000]\ncompartment X = 0\narrive: -> X @ rate\nobserve n ~ poisson(new(arrive))";

    private readonly Workspace _work = new();

    public ReshapingTests() => _work["m.epi"] = Arrivals;

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData(LineList, "--count --column n=cases", "[1,0,3,1]")]
    [InlineData("day,region,n\n1,A,5\n1,B,7\n2,A,1\n2,B,9", "--sum", "[12,10]")]
    [InlineData("day,region,n\n1,A,5\n1,B,\n2,A,1\n2,B,9", "--sum", "[null,10]")]
    [InlineData("day,region,n\n1,A,5\n1,B,7\n1,All,12\n2,A,1\n2,B,9\n2,All,10", "--sum --where region=A --where region=B", "[12,10]")]
    [InlineData("place,2024-05-01,2024-05-02\nA,5,1\nB,7,9", "--sum --column n=value", "[12,10]")]
    [InlineData("day,n\n1,4\n2,6\n3,6\n4,11", "--cumulative n", "[null,2,0,5]")]
    [InlineData("day,n\n1,0\n2,6\n3,\n4,11", "--cumulative N", "[0,6,null,5]")]
    [InlineData("day,n\n1,0\n2,6\n5,11", "--cumulative n --absent zero", "[0,6,0,0,5]")]
    [InlineData("date,n\n2024-05-01,2\n2024-05-03,1\n2024-05-07,4", "--absent zero", "[2,0,1,0,0,0,4]")]
    [InlineData("week,n\n2024-W01,2\n2024-W03,1\n2024-W05,4", "--absent zero", "[2,0,1,0,4]")]
    [InlineData("day,n\n1,4\n2,6\n3,2\n4,1", "--incomplete 2", "[4,6]")]
    [InlineData("day,n\n1,4\n2,6\n\nNotes\nn,new cases\nPopulation,8900000", "", "[4,6]")]
    [InlineData("date,n\n2024-05-01,4\n2024-05-02,6\nUpdated: 3 May 2024\n1) provisional", "", "[4,6]")]
    [InlineData("\"day\" \"n\"\n\"1\" 1 4\n\"2\" 2 6", "", "[4,6]")]
    [InlineData("day,Re\u0301gion,n\n1,Bre\u0302t,4\n1,B,5\n2,Brêt,6", "--where région=brêt", "[4,6]")]
    [InlineData("week_start\n2024-01-01\n2024-01-01\n2024-01-15", "--count --column n=cases", "[2,0,1]")]
    [InlineData("onset,time\n2024-01-01,1400\n2024-01-01,1500\n2024-01-02,2200", "--count --column n=cases", "[2,1]")]
    [InlineData("week_ending,n\n2024-01-07,2\n2024-01-21,1\n2024-02-04,4", "--absent zero", "[2,0,1,0,4]")]
    public void Reshaping_GivesTheCounts(string text, string options, string counts) =>
        Assert.Equal(counts, _work.Run($"data - --json {options}", text).Json["columns"]["n"].ToJsonString());

    [Theory]
    [InlineData("", 10)]
    [InlineData("--weeks iso", 10.0 / 7)]
    public void WeeksOfOneYear_AreTheTimeOfAModelWithoutAStart(string options, double rate)
    {
        _work["m.epi"] = Arrivals.Replace("start 2023-12-31", "", StringComparison.Ordinal);
        var run = _work.Run($"fit ~/m.epi - --json {options}", "year,week,n\n2024,1,10\n2024,2,10\n2024,3,10");
        Assert.Equal(rate, (double)run.Json["parameters"]["rate"]["estimate"], 1e-4);
        run.Warns("unit of time must be");
    }

    [Fact]
    public void Weekly_AddsTheDaysOfAFileThatTurnsWeekly()
    {
        string weeks = string.Concat(Enumerable.Range(2, 30).Select(week => $"\n{7 * week},70"));
        var run = _work.Run("data - --json --weekly", "day,n\n1,10\n2,10\n3,10\n4,10\n5,10\n6,10\n7,10" + weeks);
        Assert.Equal(Enumerable.Repeat(70, 31), run.Json["columns"]["n"].AsArray().Select(count => (int)count));
    }

    [Theory]
    [InlineData("", "2024-01-14 2024-01-21", "[77,126]")]
    [InlineData("--weeks mmwr", "2024-01-13 2024-01-20", "[70,119]")]
    public void Weekly_KeepsOnlyWholeWeeks(string options, string dates, string counts)
    {
        var run = _work.Run($"data - --json --weekly {options}", Days(22, day => day + 1, first: 2));
        Assert.Equal(dates, string.Join(' ', run.Json["time"].AsArray()));
        Assert.Equal(counts, run.Json["columns"]["n"].ToJsonString());
        run.Warns("left out the first");
    }

    [Fact]
    public void Weekly_LeavesAWeekWithAnUnknownDayMissing()
    {
        var run = _work.Run("data - --json --weekly", Days(21, day => day == 9 ? null : 2));
        Assert.Equal("[14,null,14]", run.Json["columns"]["n"].ToJsonString());
        run.Warns("week to 2024-01-14", "--absent");
    }

    [Theory]
    [InlineData(LineList, "--count", "1 of the 6 cases has no date")]
    [InlineData("date,cases\n2024-05-01,4\n2024-05-02,6", "--count", "--sum")]
    [InlineData("onset\n2024-05-01\n2024-05-02\n2042-05-03", "--count", "mistyped")]
    [InlineData("day,area,n\n1,A,5\n1,B,7\n2,A,1\n3,A,2\n3,B,9", "--sum", "fewer for t = 2")]
    [InlineData("day,area,n\n1,A,5\n1,B,7\n1,C,12\n2,A,1\n2,B,9\n2,C,10", "--sum", "'C' seem to be the totals")]
    [InlineData("day,area,rate\n1,A,0.5\n1,B,0.7", "--sum", "rates")]
    [InlineData("day,n\n1,4\n2,9\n3,8\n4,11", "--cumulative n", "falls at t = 3")]
    [InlineData("day,n\n1,4\n2,9\n5,2\n6,11", "", "--absent")]
    public void WhatIsLeftOutOrDoubtful_IsSaid(string text, string options, string words) =>
        _work.Run($"data - {options}", text).Warns(words);

    [Theory]
    [InlineData("id,sex,onset\n1,M,2024-05-01\n2,F,2024-05-01\n3,M,2024-05-01\n4,F,2024-05-02\n5,M,2024-05-09", "--count", "--sum")]
    [InlineData(
        "day,area,age,n\n1,A,0,1\n1,A,60,2\n1,B,0,5\n1,B,60,7\n2,A,0,3\n2,A,60,2\n2,B,0,8\n2,B,60,6",
        "--where 'area=A' --where 'age=0'",
        "--count"
    )]
    [InlineData("day,area,n\n1,A,5\n1,B,7\n2,A,1\n2,B,9", "--sum", "--count")]
    [InlineData("date,area,n\n2024-05-01,A,5\n2024-05-01,B,7\n2024-05-01,Total,12", "--where", "--sum")]
    [InlineData("day,area,n\n1,A,5\n2,A,7\n2,A,7", "Remove line 4", "--where")]
    public void RepeatedTimes_NameWhatSettlesThem(string text, string named, string notNamed)
    {
        var run = _work.Run("data -", text);
        run.Refuses(named);
        Assert.DoesNotContain(notNamed, run.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("date,area,n\n2024-05-01,A,5\n2024-05-01,B,7\n2024-05-01,Total,12", "--sum", "count everyone twice")]
    [InlineData("day,n\n1,4\n2,6", "--cumulative m", "--cumulative names 'm'")]
    [InlineData("day,n\n1,4\n2,6", "--incomplete 2", "leaves nothing")]
    [InlineData("day,n\n1,4\n2,6", "--count --sum", "cannot go with")]
    [InlineData("date,n\n2024-05-01,4\nMarhc,6\n2024-05-03,6", "", "line 3")]
    [InlineData("date,n\n2024-05-01,4\n2024-05-02,6\n3 Marhc 2024,6", "", "line 4")]
    public void Mistakes_AreRefused(string text, string options, string words) => _work.Run($"data - {options}", text).Refuses(words);

    [Theory]
    [InlineData("absent", "--absent carried", 10)]
    [InlineData("empty", "--absent carried", 10)]
    [InlineData("zero", "--absent carried", 10)]
    [InlineData("absent", "--absent missing", 14)]
    [InlineData("absent", "--absent zero", 280.0 / 26)]
    [InlineData("zero", "--weekly", 10)]
    public void Weekends_AreCountedAsTheUserSays(string weekend, string options, double rate)
    {
        _work["m.epi"] = Arrivals.Replace("2023-12-31", "2023-12-01", StringComparison.Ordinal);
        var run = _work.Run($"fit ~/m.epi - --seed 1 --json {options}", Weekends(weekend));
        Expect.Relative(rate, (double)run.Json["parameters"]["rate"]["estimate"], 1e-5);
        Assert.DoesNotContain("give --absent", run.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("absent", "Rows are absent after 2024-01-05")]
    [InlineData("empty", "empty on Saturdays and Sundays")]
    [InlineData("zero", "always 0 on Saturdays and Sundays")]
    public void Weekends_AreNoticed_ByEveryCommand(string weekend, string words)
    {
        _work.Run("run ~/m.epi --until 30 --out ~/run.csv");
        foreach (string command in (string[])["data -", "fit ~/m.epi - --seed 1", "compare ~/run.csv --column arrive=n --data -"])
            _work.Run(command, Weekends(weekend)).Warns(words, "--absent carried");
    }

    [Fact]
    public void WeeklyPattern_IsNoticed_AndNoiseIsNot()
    {
        int[] noise = [3, -8, 5, 9, -4, 0, -7, 2, 11, -6, 1];
        double Level(int day) => 100 * Math.Exp(0.02 * day) + 2 * noise[day % noise.Length];
        _work
            .Run("data -", Days(42, day => Math.Round(Level(day) * (day % 7 == 6 ? 0.5 : 1))))
            .Warns("weekly pattern", "as Sundays", "--weekly");
        Assert.Empty(_work.Run("data -", Days(42, day => Math.Round(Level(day)))).Error);
    }

    [Fact]
    public void LateReports_AreNoticed_AndAPeakIsNot()
    {
        double[] reported = [0.75, 0.45, 0.15];
        double Growing(int day) =>
            Math.Round(
                40 * Math.Exp(0.04 * day) * reported.ElementAtOrDefault(day - 27) is > 0 and var late ? late : 40 * Math.Exp(0.04 * day)
            );
        _work.Run("data -", Days(30, day => Growing(day))).Warns("from 2024-01-28", "--incomplete 3");
        Assert.Empty(_work.Run("data -", Days(60, day => Math.Round(900 * Math.Exp(-Math.Pow((day - 40) / 14.0, 2))))).Error);
    }

    [Fact]
    public void IncompleteRows_AreNeitherFittedNorScored()
    {
        var json = _work.Run("fit ~/m.epi - --seed 1 --json --incomplete 2 --fit-until 5", Days(10, day => day < 8 ? 20 : 1)).Json;
        Expect.Relative(20, (double)json["parameters"]["rate"]["estimate"], 1e-5);
        Assert.Equal(3, (int)json["score"]["n"]["observations"]);
    }

    [Theory]
    [InlineData("", 0.2)]
    [InlineData("--period m=1", 1.4)]
    [InlineData("--weekly", 0.2)]
    public void EachColumn_HasItsOwnPeriod(string options, double share)
    {
        _work["m.epi"] = Arrivals + "\nestimate share = 1 in [0.01, 5]\nobserve m ~ poisson(share * new(arrive))";
        var rows = Enumerable.Range(1, 28).Select(day => $"\n2024-01-{day:00},10,{(day % 7 == 0 ? "14" : "")}");
        var json = _work.Run($"fit ~/m.epi - --seed 1 --json {options}", "date,n,m" + string.Concat(rows)).Json;
        Expect.Relative(share, (double)json["parameters"]["share"]["estimate"], 1e-5);
    }

    [Theory]
    [InlineData("year,month,n\n2024,1,310\n2024,2,290\n2024,3,310\n2024,4,300", "")]
    [InlineData("date,n\n2024-01-01,50\n2024-01-02,60\n2024-01-05,90\n2024-01-06,100", "--cumulative n")]
    [InlineData("week_starting,n\n2024-01-01,70\n2024-01-08,70", "")]
    public void ValuesOfAnyLength_AreFittedAndComparedOverTheirOwn(string text, string options)
    {
        var fit = _work.Run($"fit ~/m.epi - --seed 1 --json {options}", text).Json;
        Expect.Relative(10, (double)fit["parameters"]["rate"]["estimate"], 1e-5);
        _work.Run("run ~/m.epi --set rate=10 --until 130 --out ~/run.csv");
        var compared = _work.Run($"compare ~/run.csv --data - --column arrive=n --json {options}", text).Json;
        Expect.Near(0, (double)compared["series"]["arrive"]["errors"]["run"]["rmse"], 1e-6);
    }

    [Fact]
    public void Weekly_DoesNotAddUpALevel()
    {
        _work["m.epi"] = Arrivals.Replace("new(arrive)", "X", StringComparison.Ordinal);
        var run = _work.Run("fit ~/m.epi - --seed 1 --json --weekly", Days(21, day => 10 * (day + 1)));
        Expect.Relative(10, (double)run.Json["parameters"]["rate"]["estimate"], 1e-5);
        run.Warns("observed as a level");
    }

    [Fact]
    public void Library_ReshapesAsTheCommandDoes()
    {
        _work["list.csv"] = LineList;
        var model = CompartmentModel.Parse(Arrivals);
        var data = TimeSeriesFile.ReadReshaped(Path.Combine(_work.Folder, "list.csv"), model, new() { Count = true });
        Expect.Relative(5.0 / 4, model.Fit(data, seed: 1).Parameters["rate"].Value, 1e-5);
    }

    // Days from Monday 1 January 2024. A null is an empty cell.
    private static string Days(int count, Func<int, double?> value, int first = 0) =>
        "date,n"
        + string.Concat(
            Enumerable
                .Range(first, count)
                .Select(day => string.Create(CultureInfo.InvariantCulture, $"\n{new DateOnly(2024, 1, 1).AddDays(day):O},{value(day)}"))
        );

    // Ten a day for four weeks, with each weekend reported on Monday.
    private static string Weekends(string form)
    {
        string text = Days(26, day => day % 7 == 0 ? 30
            : day % 7 < 5 ? 10
            : form == "zero" ? 0
            : null);
        return form == "absent" ? string.Join('\n', text.Split('\n').Where(line => !line.EndsWith(','))) : text;
    }
}
