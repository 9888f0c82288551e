namespace Sirkit.Forecasting.Members;

/// <summary>
/// Learns the compartmental member's errors from the state of the series. What all series share is regressed apart from how each differs
/// from the rest, since fifty places in one week are fifty lessons in their differences, but only one in what they share.
/// </summary>
internal sealed class Regression
{
    private const int StateTerms = 5;
    private const int SeasonTerms = 2;
    private const int CommonTerms = StateTerms + SeasonTerms;
    private const int WeeksOfTrend = 4;

    private const double Penalty = 0.6;
    private const double SeasonPenalty = 3;
    private const double Forbidding = 1e12;

    // A first wave teaches little about the next, so the penalty starts this many times higher, and eases over a year.
    private const double FirstYearCaution = 5;

    // An error counts fully up to this share of the usual, and then as its absolute value.
    private const double Robustness = 0.7;

    private readonly Hindcast _hindcast;
    private readonly Changes _basis;
    private readonly double[][] _common;

    // By week, then series and term: each series' terms less the common ones.
    private readonly double[][] _own;

    public Regression(Hindcast hindcast, Changes basis)
    {
        _hindcast = hindcast;
        _basis = basis;
        _common = new double[hindcast.Weeks][];
        _own = new double[hindcast.Weeks][];
        for (int week = 0; week < hindcast.Weeks; week++)
            SetTerms(week);

        Differences = new(hindcast);
        Shared = new double[hindcast.Weeks, hindcast.WeeksAhead];
        for (int ahead = 0; ahead < hindcast.WeeksAhead; ahead++)
            Learn(ahead);
    }

    /// <summary>How each series' error is expected to differ from the mean of all.</summary>
    public Changes Differences { get; }

    /// <summary>That mean, by week and week ahead.</summary>
    public double[,] Shared { get; }

    private Span<double> Own(int series, int week) => _own[week].AsSpan(series * StateTerms, StateTerms);

    private void SetTerms(int week)
    {
        int count = _hindcast.Series.Length;
        double[] common = _common[week] = new double[CommonTerms];
        _own[week] = new double[count * StateTerms];
        for (int series = 0; series < count; series++)
        {
            var own = Own(series, week);
            Describe(_hindcast.Series[series], week, own);
            for (int term = 0; term < StateTerms; term++)
                common[term] += _hindcast.ShareOf(series, week) * own[term];
        }
        for (int place = 0; place < _own[week].Length; place++)
            _own[week][place] -= common[place % StateTerms];

        double phase = 2 * Math.PI * week / Hindcast.WeeksInYear;
        common[StateTerms] = Math.Sin(phase);
        common[StateTerms + 1] = Math.Cos(phase);
    }

    // Each is scaled so that one penalty suits them all.
    private static void Describe(WeeklyHistory history, int week, Span<double> terms)
    {
        double level = history.Levels[week];
        terms[0] = history.Growths[week];
        terms[1] = Math.Max(0, history.Growths[week]);
        terms[2] = week < WeeksOfTrend ? 0 : (level - history.Levels[week - WeeksOfTrend]) / WeeksOfTrend;
        terms[3] = (level - history.UsualLevels[week]) / 4;
        terms[4] = 0.1;
    }

    private void Learn(int ahead)
    {
        var shared = new OnlineRidge(CommonTerms);
        var differences = new OnlineRidge(StateTerms);
        double[] ownPenalties = [.. Enumerable.Repeat(Penalty, StateTerms)];
        for (int week = 0; week < _hindcast.Weeks; week++)
        {
            shared.PassWeek();
            differences.PassWeek();
            if (week > ahead)
                AddOutcomes(week - ahead - 1, ahead, shared, differences);
            shared.Fit(CommonPenalties(week));
            differences.Fit(ownPenalties);

            Shared[week, ahead] = shared.Predict(_common[week]);
            for (int series = 0; series < _hindcast.Series.Length; series++)
                Differences[series, week, ahead] = differences.Predict(Own(series, week));
        }
    }

    private void AddOutcomes(int week, int ahead, OnlineRidge shared, OnlineRidge differences)
    {
        double Robust(double error) => 1 / Math.Max(1, Math.Abs(error) / (Robustness * _hindcast.UsualErrors[ahead]));
        var (commonError, weight) = _hindcast.CommonError(_basis, week, ahead);
        shared.Add(_common[week], commonError, Math.Min(1, weight) * Robust(commonError));
        for (int series = 0; series < _hindcast.Series.Length; series++)
        {
            var history = _hindcast.Series[series];
            double difference = history.Change(week, ahead) - _basis[series, week, ahead] - commonError;
            if (double.IsFinite(difference))
                differences.Add(Own(series, week), difference, history.Weights[week] * Robust(difference));
        }
    }

    private static double[] CommonPenalties(int week)
    {
        double youth = Math.Max(0, 1 - week / Hindcast.WeeksInYear);
        double ofState = Penalty * (1 + FirstYearCaution * youth);
        double ofSeason = week < Hindcast.WeeksForSeasons ? Forbidding : SeasonPenalty;
        return [.. Enumerable.Repeat(ofState, StateTerms), .. Enumerable.Repeat(ofSeason, SeasonTerms)];
    }
}
