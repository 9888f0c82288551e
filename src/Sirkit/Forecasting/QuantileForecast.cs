using Sirkit.Ensembles;

namespace Sirkit.Forecasting;

/// <summary>The quantiles of one series' counts in the rows after an origin.</summary>
/// <param name="Label">The series'.</param>
/// <param name="Values">By row ahead and then by level, times the scale.</param>
/// <param name="Levels">How many each row has. The hubs' come first.</param>
/// <param name="Scale">What a rate was multiplied by, to be forecast as a count.</param>
internal sealed record QuantileForecast(string? Label, float[] Values, int Levels, double Scale)
{
    public int Horizon => Values.Length / Levels;

    /// <param name="ahead">0 for the row after the origin.</param>
    /// <param name="level">A place among the levels.</param>
    public double this[int ahead, int level] => Values[ahead * Levels + level] / Scale;

    public static QuantileForecast Transfer(Archive archive, QuantileForecast? forecast) =>
        new(
            archive.Optional(forecast?.Label, archive.Text),
            archive.List(forecast?.Values, value => (float)archive.Number(value)),
            (int)archive.Whole(forecast?.Levels),
            archive.Number(forecast?.Scale)
        );
}
