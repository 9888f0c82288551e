namespace Sirkit.Forecasting.Trend;

/// <summary>Updates a trend by one negative binomial count, with Laplace's approximation.</summary>
internal readonly struct CountUpdate
{
    private const int MostSteps = 8;
    private const double Tolerance = 0.02;

    private readonly double _count;
    private readonly double _weeks;
    private readonly double _size;
    private readonly double _ownLevel;
    private readonly double _constant;

    /// <param name="count">What was reported.</param>
    /// <param name="weeks">The time that it stands for.</param>
    /// <param name="size">The law's: the smaller, the noisier.</param>
    public CountUpdate(double count, double weeks, double size)
    {
        _count = count;
        _weeks = weeks;
        _size = size;
        _ownLevel = Math.Log((count + 0.5) / weeks);
        _constant = LogGamma(count + size) - LogGamma(size) + size * Math.Log(size) + count * Math.Log(weeks);
    }

    /// <summary>Gives the count's log-likelihood, but for a term of the count alone.</summary>
    public double Apply(ref TrendState state)
    {
        double precision = 1 / state.LevelVariance;
        double level = FirstGuess(state);
        double mean = _weeks * Math.Exp(level);
        for (int step = 0; step < MostSteps; step++)
        {
            double slope = _size * (_count - mean) / (_size + mean) - (level - state.Level) * precision;
            double change = Math.Clamp(slope / (Curvature(mean) + precision), -1, 1);
            level += change;
            mean *= Math.Exp(change);
            if (Math.Abs(change) < Tolerance)
                break;
        }

        double ofCount = _constant + _count * level - (_count + _size) * Math.Log(_size + mean);
        double ofLevel = (level - state.Level) * (level - state.Level) * precision + Math.Log(1 + Curvature(mean) / precision);
        state = state.Updated(level, information: _size * mean / (_size + mean));
        return ofCount - ofLevel / 2;
    }

    private static double LogGamma(double value) => MathNet.Numerics.SpecialFunctions.GammaLn(value);

    private double FirstGuess(TrendState state)
    {
        if (_count == 0)
            return state.Level;
        double noise = 1 / (_count + 0.5) + 1 / _size;
        return state.Level + state.LevelVariance / (state.LevelVariance + noise) * (_ownLevel - state.Level);
    }

    private double Curvature(double mean) => (_count + _size) * _size * mean / ((_size + mean) * (_size + mean));
}
