using MathNet.Numerics.Distributions;

namespace Sirkit.Compartments.Surveillance;

/// <summary>How a daily count depends on the day of the week, judged against the mean of the week around each day.</summary>
internal sealed class WeekdayPattern
{
    private const double Significance = 0.001;
    private const double LeastSwing = 1.3;

    // Around a smaller mean, a zero is no surprise.
    private const double BusyMean = 3;

    private readonly ILookup<DayOfWeek, (double Value, double Mean)> _days;

    /// <param name="counts">By day number.</param>
    public WeekdayPattern(IReadOnlyDictionary<double, double> counts)
    {
        double MeanAround(double day) =>
            Enumerable.Range(-3, 7).Select(offset => day + offset).Where(counts.ContainsKey).Average(near => counts[near]);
        _days = counts
            .Where(count => count.Value >= 0)
            .Select(count => (Weekday: WeekdayOf(count.Key), count.Value, Mean: MeanAround(count.Key)))
            .Where(day => day.Mean > 0)
            .ToLookup(day => day.Weekday, day => (day.Value, day.Mean));
    }

    /// <summary>The weekdays that are nearly always 0 while the days around them are not.</summary>
    public DayOfWeek[] ZeroDays => [.. _days.Where(IsNearlyAlwaysZero).Select(weekday => weekday.Key).OrderBy(FromMonday)];

    public static DayOfWeek WeekdayOf(double dayNumber) => DateOnly.FromDayNumber((int)dayNumber).DayOfWeek;

    public static string Names(IEnumerable<DayOfWeek> weekdays) =>
        Prose.List(weekdays.OrderBy(FromMonday).Select(weekday => $"{weekday}s"));

    /// <summary>The weekdays with the least and the most, and the ratio between them; null unless they differ clearly.</summary>
    public (DayOfWeek Low, DayOfWeek High, double Ratio)? Swing()
    {
        if (_days.Count < 5 || _days.Any(weekday => weekday.Count() < 3))
            return null;
        var factors = _days.ToDictionary(weekday => weekday.Key, weekday => weekday.Sum(day => day.Value) / weekday.Sum(day => day.Mean));
        var low = factors.MinBy(factor => factor.Value);
        var high = factors.MaxBy(factor => factor.Value);
        return high.Value > LeastSwing * low.Value && PValue(factors) < Significance ? (low.Key, high.Key, high.Value / low.Value) : null;
    }

    private static int FromMonday(DayOfWeek weekday) => ((int)weekday + 6) % 7;

    private static bool IsNearlyAlwaysZero(IEnumerable<(double Value, double Mean)> days)
    {
        var busy = days.Where(day => day.Mean >= BusyMean).ToList();
        return busy.Count >= 2 && busy.Count(day => day.Value == 0) >= 0.8 * busy.Count;
    }

    // An analysis of variance of the ratios to the mean. Their weights level off, as large counts are overdispersed.
    private double PValue(Dictionary<DayOfWeek, double> factors)
    {
        double Squares(Func<DayOfWeek, double> factor) =>
            _days.Sum(weekday => weekday.Sum(day => Math.Pow(day.Value / day.Mean - factor(weekday.Key), 2) / (1 / day.Mean + 0.1)));
        double within = Squares(weekday => factors[weekday]);
        double between = Math.Max(0, Squares(_ => 1) - within);
        int groups = _days.Count - 1;
        int rest = _days.Sum(weekday => weekday.Count()) - _days.Count;
        return within == 0 ? 0 : 1 - FisherSnedecor.CDF(groups, rest, between / groups / (within / rest));
    }
}
