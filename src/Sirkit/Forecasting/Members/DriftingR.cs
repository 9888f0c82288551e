namespace Sirkit.Forecasting.Members;

/// <summary>
/// The compartmental member: dI/dt = γ(R - 1)I, with an R that drifts. The filters give its growth γ(R - 1) now, so γ itself is not needed.
/// From there R relaxes towards 1, and falls as people respond to fast growth and as the susceptible are used up.
/// </summary>
internal static class DriftingR
{
    private const int StepsInWeek = 4;

    // The share of the growth that is left after a week, before all else.
    private const double Persistence = 0.97;

    // Fast growth does not last: after t weeks it slows at this rate, times its square and the root of t.
    private const double Response = 4;

    // Growth that has slowed from its highest of the last weeks goes on slowing, by this share of that fall in a week.
    private const double Momentum = 0.3;
    private const int WeeksOfMomentum = 6;

    // The slowing ends around the peak, as growth passes from this to its negative.
    private const double NearPeak = 0.15;

    // The fall of the growth in a week, for each factor e by which the counts stand above their usual level.
    private const double Depletion = 0.05;
    private const double MostExcess = 2;

    // The furthest that a series' uncertain growth is drawn towards the mean of all.
    private const double Pooling = 0.8;

    public static Changes Forecast(Hindcast hindcast)
    {
        var changes = new Changes(hindcast);
        for (int week = 0; week < hindcast.Weeks; week++)
        {
            double[] growths = PooledGrowths(hindcast, week);
            for (int series = 0; series < growths.Length; series++)
            {
                var history = hindcast.Series[series];
                double braking = Momentum * Slowing(history, week, growths[series]) + Depletion * Excess(history, week);
                var course = new Course(growths[series], braking);
                for (int ahead = 0; ahead < hindcast.WeeksAhead; ahead++)
                    changes[series, week, ahead] = course.ChangeBy(hindcast.Distances[ahead]);
            }
        }
        return changes;
    }

    private static double[] PooledGrowths(Hindcast hindcast, int week)
    {
        double Own(int series) => hindcast.Series[series].Growths[week];
        double mean = hindcast.MeanOverSeries(week, Own);
        double spread = hindcast.MeanOverSeries(week, series => (Own(series) - mean) * (Own(series) - mean));
        double Pooled(int series)
        {
            double doubt = hindcast.Series[series].Trends[week].Growth.Variance;
            return Own(series) + Pooling * doubt / (doubt + spread) * (mean - Own(series));
        }
        return [.. Enumerable.Range(0, hindcast.Series.Length).Select(Pooled)];
    }

    private static double Slowing(WeeklyHistory history, int week, double growth)
    {
        double fastest = Math.Max(0, growth);
        for (int earlier = Math.Max(0, week - WeeksOfMomentum + 1); earlier <= week; earlier++)
            fastest = Math.Max(fastest, history.Growths[earlier]);
        double beforePeak = Math.Clamp((growth + NearPeak) / (2 * NearPeak), 0, 1);
        double fall = (fastest - growth) * beforePeak;

        // A fall that could be noise counts less.
        return fall * fall / (fall + history.Trends[week].Growth.Sd / 2);
    }

    private static double Excess(WeeklyHistory history, int week) =>
        Math.Clamp(history.Levels[week] - Math.Log(history.UsualCounts[week] + WeeklyHistory.Offset), 0, MostExcess);

    private struct Course(double growth, double braking)
    {
        // The braking is that of today's state, and says nothing of later months.
        private const double WeeksOfBraking = Hindcast.JudgedWeeks;

        private double _time;
        private double _change;

        public double ChangeBy(double time)
        {
            double step = (time - _time) / StepsInWeek;
            for (int done = 0; done < StepsInWeek; done++)
            {
                double middle = _time + step / 2;
                growth *= 1 - (1 - Persistence) * step;
                if (growth > 0)
                    growth /= 1 + Response * Math.Sqrt(middle) * growth * step;
                if (middle < WeeksOfBraking)
                    growth -= braking * step;
                else
                    growth *= 1 - step / WeeksOfBraking;
                _change += growth * step;
                _time += step;
            }
            return _change;
        }
    }
}
