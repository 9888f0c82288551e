using MathNet.Numerics.Distributions;
using Sirkit.Estimation;
using Sirkit.Forecasting;
using Sirkit.Forecasting.Scoring;
using Sirkit.Numerics;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Forecasting;

public class SkillTests
{
    private static double[] Levels => [.. HubLevels.All];

    [Theory]
    [InlineData(0.4, double.PositiveInfinity)]
    [InlineData(9, double.PositiveInfinity)]
    [InlineData(400, double.PositiveInfinity)]
    [InlineData(30, 1)]
    public void KnownMean_GivesTheQuantilesOfItsLaw(double mean, double size)
    {
        var quantiles = new float[Levels.Length];
        CountQuantiles.Fill(new(Math.Log(mean + WeeklyHistory.Offset), Scale: 0, Weeks: 1, size), Levels, quantiles);
        double Below(double count) =>
            double.IsFinite(size) ? NegativeBinomial.CDF(size, size / (size + mean), count) : Poisson.CDF(mean, count);
        foreach (var (level, quantile) in Levels.Zip(quantiles))
            Assert.InRange(level, (quantile > 0 ? Below(quantile - 1) : 0) - 0.01, Below(quantile) + 0.01);
    }

    [Fact]
    public void Wis_IsTwiceTheMeanPinballLoss()
    {
        double[] quantiles = [.. Levels.Select(level => 100 * level * level)];
        double pinball = Levels.Zip(quantiles, (level, quantile) => ((40 < quantile ? 1 : 0) - level) * (quantile - 40)).Average();
        var scores = ScoreSums.Of(40, quantiles);
        Expect.Relative(2 * pinball, scores.Wis, 1e-12);
        Assert.Equal((1, 1, -1), (scores.In50, scores.In95, scores.Bias));
    }

    [Fact]
    public void Baseline_OfANormalWalk_WidensWithTheRootOfTime()
    {
        var random = new RandomStream(1, 0);
        List<double> walk = [10_000];
        while (walk.Count < 3000)
            walk.Add(walk[^1] + 10 * ContinuousSampler.Normal(ref random));
        var series = new CountSeries(null, [.. walk], [.. walk.Select(_ => 1.0)], null);
        var baseline = new FlatBaseline(series, new RowClock([0], 7, 1, IsDated: false), horizon: 9);
        foreach (int weeks in new[] { 1, 2, 4, 9 })
        {
            Expect.Near(walk[^1], baseline.Quantiles(weeks - 1)[HubLevels.PlaceOf(0.5)], 1e-9);
            Expect.Relative(12.816 * Math.Sqrt(weeks), baseline.Quantiles(weeks - 1)[HubLevels.PlaceOf(0.9)] - walk[^1], 0.08);
        }
    }

    [Fact]
    public void Waves_AreForecastBetterThanByTheBaseline_AndBetterTogether()
    {
        double Mean(int place, int week) => 6 * Math.Exp(2 * Math.Sin((week + place % 3) / 5.0));
        double[][] counts = [.. Enumerable.Range(0, 12).Select(place => Counts.Noisy(100, week => Mean(place, week), seed: place))];
        var rows = counts.SelectMany((series, place) => series.Select((count, week) => $"{Counts.Date(7 * week)},p{place},{count}\n"));
        string range = Counts.Date(7 * 30) + ":";
        var together = Counts.Forecast("date,place,cases\n" + string.Concat(rows), request =>
            request with
            {
                By = ["place"],
                Backtest = range,
            }
        );
        double alone = counts.Average(series =>
            Counts.Forecast(Counts.File(series, 7), request => request with { Backtest = range }).Skill.Wis
        );

        Assert.InRange(together.Skill.RelativeWis, 0, 0.85);
        Assert.InRange(together.Skill.Coverage95, 0.93, 1);
        Assert.True(together.Skill.Wis < 0.95 * alone, $"{together.Skill.Wis} together, {alone} alone");
    }

    [Fact]
    public void YearlySeasons_AreLearnt()
    {
        string file = Counts.File(Counts.Noisy(210, week => 50 + 2000 * Math.Exp(-Math.Pow((week % 52 - 25) / 4.0, 2))), 7);
        double SkillIn(int year) =>
            Counts
                .Forecast(file, request => request with { Backtest = $"{Counts.Date(364 * year + 70)}:{Counts.Date(364 * year + 280)}" })
                .Skill.Wis;
        Assert.True(SkillIn(3) < 0.7 * SkillIn(0));
    }

    [Fact]
    public void BandsWiden_WhereErrorsWereLarge()
    {
        double Width(double swing)
        {
            string file = Counts.File(Counts.Noisy(60, week => 5000 * Math.Exp(swing * Math.Sin(0.37 * week * week))), 7);
            var last = Counts.Forecast(file).Series[0].Forecast[0];
            return last.Band.Upper / last.Band.Lower;
        }
        Assert.True(Width(0.5) > 1.5 * Width(0));
    }

    [Fact]
    public void LossToTheBaseline_IsWarnedOf()
    {
        var result = Counts.Forecast(Counts.File(Counts.Exact(40, _ => 5000), 7));
        Expect.Says(result.Report.Warnings, "did worse than \"the same as last week\"");
    }

    [Fact]
    public void TrueModel_EarnsWeight_AndAWrongOneNone()
    {
        using var work = new Workspace();
        work["c.csv"] = Counts.File(Counts.Noisy(20, week => 30 * Math.Exp(0.3 * week)), 7);
        double Weight(string bounds)
        {
            work["m.epi"] =
                $"estimate r = 0.01 in {bounds}\nestimate first = 50 in [1, 1e4]\ncompartment I = first\n"
                + "start 2024-12-30\nbirth: -> I @ r * I\nobserve cases ~ negbin(new(birth), 100)";
            return (double)work.Run("forecast ~/c.csv --model ~/m.epi --seed 1 --json --backtest 2025-05-12").Json["model_weight"];
        }
        Assert.InRange(Weight("[0.001, 0.1]"), 0.75, 0.9);
        Assert.InRange(Weight("[0.001, 0.011]"), 0, 0.05);
    }
}
