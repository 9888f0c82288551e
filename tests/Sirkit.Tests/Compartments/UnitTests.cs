using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;
using Sirkit.Tests.Support;
using static System.FormattableString;

namespace Sirkit.Tests.Compartments;

/// <summary>One model, written in each unit of time, must say the same of the same dates.</summary>
public sealed class UnitTests : IDisposable
{
    private const string Cases =
        "date,cases\n2024-01-02,9\n2024-01-03,14\n2024-01-04,15\n2024-01-05,24\n2024-01-08,101\n2024-01-09,58\n2024-01-10,66\n2024-01-11,90\n";

    private readonly Workspace _work = new();

    public UnitTests()
    {
        _work["cases.csv"] = Cases;
        foreach (var unit in TimeUnit.All)
        {
            _work[$"{unit.Name}.epi"] = Invariant(
                $"""
                unit {unit.Name}
                start 2024-01-01
                param day = {unit.Days}, change = 2024-01-20
                estimate beta = 0.4 in [0.1, 2]
                compartment S = 9980, I = 20, R = 0
                infected I
                cases: S -> I @ day * schedule(beta, change: 0.1) * S * I / 1e4
                I -> R @ day * I / 4
                observe cases ~ poisson(new(cases))
                """
            );
        }
    }

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData("hours", 24)]
    [InlineData("weeks", 1 / 7.0)]
    [InlineData("years", 1 / 365.25)]
    public void Run_TakesAndGivesDates(string unit, double day)
    {
        const string options = "--until 2024-01-29 --set change=2024-01-15 --json --report ~/r.html";
        var days = _work.Run($"run ~/days.epi {options}").Json;
        var other = _work.Run(Invariant($"run ~/{unit}.epi {options} --every {day:R}")).Json;
        Assert.Equal((null, unit), ((string)days["unit"], (string)other["unit"]));
        Assert.Equal(days["dates"].ToJsonString(), other["dates"].ToJsonString());
        Expect.Relative((double)days["cases"], (double)other["cases"], 1e-6);
    }

    [Theory]
    [InlineData("hours", "", "")]
    [InlineData("weeks", "", "")]
    [InlineData("years", "", "")]
    [InlineData("weeks", "--engine step", "--engine step --dt 0.1428571429")]
    public void FitAndForecast_AreTheSame(string unit, string engineInDays, string engine)
    {
        const string options = "~/cases.csv --absent carried --fit-until 2024-01-10 --until 2024-01-25 --starts 2 --seed 1 --json";
        var days = _work.Run($"fit ~/days.epi {options} {engineInDays}").Json;
        var other = _work.Run($"fit ~/{unit}.epi {options} {engine} --report ~/r.html").Json;
        Expect.Relative((double)days["parameters"]["beta"]["estimate"], (double)other["parameters"]["beta"]["estimate"], 1e-5);
        Assert.Equal(days["dates"].ToJsonString(), other["dates"].ToJsonString());
        foreach (var (expected, actual) in days["series"]["cases"]["fitted"].AsArray().Zip(other["series"]["cases"]["fitted"].AsArray()))
            Expect.Relative((double)expected, (double)actual, 1e-4);
    }

    [Fact]
    public void Compare_PutsRunsAndDataOnOneClock()
    {
        _work["weekly.csv"] = "date,cases\n2024-01-08,100\n2024-01-15,300\n2024-01-22,400\n";
        _work.Run("run ~/days.epi --until 28 --out ~/days.csv");
        _work.Run("run ~/weeks.epi --until 4 --out ~/weeks.csv");
        _work.Run("run ~/hours.epi --until 672 --every 12 --out ~/hours.csv");
        double expected = (double)
            _work.Run("compare ~/days.csv --data ~/weekly.csv --json").Json["series"]["cases"]["errors"]["days"]["rmse"];
        foreach (string runs in (string[])["~/weeks.csv ~/days.csv ~/hours.csv", "~/hours.csv ~/weeks.csv", "~/days.csv ~/weeks.csv"])
        {
            var run = _work.Run($"compare {runs} --data ~/weekly.csv --json --report ~/r.html");
            run.Warns("are taken as");
            Assert.All(run.Json["series"]["cases"]["errors"].AsObject(), each =>
                Expect.Relative(expected, (double)each.Value["rmse"], 1e-6)
            );
        }
    }

    [Theory]
    [InlineData("unit weeks", "week,n\n2024-W01,3\n2024-W02,4\n", "", null)]
    [InlineData("unit weeks", "week,n\n1,3\n2,4\n", "", null)]
    [InlineData("", "week,n\n2024-W01,3\n2024-W02,4\n", "", "must be a day")]
    [InlineData("unit years", "week,n\n1,3\n2,4\n", "", "must be a week")]
    [InlineData("unit weeks", "day,n\n1,3\n2,4\n", "", "they are taken as weeks")]
    [InlineData("unit weeks", "date,n\n2024-01-07,3\n2024-01-14,4\n", "--period 1", "--period is in days")]
    public void Reader_WarnsOnlyWhereTheUnitIsInDoubt(string unit, string data, string options, string warning)
    {
        _work["m.epi"] = $"{unit}\nestimate k = 2 in [1, 9]\ncompartment X = k\nobserve n ~ poisson(X)";
        _work["d.csv"] = data;
        var run = _work.Run($"fit ~/m.epi ~/d.csv {options} --starts 1 --seed 1");
        run.Warns(warning ?? "");
        Assert.True(warning is not null || !run.Error.Contains("unit", StringComparison.Ordinal), run.Error);
    }

    [Fact]
    public void ModelInHours_KeepsTheClockOfItsFiles()
    {
        _work["d.csv"] = "date,d\n2024-01-01 06:00,1\n2024-01-02 18:00,2\n";
        _work["m.epi"] = "unit hours\nstart 2024-01-01\noutput a = series(\"d.csv\", d, steps, hold)";
        Assert.Contains("2024-01-02 18:00", _work.Run("run ~/m.epi --until 48").Output, StringComparison.Ordinal);
    }

    [Fact]
    public void Axis_HasDatesInTheirPlaces_OrElseNamesTheUnit()
    {
        AxisScale Scale(string unit, double end) =>
            new(CourseShapes.TimeAxis(new(new(2024, 1, 1), TimeUnit.Find(unit))), [0, end], isVertical: false);
        Assert.Contains((31 / 7.0, "Feb 2024"), Scale("weeks", 20).Ticks);
        Assert.Equal("Time (hours from 2024-01-01)", Scale("hours", 48).Label);
        Assert.Equal("Time (years)", CourseShapes.TimeAxis(null, TimeUnit.Find("years")).Label);
    }
}
