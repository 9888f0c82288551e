using Sirkit.Tests.Support;

namespace Sirkit.Tests.Comparison;

public sealed class CompareTests : IDisposable
{
    private readonly Workspace _work = new();

    public CompareTests()
    {
        _work["line.epi"] = "start 2024-03-01\nparam k = 2\ncompartment I = 0\narrive: -> I @ k\nscenario fast: k = 3";
        Assert.Equal(0, _work.Run("run ~/line.epi --until 21 --scenario all --out ~/line.csv").Code);
    }

    public void Dispose() => _work.Dispose();

    [Fact]
    public void Errors_AreOverSharedTimes_WithFlowsAddedOverThePeriod()
    {
        var json = _work
            .Run(
                "compare ~/line.csv --data - --column arrive=new --json",
                "date,infected,new\n2024-03-08,17,14\n2024-03-15,24,16\n2024-03-22,,15\n2024-03-29,1,1"
            )
            .Json;
        var errors = json["series"]["I"]["errors"]["line: baseline"];
        Expect.Near(Math.Sqrt(12.5), (double)errors["rmse"], 1e-9);
        Expect.Near(3.5, (double)errors["mae"], 1e-9);
        Expect.Near(0.5, (double)errors["bias"], 1e-9);
        Expect.Near(6, (double)json["series"]["arrive"]["errors"]["line: fast"]["bias"], 1e-9);
        Assert.Contains(
            "outside some run's times",
            json["warnings"].ToString().Replace("\\u0027", "'", StringComparison.Ordinal),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void UnevenRows_EachCountFromTheOneBefore() =>
        Expect.Near(
            0,
            (double)
                _work.Run("compare ~/line.csv --data - --json", "time,arrive\n7,14\n14,14\n15,2\n21,12").Json["series"]["arrive"]["errors"][
                    "line: baseline"
                ]["rmse"],
            1e-9
        );

    [Theory]
    [InlineData("time,arrive\n3,6\n6,6\n9,6\n18,6", "")]
    [InlineData("time,arrive\n3,4\n8,4\n15,4\n21,4", "--period 2")]
    public void MissingRows_DoNotLengthenThePeriod(string data, string options)
    {
        var series = _work.Run($"compare ~/line.csv --data - --json {options}", data).Json["series"]["arrive"];
        Assert.Equal(4, (int)series["observations"]);
        Expect.Near(0, (double)series["errors"]["line: baseline"]["rmse"], 1e-9);
    }

    [Fact]
    public void Fit_IsAddedOverThePeriod_AndRankedWithTheOtherRuns()
    {
        _work["fit.epi"] = "estimate k = 1 in [0.1, 9]\ncompartment I = 0\narrive: -> I @ k\nobserve new ~ poisson(new(arrive))";
        _work.Run("fit ~/fit.epi - --seed 1 --until 9 --out ~/fit.csv", "time,new\n1,4\n2,6\n3,5");
        var errors = _work.Run("compare ~/line.csv ~/fit.csv --data - --column arrive=new --json", "time,new\n4,21\n8,21").Json["series"][
            "arrive"
        ]["errors"];
        Expect.Near(-1, (double)errors["fit"]["bias"], 1e-3);
        Expect.Near(-13, (double)errors["line: baseline"]["bias"], 1e-9);
    }

    [Fact]
    public void WithoutData_TheFirstRunIsTheReference() =>
        Expect.Near(10.5, (double)_work.Run("compare ~/line.csv --json").Json["series"]["I"]["errors"]["line: fast"]["bias"], 1e-9);

    [Theory]
    [InlineData("compare examples/eyam/parish.csv ~/line.csv", "use --data")]
    [InlineData("compare ~/line.csv --data examples/first-wave/reports.csv", "--column I=")]
    public void Mistakes_NameTheFix(string line, string words) => Assert.Contains(words, _work.Run(line).Error, StringComparison.Ordinal);
}
