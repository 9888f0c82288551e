using Sirkit.Forecasting;
using Sirkit.Forecasting.Members;
using Sirkit.Reports.Description;
using Sirkit.Results;
using static Sirkit.Reports.Forecasting.GrowthWords;

namespace Sirkit.Reports.Forecasting;

/// <summary>What a forecast says, in sentences.</summary>
internal sealed class ForecastFindings(ForecastOutcome outcome)
{
    private const int MostNamed = 5;
    private const double NotableExcess = 1.25;

    // At this growth in a day, doubling takes a year.
    private const double SlowestRate = 0.0019;

    private RowClock Clock => outcome.Clock;

    private string Level => Prose.Level(outcome.Plan.Level);

    public IEnumerable<string> All() => [.. outcome.IsGrouped ? OfMany() : OfOne(outcome.Series[0]), .. OfBacktest(), .. OfModel()];

    private IEnumerable<string> OfOne(SeriesOutlook series)
    {
        if (series.HasTrend)
        {
            yield return $"The epidemic is {Verdict(series)}. The chance of growth is {Chance(series.ChanceOfGrowth)}.";
            var growth = series.Growth;
            string interval = $"{Level} credible interval {Rate(growth.Lower)} to {Rate(growth.Upper)}";
            string doubling = Math.Abs(growth.Median) < SlowestRate ? "" : $", which is {Doubling(growth)}";
            yield return $"Over the last week the growth rate was {Rate(growth.Median)} a day ({interval}){doubling}.";
        }
        else
        {
            yield return "There is less than one case a week, which is too few to tell growth from decline.";
        }

        if (outcome.Renewal.Generation is not null)
            yield return OfR(series);
        yield return OfWeeksAhead(series);
    }

    private string OfR(SeriesOutlook series)
    {
        if (double.IsNaN(series.LatestR.Median))
            return "R is unknown at the last row: it needs some cases, and data that reach back over the generation time.";
        int delay = outcome.Renewal.DelayRows;
        string when = Clock.When(outcome.Panel.Origin - delay);
        return delay > 0
            ? $"R was {R(series.LatestR)} for infections at {when}. Later ones have not been reported yet."
            : $"R is {R(series.LatestR)} at {when}. It is dated by the rows, so it lags behind infections by the delay of reporting.";
    }

    // The last period forecast, or for days the last that is an ordinary weekday.
    private string OfWeeksAhead(SeriesOutlook series)
    {
        var lastWeek = Enumerable.Range(0, outcome.Plan.Horizon).TakeLast(Clock.RowsInWeek);
        int ahead = lastWeek.LastOrDefault(each => series.WeekdayFactors[each % Clock.RowsInWeek] >= 0.9, outcome.Plan.Horizon - 1);
        var band = series.Ahead(ahead);
        string when = Clock.When(Clock.Rows + ahead);
        string period = Clock.IsDaily ? when : $"the week to {when}";
        string forecast = $"The forecast for {period} is {Amount(band.Median)} ({Level} prediction interval {Range(band)}).";
        double ifUnchecked = series.AtGrowth(series.Growth.Median, ahead);
        if (!(series.ChanceOfGrowth > 1 - Likely && ifUnchecked > NotableExcess * band.Median + 10))
            return forecast;
        string expected =
            series.AtGrowth(0, ahead) > NotableExcess * band.Median
                ? "the counts to turn and fall, as they mostly do once growth has slowed"
                : "growth to slow, as it mostly does";
        return $"{forecast} It expects {expected}; at today's rate the count would be {Amount(Math.Round(ifUnchecked))}.";
    }

    private IEnumerable<string> OfMany()
    {
        var byVerdict = outcome.Series.ToLookup(Verdict);
        string Counted(string verdict) => Prose.Count(byVerdict[verdict].Count(), $"is {verdict}", $"are {verdict}");
        yield return $"Of {Prose.Count(outcome.Series.Length, "series", "series")}, {Prose.List(Verdicts.Where(byVerdict.Contains).Select(Counted))}.";

        string Named(SeriesOutlook series) => $"{Prose.Quote(series.Label!)} ({Rate(series.Growth.Median)} a day)";
        var fastest = byVerdict[Verdicts[0]].OrderByDescending(series => series.Growth.Median).Take(MostNamed).ToList();
        if (fastest.Count > 0)
            yield return $"Growth is fastest in {Prose.List(fastest.Select(Named))}.";
    }

    private IEnumerable<string> OfBacktest()
    {
        var skill = outcome.Backtest.Skill;
        if (skill.Forecasts == 0)
            yield break;
        var origins = outcome.Backtest.Origins;
        string range =
            origins.Count == 1 ? Clock.When(origins[0].Origin) : $"{Clock.When(origins[0].Origin)} to {Clock.When(origins[^1].Origin)}";
        string score = double.IsFinite(skill.RelativeWis)
            ? $"the forecasts' error (WIS) was {Prose.Fixed(skill.RelativeWis, 2)} times that of \"the same as last week\""
            : "\"the same as last week\" made no error";
        yield return $"In a backtest from {Prose.Count(origins.Count, "origin")} ({range}), {score}. "
            + $"The 50% bands held {EstimateBlocks.Coverage(skill.Coverage50)} of the counts, and the 95% bands {EstimateBlocks.Coverage(skill.Coverage95)}.";
    }

    private IEnumerable<string> OfModel()
    {
        if (outcome.Plan.Model is null)
            yield break;
        string weight = EstimateBlocks.Coverage(outcome.Series.Average(series => series.Model!.Weight));
        yield return $"Your model has {weight} of the weight{(outcome.IsGrouped ? " on average" : "")}, by its errors from up to {ModelMember.JudgedOrigins} earlier weeks.";
    }
}
