using Sirkit.Compartments.Language;
using Sirkit.Forecasting;
using Sirkit.Forecasting.Trend;
using Sirkit.Numerics;
using Sirkit.Requests;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Forecasting;

public class GrowthTests
{
    private const string Gamma = "gamma(mean = 5, sd = 2)";

    [Theory]
    [InlineData(0.06, 1)]
    [InlineData(-0.04, 1)]
    [InlineData(0.03, 7)]
    [InlineData(-0.02, 7)]
    public void SteadyGrowth_GivesItsRate_AndTheROfEulerAndLotka(double rate, int step)
    {
        int rows = step == 1 ? 50 : 16;
        string file = Counts.File(Counts.Exact(rows, row => 20_000 * Math.Exp(rate * step * row)), step);
        var series = Counts.Forecast(file, request => request with { GenerationTime = Gamma }).Series.Single();

        Expect.Relative(rate, series.GrowthRate.Median, 0.05);
        Expect.Relative(2, Math.Exp(series.GrowthRate.Median * series.DoublingTime), 1e-12);
        Expect.Near(rate > 0 ? 1 : 0, series.ChanceOfGrowth, 0.02);
        Expect.Relative(Math.Pow(1 + 0.8 * rate, 6.25), series.ReproductionNumber[^4].Median, 0.005);
    }

    [Theory]
    [InlineData(Gamma, 5)]
    [InlineData("lognormal(mean = 3, sd = 1.5)", 3)]
    [InlineData("gamma(shape = 1, scale = 2)", 2)]
    [InlineData("[1, 2, 1]", 2)]
    [InlineData("4.25", 4.25)]
    public void GenerationTime_KeepsItsMean(string text, double mean)
    {
        var (law, arguments) = new OutsideText(text).Duration();
        double[] weights = new GenerationTime(law, arguments).Weights;
        Expect.Near(1, weights.Sum(), 1e-12);
        Expect.Relative(mean, weights.Select((weight, day) => weight * day).Sum(), 0.01);
    }

    [Fact]
    public void Delay_DatesRByInfection()
    {
        string file = Counts.File(Counts.Noisy(60, day => 500 * Math.Exp(-Math.Pow((day - 35) / 15.0, 2))));
        var request = (ForecastRequest plain) => plain with { GenerationTime = Gamma };
        var byReport = Counts.Forecast(file, request).Series[0].ReproductionNumber;
        var byInfection = Counts
            .Forecast(file, plain => request(plain) with { Delay = new("gamma(mean = 6, sd = 3)") })
            .Series[0]
            .ReproductionNumber;
        Assert.Equal(byReport[36].Median, byInfection[30].Median);
        Assert.All(byInfection.TakeLast(6), point => Assert.True(double.IsNaN(point.Median)));
    }

    [Fact]
    public void BandsOfR_HoldADriftingR()
    {
        double[] weights = [0.1, 0.2, 0.3, 0.25, 0.15];
        var random = new RandomStream(1, 0);
        List<bool> held = [];
        for (int outbreak = 0; outbreak < 15; outbreak++)
        {
            List<double> counts = [200, 200, 200, 200, 200];
            List<double> rs = [1, 1, 1, 1, 1];
            while (counts.Count < 60)
            {
                rs.Add(Math.Pow(rs[^1], 0.95) * Math.Exp(0.03 * ContinuousSampler.Normal(ref random)));
                counts.Add(CountSampler.Poisson(ref random, rs[^1] * weights.Select((weight, lag) => weight * counts[^(lag + 1)]).Sum()));
            }
            var result = Counts.Forecast(Counts.File(counts), request =>
                request with
                {
                    GenerationTime = "[0.1, 0.2, 0.3, 0.25, 0.15]",
                    Horizon = 1,
                }
            );
            held.AddRange(
                result.Series[0].ReproductionNumber.Zip(rs, (point, r) => point.Band.Lower <= r && r <= point.Band.Upper).Skip(6)
            );
        }
        Assert.InRange(held.Average(holds => holds ? 1 : 0), 0.88, 0.995);
    }

    // With no counts the smoother must give back the prior, under which a change in the level has a known variance.
    [Fact]
    public void Smoother_GivesTheVarianceOfAChange()
    {
        var law = new TrendLaw(rowsInWeek: 7, growthSd: 0.3, memory: 2, shockShare: 0.2);
        List<TrendState> states = [new(0, 0, 1, 0, 0.09)];
        while (states.Count < 12)
            states.Add(law.Next(states[^1]));
        var days = Enumerable.Range(0, 5);
        double ofGrowth = days.Sum(first => days.Sum(second => 0.09 * Math.Pow(law.Persistence, Math.Abs(first - second)))) / 49;
        Expect.Relative(ofGrowth + 5 * 0.06 * 0.06 / 7, new SmoothedTrend(law, [.. states]).VarianceOf(8, [1, 0, 0, 0, 0, -1]), 1e-8);
    }

    [Fact]
    public void NoCases_IsNeitherGrowthNorDecline()
    {
        var result = Counts.Forecast(Counts.File(new double[60]), request => request with { GenerationTime = Gamma });
        Assert.True(double.IsNaN(result.Series[0].ChanceOfGrowth));
        Assert.All(result.Series[0].Forecast, point => Assert.Equal(0, point.Median));
        Expect.Says(result.Report.Findings, "less than one case a week");
    }
}
