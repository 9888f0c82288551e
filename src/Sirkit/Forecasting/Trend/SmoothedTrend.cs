namespace Sirkit.Forecasting.Trend;

/// <summary>One filter's trend at each row given all the rows, by the smoother of Rauch, Tung and Striebel.</summary>
internal sealed class SmoothedTrend
{
    private readonly TrendState[] _states;
    private readonly Step[] _steps;

    public SmoothedTrend(TrendLaw law, TrendState[] filtered)
    {
        _states = [.. filtered];
        _steps = new Step[filtered.Length];
        for (int row = filtered.Length - 2; row >= 0; row--)
        {
            _steps[row] = StepBack(law, filtered[row]);
            _states[row] = _steps[row].From(_states[row + 1]);
        }
    }

    public TrendState this[int row] => _states[row];

    /// <summary>The variance of a sum of levels, which are strongly correlated.</summary>
    /// <param name="row">The last.</param>
    /// <param name="coefficients">Of that row's level and of those before it, going back.</param>
    public double VarianceOf(int row, ReadOnlySpan<double> coefficients)
    {
        double variance = 0;
        Pair carried = default;
        for (int back = coefficients.Length - 1; back > 0; back--)
        {
            var step = _steps[row - back];
            carried = carried with { Level = carried.Level + coefficients[back] };
            variance += carried.VarianceUnder(step.Rest);
            carried = new(
                carried.Level * step.OfLevel.Level + carried.Growth * step.OfGrowth.Level,
                carried.Level * step.OfLevel.Growth + carried.Growth * step.OfGrowth.Growth
            );
        }
        carried = carried with { Level = carried.Level + coefficients[0] };
        return variance + carried.VarianceUnder(_states[row]);
    }

    // The regression of a row's state on the next one's.
    private static Step StepBack(TrendLaw law, TrendState now)
    {
        var next = law.Next(now);
        Pair WithNext(double withLevel, double withGrowth) =>
            new(withLevel + law.Weeks * law.Persistence * withGrowth, law.Persistence * withGrowth);
        var level = WithNext(now.LevelVariance, now.Covariance);
        var growth = WithNext(now.Covariance, now.GrowthVariance);
        var ofLevel = level.Over(next);
        var ofGrowth = growth.Over(next);
        var rest = new TrendState(
            now.Level - ofLevel.MeanUnder(next),
            now.Growth - ofGrowth.MeanUnder(next),
            now.LevelVariance - ofLevel.Dot(level),
            now.Covariance - ofLevel.Dot(growth),
            now.GrowthVariance - ofGrowth.Dot(growth)
        );
        return new(ofLevel, ofGrowth, rest);
    }

    // A row's state is a linear function of the next one's, plus an independent rest.
    private readonly record struct Step(Pair OfLevel, Pair OfGrowth, TrendState Rest)
    {
        public TrendState From(TrendState next) =>
            new(
                Rest.Level + OfLevel.MeanUnder(next),
                Rest.Growth + OfGrowth.MeanUnder(next),
                Rest.LevelVariance + OfLevel.VarianceUnder(next),
                Rest.Covariance + OfLevel.Dot(OfGrowth.Times(next)),
                Rest.GrowthVariance + OfGrowth.VarianceUnder(next)
            );
    }

    // Coefficients of the level and the growth.
    private readonly record struct Pair(double Level, double Growth)
    {
        public double Dot(Pair other) => Level * other.Level + Growth * other.Growth;

        public double MeanUnder(TrendState state) => Level * state.Level + Growth * state.Growth;

        public double VarianceUnder(TrendState state) => Dot(Times(state));

        /// <summary>Times a state's covariance matrix.</summary>
        public Pair Times(TrendState state) =>
            new(Level * state.LevelVariance + Growth * state.Covariance, Level * state.Covariance + Growth * state.GrowthVariance);

        /// <summary>Times its inverse.</summary>
        public Pair Over(TrendState state)
        {
            double determinant = state.LevelVariance * state.GrowthVariance - state.Covariance * state.Covariance;
            return new(
                (Level * state.GrowthVariance - Growth * state.Covariance) / determinant,
                (Growth * state.LevelVariance - Level * state.Covariance) / determinant
            );
        }
    }
}
