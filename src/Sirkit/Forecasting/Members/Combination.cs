namespace Sirkit.Forecasting.Members;

/// <summary>The weighted mean of the members' forecasts. A member's weight falls exponentially with its recent absolute errors.</summary>
internal sealed class Combination
{
    private const double LearningRate = 0.07;
    private const double Memory = 0.97;
    private const double WorstError = 3;

    // What is learnt may raise a forecast's growth by this much in a week at most. The first wave of a pandemic does not return in a year.
    private const double MostAddedGrowth = 0.3;

    private static readonly double[] PriorWeights = [0.15, 0.4, 0.4, 0.05];

    private readonly Hindcast _hindcast;
    private readonly Changes _drifting;
    private readonly Regression _regression;
    private readonly double[,] _pastYears;

    public Combination(Hindcast hindcast)
    {
        _hindcast = hindcast;
        _drifting = DriftingR.Forecast(hindcast);
        _regression = new Regression(hindcast, _drifting);
        _pastYears = PastYears.Corrections(hindcast, _drifting);
        Changes = new(hindcast);

        var losses = new double[Names.Count];
        for (int week = 0; week < hindcast.Weeks; week++)
        {
            AddLosses(week, losses);
            Weights = WeightsAfter(losses);
            Combine(week);
        }
    }

    public static IReadOnlyList<string> Names { get; } = ["drifting_r", "regression", "past_years", "flat"];

    public Changes Changes { get; }

    /// <summary>At the origin, in the order of <see cref="Names"/>.</summary>
    public double[] Weights { get; private set; } = PriorWeights;

    private static double[] WeightsAfter(double[] losses)
    {
        double least = losses.Min();
        double[] weights = [.. PriorWeights.Select((prior, member) => prior * Math.Exp(-LearningRate * (losses[member] - least)))];
        double total = weights.Sum();
        return [.. weights.Select(weight => weight / total)];
    }

    private void Members(int series, int week, int ahead, Span<double> changes)
    {
        double drifting = _drifting[series, week, ahead];
        double own = drifting + _regression.Differences[series, week, ahead];
        double highest = Math.Max(0, drifting) + MostAddedGrowth * _hindcast.Distances[ahead];
        changes[0] = drifting;
        changes[1] = Math.Min(highest, own + _regression.Shared[week, ahead]);
        changes[2] = Math.Min(highest, own + _pastYears[week, ahead]);
        changes[3] = 0;
    }

    // Of the forecasts whose outcomes this week brought. All series together count as one at most.
    private void AddLosses(int week, double[] losses)
    {
        Span<double> changes = stackalloc double[losses.Length];
        Span<double> sums = stackalloc double[losses.Length];
        foreach (ref double loss in losses.AsSpan())
            loss *= Memory;
        for (int ahead = 0; ahead < Math.Min(week, Hindcast.JudgedWeeks); ahead++)
        {
            int origin = week - ahead - 1;
            double total = 0;
            sums.Clear();
            for (int series = 0; series < _hindcast.Series.Length; series++)
            {
                double outcome = _hindcast.Series[series].Change(origin, ahead);
                if (double.IsNaN(outcome))
                    continue;
                double weight = _hindcast.Series[series].Weights[origin];
                total += weight;
                Members(series, origin, ahead, changes);
                for (int member = 0; member < losses.Length; member++)
                    sums[member] += weight * Math.Min(WorstError, Math.Abs(outcome - changes[member]) / _hindcast.UsualErrors[ahead]);
            }
            for (int member = 0; member < losses.Length; member++)
                losses[member] += sums[member] / Math.Max(1, total) / Hindcast.JudgedWeeks;
        }
    }

    private void Combine(int week)
    {
        Span<double> changes = stackalloc double[Weights.Length];
        for (int series = 0; series < _hindcast.Series.Length; series++)
        {
            for (int ahead = 0; ahead < _hindcast.WeeksAhead; ahead++)
            {
                Members(series, week, ahead, changes);
                for (int member = 0; member < changes.Length; member++)
                    Changes[series, week, ahead] += Weights[member] * changes[member];
            }
        }
    }
}
