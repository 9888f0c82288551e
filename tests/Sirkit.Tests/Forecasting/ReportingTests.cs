using Sirkit.Data;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Forecasting;

public class ReportingTests
{
    private static double[] Flat => Counts.Noisy(70, _ => 200);

    [Fact]
    public void Weekdays_AreForecast()
    {
        double[] factors = [1.5, 1.2, 1.1, 1.1, 1.1, 0.6, 0.4];
        var result = Counts.Forecast(Counts.File(Counts.Noisy(70, day => 500 * factors[day % 7])));
        Assert.All(Enumerable.Range(0, 7), day => Expect.Relative(500 * factors[day], result.Series[0].Forecast[day].Median, 0.15));
        Expect.Says(result.Report.Findings, "Mondays have 1.5 times");
    }

    [Fact]
    public void WeekendZeros_StayZeros_OrAreCarried()
    {
        double[] factors = [3, 1, 1, 1, 1, 0, 0];
        string file = Counts.File(Counts.Noisy(70, day => 100 * factors[day % 7]));
        var asReported = Counts.Forecast(file).Series[0].Forecast;
        Expect.Relative(300, asReported[0].Median, 0.15);
        Assert.Equal((0, 0), asReported[5].Band);

        var carried = Counts.Forecast(file, request => request with { Absent = AbsentRows.Carried }).Series[0].Forecast;
        Assert.All(carried.Take(7), point => Expect.Relative(100, point.Median, 0.15));
    }

    [Theory]
    [InlineData(60, 3000, "one-off dumps")]
    [InlineData(69, 900, "If it is a real change")]
    [InlineData(66, -150, "corrections")]
    [InlineData(69, 0, "missed reports")]
    [InlineData(65, double.NaN, "1 day without a count")]
    public void OneOddCount_DoesNotMoveTheForecast_AndIsNamed(int row, double value, string words)
    {
        double[] counts = Flat;
        counts[row] = value;
        var result = Counts.Forecast(Counts.File(counts));
        counts[row] = -1;
        Assert.Equal(Counts.Forecast(Counts.File(counts)).Series[0].Forecast[6].Band, result.Series[0].Forecast[6].Band);
        Expect.Says([.. result.Report.Findings, .. result.Report.Warnings], words);
    }

    [Fact]
    public void Holidays_AreHeldByTheNextCount()
    {
        double[] counts = Flat;
        counts[68] += counts[66] + counts[67];
        counts[66] = counts[67] = 0;
        var result = Counts.Forecast(Counts.File(counts));
        Expect.Relative(200, result.Series[0].Forecast[6].Median, 0.12);
        Expect.Says(result.Report.Findings, "taken to hold them too: " + Counts.Date(68));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(42)]
    public void OneReportAWeek_IsForecastWhole(int from)
    {
        double[] counts = Counts.Noisy(70, day => day < from ? 100 : 700 * Convert.ToInt32(day % 7 == 2));
        var week = Counts.Forecast(Counts.File(counts)).Series[0].Forecast;
        Expect.Relative(700, week[2].Median, 0.25);
        Assert.Equal(0, week[3].Median);
    }

    [Fact]
    public void CountOnAClosedDay_DoesNotLiftTheLevelManyTimes()
    {
        double[] counts = Counts.Noisy(69, day => day % 7 < 5 ? 100 : 0);
        counts[67] = 0;
        counts[68] = 110;
        Assert.InRange(Counts.Forecast(Counts.File(counts)).Series[0].Forecast[2].Median, 70, 150);
    }

    [Fact]
    public void NewOutbreak_StartsFromItsLastCounts()
    {
        var result = Counts.Forecast(Counts.File([.. new double[60], 1, 0, 3, 8, 20, 45]));
        Assert.InRange(result.Series[0].Forecast[0].Median, 30, 120);
    }

    [Fact]
    public void Incomplete_CountsRows_NotDays()
    {
        var weekdays = Enumerable.Range(0, 29).Where(day => day % 7 < 5).Select(day => $"{Counts.Date(day)},50\n");
        var result = Counts.Forecast("date,cases\n" + string.Concat(weekdays), request => request with { Incomplete = 3 });
        Assert.Equal(Counts.Start.AddDays(24), result.Series[0].Forecast[0].Date);
    }

    [Fact]
    public void LastingJump_IsNoDump()
    {
        var result = Counts.Forecast(Counts.File(Counts.Noisy(70, day => day < 55 ? 100 : 500)));
        Assert.InRange(result.Series[0].Forecast[0].Median, 400, 700);
    }

    [Fact]
    public void LateLastRows_AreLeftOut_UnlessTheUserKnowsBetter()
    {
        double[] counts = [.. Flat[..67], 120, 60, 15];
        var result = Counts.Forecast(Counts.File(counts));
        Expect.Relative(200, result.Series[0].Forecast[6].Median, 0.15);
        Expect.Says(result.Report.Warnings, "`incomplete: 0`");
        Assert.True(Counts.Forecast(Counts.File(counts), request => request with { Incomplete = 0 }).Series[0].Forecast[6].Median < 120);

        var cut = Counts.Forecast(Counts.File(counts), request => request with { Incomplete = 3 });
        Assert.Equal(Counts.Start.AddDays(67), cut.Series[0].Forecast[0].Date);
    }

    [Fact]
    public void Rates_AreNotTakenForSmallCounts()
    {
        var result = Counts.Forecast(Counts.File(Counts.Noisy(30, _ => 2500).Select(count => count / 10_000), step: 7));
        var next = result.Series[0].Forecast[0];
        Expect.Relative(0.25, next.Median, 0.1);
        Assert.InRange(next.Band.Upper, 0.27, 0.45);
        Expect.Says(result.Report.Warnings, "forecast as rates");
    }

    [Fact]
    public void RunningTotal_IsWarnedOf()
    {
        double[] counts = Flat;
        var totals = Enumerable.Range(1, counts.Length).Select(days => counts.Take(days).Sum());
        Expect.Says(Counts.Forecast(Counts.File(totals)).Report.Warnings, "`cumulative: 'cases'`");
    }
}
