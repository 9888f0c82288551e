namespace Sirkit.Forecasting;

/// <summary>A median and a band at one time. What is not known is NaN.</summary>
public sealed class BandPoint
{
    internal BandPoint(RowClock clock, int row, MedianBand band)
    {
        Time = clock.IsDated ? clock.TimeOf(row) - clock.TimeOf(0) : clock.TimeOf(row);
        Date = clock.DateOf(row);
        Median = band.Median;
        Band = (band.Lower, band.Upper);
    }

    /// <summary>As the file has it, or for dates, the days since the first.</summary>
    public double Time { get; }

    /// <summary>The last day of its period; null if the file has no dates.</summary>
    public DateOnly? Date { get; }

    /// <summary>As likely to be too high as too low.</summary>
    public double Median { get; }

    /// <summary>At the request's level.</summary>
    public (double Lower, double Upper) Band { get; }
}

internal readonly record struct MedianBand(double Median, double Lower, double Upper)
{
    public static MedianBand Unknown { get; } = new(double.NaN, double.NaN, double.NaN);

    /// <param name="belief">A normal distribution.</param>
    /// <param name="deviations">How far the band reaches each way.</param>
    public static MedianBand Of(Trend.Belief belief, double deviations) =>
        new(belief.Mean, belief.Mean - deviations * belief.Sd, belief.Mean + deviations * belief.Sd);

    /// <summary>Through a function that rises.</summary>
    public MedianBand Mapped(Func<double, double> map) => new(map(Median), map(Lower), map(Upper));
}
