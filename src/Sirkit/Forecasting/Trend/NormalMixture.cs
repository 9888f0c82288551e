namespace Sirkit.Forecasting.Trend;

/// <summary>What is known of a number, as a normal distribution.</summary>
internal readonly record struct Belief(double Mean, double Variance)
{
    public static Belief Unknown { get; } = new(double.NaN, double.NaN);

    public double Sd => Math.Sqrt(Variance);
}

/// <summary>Adds up weighted normal distributions to the one that has their mixture's mean and variance.</summary>
internal struct NormalMixture
{
    private double _weight;
    private double _sum;
    private double _sumOfSquares;

    public readonly Belief Belief
    {
        get
        {
            double mean = _sum / _weight;
            return new(mean, Math.Max(0, _sumOfSquares / _weight - mean * mean));
        }
    }

    public void Add(double weight, double mean, double variance)
    {
        _weight += weight;
        _sum += weight * mean;
        _sumOfSquares += weight * (mean * mean + variance);
    }
}
