namespace Sirkit.Forecasting.Trend;

/// <summary>
/// Kalman filters for one series, one for each pair of a trend's law and a size of the counts' noise. They are weighted by how well each
/// has lately predicted the next count.
/// </summary>
internal sealed class FilterBank
{
    // One wild count must not decide between the filters for months.
    private const double WorstLogRatio = -8;

    // A count on a day that hardly ever reports says nothing of the level.
    private const double LeastExposure = 0.02;

    private const double WeeklyMemory = 0.87;
    private static readonly double[] DailySizes = [0.3, 1, 3, 10, 30, 100, 1000];
    private static readonly double[] WeeklySizes = [3, 10, 30, 100, 1000];

    private readonly TrendLaw[] _laws;
    private readonly double[] _sizes;
    private readonly TrendState[] _states;
    private readonly double[] _evidence;
    private readonly double[] _latest;

    public FilterBank(TrendLaw[] laws, double firstCount)
    {
        _laws = laws;
        _sizes = laws[0].Weeks < 1 ? DailySizes : WeeklySizes;
        _evidence = new double[laws.Length * _sizes.Length];
        _latest = new double[_evidence.Length];
        _states = [.. Enumerable.Range(0, Count).Select(filter => LawOf(filter).Start(firstCount))];
        Memory = Math.Pow(WeeklyMemory, laws[0].Weeks);
    }

    public int Count => _evidence.Length;

    /// <summary>The share of the evidence that is kept from one row to the next.</summary>
    public double Memory { get; }

    public ReadOnlySpan<TrendState> States => _states;

    /// <summary>Each filter's log-likelihood of the last row, less the best one's.</summary>
    public ReadOnlySpan<double> Latest => _latest;

    public TrendLaw LawOf(int filter) => _laws[filter % _laws.Length];

    /// <summary>Moves on by a row.</summary>
    /// <param name="count">NaN if there is none.</param>
    /// <param name="exposure">How many average rows it stands for.</param>
    public void Advance(double count, double exposure)
    {
        for (int filter = 0; filter < Count; filter++)
            _states[filter] = LawOf(filter).Next(_states[filter]);
        Array.Clear(_latest);
        if (double.IsFinite(count) && exposure > LeastExposure)
            Update(count, exposure * _laws[0].Weeks);
        for (int filter = 0; filter < Count; filter++)
        {
            _states[filter] = TrendLaw.Bounded(_states[filter]);
            _evidence[filter] = Memory * _evidence[filter] + _latest[filter];
        }
    }

    /// <summary>The filters' weights, given some evidence for each.</summary>
    public void Weigh(ReadOnlySpan<double> evidence, Span<double> weights)
    {
        double best = double.NegativeInfinity;
        for (int filter = 0; filter < Count; filter++)
            best = Math.Max(best, evidence[filter]);
        double total = 0;
        for (int filter = 0; filter < Count; filter++)
        {
            weights[filter] = Math.Exp(evidence[filter] - best + LawOf(filter).LogPrior);
            total += weights[filter];
        }
        foreach (ref double weight in weights)
            weight /= total;
    }

    /// <summary>What the filters say together, now.</summary>
    public FilteredTrend Mixture()
    {
        Span<double> weights = stackalloc double[Count];
        Weigh(_evidence, weights);
        NormalMixture level = default;
        NormalMixture growth = default;
        double logSize = 0;
        for (int filter = 0; filter < Count; filter++)
        {
            var state = _states[filter];
            level.Add(weights[filter], state.Level, state.LevelVariance);
            growth.Add(weights[filter], state.Growth, state.GrowthVariance);
            logSize += weights[filter] * Math.Log(_sizes[filter / _laws.Length]);
        }
        return new(level.Belief, growth.Belief, Math.Exp(logSize));
    }

    private void Update(double count, double weeks)
    {
        double best = double.NegativeInfinity;
        for (int size = 0; size < _sizes.Length; size++)
        {
            var update = new CountUpdate(count, weeks, _sizes[size]);
            for (int filter = size * _laws.Length; filter < (size + 1) * _laws.Length; filter++)
            {
                _latest[filter] = update.Apply(ref _states[filter]);
                best = Math.Max(best, _latest[filter]);
            }
        }
        foreach (ref double logLikelihood in _latest.AsSpan())
            logLikelihood = Math.Max(logLikelihood - best, WorstLogRatio);
    }
}

/// <param name="Level">The log of the expected count in a week.</param>
/// <param name="Growth">In a week.</param>
/// <param name="Size">Of the negative binomial noise about a row's expected count.</param>
internal readonly record struct FilteredTrend(Belief Level, Belief Growth, double Size);
