namespace Sirkit.Forecasting.Members;

/// <summary>The weeks of a panel, from each of which the members forecast in turn, so that their errors are known by the last.</summary>
internal sealed class Hindcast
{
    /// <summary>The weeks ahead whose errors set weights and widths. Looking further does not change the nearer forecasts.</summary>
    public const int JudgedWeeks = 4;

    /// <summary>Seasons are looked for once so many weeks have passed.</summary>
    public const int WeeksForSeasons = 56;

    public const double WeeksInYear = 365.25 / 7;

    private readonly double[] _totalWeights;

    public Hindcast(WeeklyHistory[] series, RowClock clock, int horizon)
    {
        Series = series;
        Weeks = series[0].Weeks;

        // The last days lie between the middles of two weeks.
        WeeksAhead = Math.Max(JudgedWeeks, clock.WeeksIn(horizon + clock.RowsInWeek / 2));

        // A trend is known at a week's last row, and an outcome belongs to its middle.
        double lead = (clock.RowsInWeek - 1) / 2.0 / clock.RowsInWeek;
        Distances = [.. Enumerable.Range(1, WeeksAhead).Select(weeks => weeks - lead)];
        UsualErrors = [.. Enumerable.Range(1, WeeksAhead).Select(weeks => 0.25 * Math.Pow(weeks, 0.8))];
        _totalWeights = [.. Enumerable.Range(0, Weeks).Select(week => series.Sum(each => each.Weights[week]))];
    }

    public WeeklyHistory[] Series { get; }

    public int Weeks { get; }

    public int Last => Weeks - 1;

    public int WeeksAhead { get; }

    /// <summary>In weeks, from an origin to the middle of each week ahead.</summary>
    public double[] Distances { get; }

    /// <summary>The size of a forecast's error at each week ahead, roughly, to put them on one scale.</summary>
    public double[] UsualErrors { get; }

    /// <summary>A series' weight in a mean over all of them.</summary>
    public double ShareOf(int series, int week) => Series[series].Weights[week] / _totalWeights[week];

    public double MeanOverSeries(int week, Func<int, double> value)
    {
        double mean = 0;
        for (int series = 0; series < Series.Length; series++)
            mean += ShareOf(series, week) * value(series);
        return mean;
    }

    /// <summary>The mean error of a member's forecasts from a week, over the series whose outcomes are known, and their whole weight.</summary>
    public (double Error, double Weight) CommonError(Changes member, int week, int ahead)
    {
        double sum = 0;
        double weight = 0;
        for (int series = 0; series < Series.Length; series++)
        {
            double error = Series[series].Change(week, ahead) - member[series, week, ahead];
            if (double.IsNaN(error))
                continue;
            sum += Series[series].Weights[week] * error;
            weight += Series[series].Weights[week];
        }
        return weight > 0 ? (sum / weight, weight) : (0, 0);
    }
}
