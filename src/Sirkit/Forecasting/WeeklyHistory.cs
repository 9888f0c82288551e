using Sirkit.Forecasting.Reporting;
using Sirkit.Forecasting.Trend;

namespace Sirkit.Forecasting;

/// <summary>
/// One series in weeks that end at the origin, with its trend as that was known at the end of each. Forecasts are made and judged on the
/// scale log(a week's count + <see cref="Offset"/>).
/// </summary>
internal sealed class WeeklyHistory
{
    /// <summary>It keeps small counts from looking like large changes.</summary>
    public const double Offset = 3;

    /// <summary>Older weeks only start the filters off.</summary>
    public const int MostWeeks = 520;

    private const double SteepestGrowth = 1.2;
    private const double UsualMemory = 0.99;

    // The deviation of a week's log count at which a series counts half as much as one with large counts.
    private const double HalfWeightNoise = 0.2;

    // So that a mean over series is defined where none has a count.
    private const double LeastWeight = 1e-9;

    private static readonly double[] GrowthSds = [0.12, 0.3, 0.7, 2];

    public WeeklyHistory(ScreenedSeries series, int rowsInWeek)
    {
        Series = series;
        var weekdays = new WeekdayFactors(series, rowsInWeek);
        int rows = series.Counts.Length;
        Factors = [.. Enumerable.Range(rows, rowsInWeek).Select(row => weekdays.At(row))];
        double[] exposures = weekdays.Exposures();
        int[] ends = [.. Enumerable.Range(0, rows).Where(row => (rows - 1 - row) % rowsInWeek == 0).TakeLast(MostWeeks)];

        Trends = Filter(exposures, ends, rowsInWeek);
        Outcomes = [.. ends.Select(end => Math.Log(Total(exposures, end, rowsInWeek) + Offset))];
        Expected = [.. Trends.Select(trend => Math.Exp(trend.Level.Mean))];
        Levels = [.. Expected.Select(count => Math.Log(count + Offset))];
        Growths = [.. Trends.Select((trend, week) => Math.Clamp(trend.Growth.Mean, -SteepestGrowth, SteepestGrowth) * Share(week))];
        Weights = [.. Expected.Select((count, week) => double.IsNaN(Outcomes[week]) ? LeastWeight : WeightOf(count))];
        UsualLevels = RunningMeans(Levels);
        UsualCounts = RunningMeans(Expected);
    }

    public ScreenedSeries Series { get; }

    public int Weeks => Levels.Length;

    /// <summary>The weekday factors of the week after the origin.</summary>
    public double[] Factors { get; }

    public FilteredTrend[] Trends { get; }

    /// <summary>The trend's count in a week.</summary>
    public double[] Expected { get; }

    /// <summary>The same on the forecasts' scale.</summary>
    public double[] Levels { get; }

    /// <summary>The trend's growth in a week, on that scale.</summary>
    public double[] Growths { get; }

    /// <summary>What was reported, on that scale; NaN if too little was.</summary>
    public double[] Outcomes { get; }

    /// <summary>From 0 to 1: how far a week's change can be told from noise.</summary>
    public double[] Weights { get; }

    /// <summary>The mean of the levels of the last two years or so.</summary>
    public double[] UsualLevels { get; }

    /// <summary>Likewise of the expected counts.</summary>
    public double[] UsualCounts { get; }

    /// <summary>How much of a change in the log of the trend shows on the forecasts' scale.</summary>
    public double Share(int week) => Expected[week] / (Expected[week] + Offset);

    /// <summary>From the level at the end of a week to the outcome of a later one, which is 0 weeks ahead if it is the next; NaN if unknown.</summary>
    public double Change(int week, int ahead)
    {
        bool isKnown = week > 0 && week + ahead + 1 < Weeks && double.IsFinite(Outcomes[week]);
        return isKnown ? Outcomes[week + ahead + 1] - Levels[week] : double.NaN;
    }

    private static double WeightOf(double count) => 1 / (1 + 2 / (count * HalfWeightNoise * HalfWeightNoise));

    // Weekly rows cannot tell the noise of days from shocks to the level, so they have more of those.
    private static TrendLaw[] Laws(int rowsInWeek)
    {
        TrendLaw Daily(double sd) => new(rowsInWeek, sd, memory: 2, shockShare: 0.2);
        TrendLaw Weekly(double sd) => new(rowsInWeek, sd, memory: 3, shockShare: 0.4);
        return Array.ConvertAll<double, TrendLaw>(GrowthSds, rowsInWeek == 1 ? Weekly : Daily);
    }

    private FilteredTrend[] Filter(double[] exposures, int[] ends, int rowsInWeek)
    {
        double[] counts = Series.Counts;
        var bank = new FilterBank(Laws(rowsInWeek), Series.FirstCount);
        var trends = new FilteredTrend[ends.Length];
        int row = Series.FirstRow;
        for (int week = 0; week < ends.Length; week++)
        {
            while (row <= ends[week])
            {
                bank.Advance(counts[row], exposures[row]);
                row++;
            }
            trends[week] = bank.Mixture();
        }
        return trends;
    }

    // Days without a count are taken to be like the others.
    private double Total(double[] exposures, int end, int rowsInWeek)
    {
        double count = 0;
        double exposure = 0;
        for (int row = Math.Max(0, end - rowsInWeek + 1); row <= end; row++)
        {
            if (double.IsNaN(Series.Counts[row]))
                continue;
            count += Series.Counts[row];
            exposure += exposures[row];
        }
        return exposure > 0.45 * rowsInWeek ? count / exposure * rowsInWeek : double.NaN;
    }

    private double[] RunningMeans(double[] values)
    {
        var means = new double[values.Length];
        double sum = 0;
        double weight = 0;
        for (int week = 0; week < values.Length; week++)
        {
            double own = double.IsNaN(Outcomes[week]) ? LeastWeight : 1;
            sum = UsualMemory * sum + own * values[week];
            weight = UsualMemory * weight + own;
            means[week] = sum / weight;
        }
        return means;
    }
}
