namespace Sirkit.Forecasting.Trend;

/// <summary>The instantaneous reproduction number of a trend: its incidence over the sum of earlier incidence, weighted by the generation time.</summary>
internal sealed class Renewal(GenerationTime generation, int daysInRow)
{
    // Until this share of the infectors can be in the data, R would be too high.
    private const double SeenShare = 0.95;

    /// <summary>The first row that has an R, counted from the first with a count.</summary>
    public int FirstRow { get; } = Math.Max(1, (generation.DaysFor(SeenShare) + daysInRow - 1) / daysInRow);

    /// <summary>The log of R, with its variance by the delta method. Between weekly rows, incidence changes exponentially.</summary>
    public Belief LogAt(SmoothedTrend trend, int row)
    {
        int days = Math.Min(generation.Weights.Length - 1, row * daysInRow);
        Span<double> coefficients = stackalloc double[(days + daysInRow - 1) / daysInRow + 1];
        double level = trend[row].Level;
        double pressure = 0;
        double seen = 0;
        for (int day = 0; day <= days; day++)
        {
            int later = day / daysInRow;
            int earlier = (day + daysInRow - 1) / daysInRow;
            double part = (double)(day % daysInRow) / daysInRow;
            double then = double.Lerp(trend[row - later].Level, trend[row - earlier].Level, part);
            double term = generation.Weights[day] * Math.Exp(then - level);
            coefficients[later] -= term * (1 - part);
            coefficients[earlier] -= term * part;
            pressure += term;
            seen += generation.Weights[day];
        }

        foreach (ref double coefficient in coefficients)
            coefficient /= pressure;
        coefficients[0] += 1;
        return new(Math.Log(seen / pressure), trend.VarianceOf(row, coefficients));
    }
}
