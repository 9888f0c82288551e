using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Forecasting;

public sealed partial class ForecastCommandTests : IDisposable
{
    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData("--by place", 40)]
    [InlineData("--by place", 71)]
    [InlineData("--where place=06", 45)]
    [InlineData("--by place --absent carried", 44)]
    [InlineData("--by place --absent zero", 52)]
    [InlineData("--by place --absent zero --weekly", 55)]
    [InlineData("--by place --cumulative cases", 60)]
    [InlineData("--by place --count", 66)]
    [InlineData("--sum", 53)]
    public void Backtest_EqualsTheForecastOfAFileThatEndsThere(string options, int origin)
    {
        // One place starts late, one stops early, and one gives up its weekends after the origin.
        string File(int lastDay)
        {
            IEnumerable<string> Rows(string place, int first, int last, Func<int, double> mean) =>
                Counts
                    .Noisy(100, mean)
                    .Index()
                    .Where(row => row.Index >= first && row.Index <= Math.Min(last, lastDay))
                    .Select(row => $"{Counts.Date(row.Index)},{place},{row.Item}\n");
            var rows = Rows("06", 0, 99, day => day == origin ? 900 : 20 + day)
                .Concat(Rows("late", 50, 99, _ => 9))
                .Concat(Rows("early", 0, 48, day => 110 - day))
                .Concat(Rows("weekdays", 0, 99, day => day > 12 && day % 7 > 4 ? 0 : 30));
            return "date,place,cases\n" + string.Concat(rows);
        }
        _work["all.csv"] = File(99);
        _work["cut.csv"] = File(origin);
        _work.Run($"forecast ~/all.csv {options} --backtest {Counts.Date(origin)} --quantiles ~/then.csv").Warns();
        _work.Run($"forecast ~/cut.csv {options} --quantiles ~/cut-q.csv").Warns();
        Assert.Equal(_work["cut-q.csv"], _work["then.csv"]);
    }

    [Fact]
    public void Quantiles_HaveTheHubsLayout()
    {
        _work.Run("forecast examples/outlook/regions.csv --by region --target hosp --quantiles ~/q.csv").Warns();
        string[] lines = _work["q.csv"].TrimEnd().Split('\n');
        Assert.Equal("reference_date,target,horizon,target_end_date,location,output_type,output_type_id,value", lines[0]);
        Assert.StartsWith("2026-01-10,hosp,0,2026-01-10,01,quantile,0.01,", lines[1]);
        Assert.StartsWith("2026-01-10,hosp,3,2026-01-31,06,quantile,0.99,", lines[^1]);
        Assert.Equal(1 + 6 * 4 * 23, lines.Length);
        Assert.All(Values(lines).Chunk(23), values => Assert.Equal([0, .. values], values.Append(0).Order()));
    }

    [Fact]
    public void Merge_WritesTheQuantiles_OnlyWhereItIsTold()
    {
        const string command = "forecast examples/outlook/regions.csv --by region --backtest 2025-11-01:";
        _work.Run($"{command} --quantiles ~/whole.csv").Warns();
        _work.Run($"{command} --quantiles ~/shard.csv --shard 1/1 --part ~/1.part").Warns();
        _work.Run("merge ~/1.part").Refuses("outside this folder");
        _work.Run("merge ~/1.part --quantiles ~/merged.csv").Warns();
        Assert.Equal(_work["whole.csv"], _work["merged.csv"]);
    }

    [Fact]
    public void ReleasedParts_StillMerge()
    {
        System.IO.Compression.ZipFile.ExtractToDirectory(
            Path.Combine(AppContext.BaseDirectory, "Cli", "parts-of-a-backtest.zip"),
            _work.Folder
        );
        var backtest = _work.Run("merge ~/1.part ~/2.part --json").Json["backtest"];
        Assert.Equal(3 * 6 * 4, (int)backtest["forecasts"]);
        Expect.Near(0.41714, (double)backtest["relative_wis"], 1e-4);
    }

    [Fact]
    public void Fit_WritesQuantilesToo()
    {
        const string fit = "fit examples/first-wave/seaihrd.epi examples/first-wave/reports.csv --seed 1 --starts 4 --quantiles ~/q.csv";
        _work.Run(fit).Refuses("--quantiles", "--until");
        var json = _work.Run($"{fit} --fit-until 2025-04-20 --location EE --json").Json;
        string[] lines = [.. _work["q.csv"].Split('\n').Where(line => line.Contains(",cases,", StringComparison.Ordinal))];
        Assert.StartsWith("2025-04-21,cases,0,2025-04-21,EE,quantile,0.01,", lines[0]);
        Assert.Equal((double)json["series"]["cases"]["median"].AsArray()[^1], Values(lines)[^12]);
    }

    [Fact]
    public void Json_HasEachSeriesBesideTheTimes()
    {
        var json = _work.Run("forecast examples/outlook/regions.csv --by region --generation-time 3 --horizon 2 --json").Json;
        var group = json["groups"]["06"];
        Assert.Equal("2026-01-17", (string)json["time"][75]);
        Assert.All(new[] { json["time"], group["series"]["cases"]["upper"], group["rt"]["median"] }, list =>
            Assert.Equal(76, list.AsArray().Count)
        );
        Assert.Null(group["series"]["cases"]["observed"][74]);
        Assert.Equal(6 * (10 + 9), (int)json["backtest"]["forecasts"]);
    }

    [Fact]
    public void OrderOfRows_AndThreads_ChangeNothing()
    {
        string[] lines = File.ReadAllLines(Studies.Example("outlook/regions.csv"));
        string Forecast(IEnumerable<string> rows, int threads) =>
            _work.Run($"forecast - --by region --json --threads {threads}", string.Join('\n', rows)).Output;
        Assert.Equal(Forecast(lines, 1), Forecast([lines[0], .. lines.Skip(1).Reverse()], 3));
    }

    [Fact]
    public void LineList_HasZeros_WhereAPlaceHasNoRow()
    {
        var rows = Enumerable.Range(0, 40).Select(day => $"{Counts.Date(day)},a\n").Append($"{Counts.Date(9)},b\n");
        var json = _work.Run("forecast - --count --by place --json", "onset,place\n" + string.Concat(rows)).Json;
        Assert.Equal(39, json["groups"]["b"]["series"]["cases"]["observed"].AsArray().Count(count => (double?)count == 0));
    }

    [Fact]
    public void Overview_KeepsLabelsAsText_AndRunsOnlyItsOwnScript()
    {
        var rows = Enumerable.Range(0, 9).Select(week => $"{week + 1},<script>x</script>,5\n{week + 1},NA,7\n");
        _work
            .Run("forecast - --by place --report ~/r.html", "week,place,n\n" + string.Concat(rows) + "9,new,3\n")
            .Warns("no forecast for 'new'");
        string script = Assert.Single(Scripts().Matches(_work["r.html"])).Groups[1].Value;
        Assert.Contains($"script-src 'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)))}'", _work["r.html"]);
        Assert.Contains(">NA</td>", _work["r.html"]);
    }

    [Theory]
    [InlineData("date,cases\n2025-01-06,3\n2025-01-07,5", "", "at least 7 daily rows")]
    [InlineData("week,cases\n1,3\n2,5\n3,4", "", "at least 4 weekly rows")]
    [InlineData("date,cases\n2025-01-31,3\n2025-02-28,5\n2025-03-31,4\n2025-04-30,4", "", "daily or weekly")]
    [InlineData("day,a,b\n1,3,4\n2,5,6", "", "--column cases=HEADER")]
    [InlineData("day,place,n\n1,a,4\n1,b,6\n2,a,4\n2,b,7", "", "--by 'place'")]
    [InlineData("week,n\n1,3\n2,5\n3,4\n4,4", "--by week", "holds the times")]
    [InlineData("week,n\n1,3\n2,5\n3,4\n4,4", "--horizon 28", "weeks here")]
    [InlineData("week,n\n1,3\n2,5\n3,4\n4,4", "--backtest 1:3", "can be one are 4:4")]
    [InlineData("week,n\n1,3\n2,5\n3,4\n4,4", "--backtest soon", "FROM:TO")]
    [InlineData("week,n\n1,3\n2,5\n3,4\n4,4", "--delay 3", "--generation-time")]
    [InlineData("week,n\n1,3\n2,5\n3,4\n4,4", "--generation-time gama(5,2)", "Did you mean")]
    [InlineData("week,n\n1,3\n2,5\n3,4\n4,4", "--generation-time 0", "above 0")]
    [InlineData("month,n\n1,3\n2,5\n3,4\n4,4", "--column time=month", "longer periods")]
    [InlineData("day,g,n\n1,a,1\n2,a,1\n3,a,1\n4,a,1\n5,a,1\n1,b,7\n8,b,7\n15,b,7\n22,b,7", "--by g", "'b' has a row a week")]
    [InlineData("week,g,n\n1,a,1\n2,a,1\n3,a,1\n4,a,1\n4,b,7\n44,c,7", "--by g", "Most series end at t = 4")]
    public void BadInput_IsRefused(string file, string options, string words) => _work.Run($"forecast - {options}", file).Refuses(words);

    private static double[] Values(string[] lines) =>
        [.. lines.Where(line => char.IsDigit(line[0])).Select(line => double.Parse(line.Split(',')[^1], CultureInfo.InvariantCulture))];

    [GeneratedRegex("<script>(.*?)</script>", RegexOptions.Singleline)]
    private static partial Regex Scripts();
}
