namespace Sirkit.Estimation;

/// <summary>
/// A coordinate of a likelihood. The search runs between finite bounds on whatever scale suits it; <paramref name="Report"/> is the
/// monotone map from there to the scale that users see, and may send a bound to infinity.
/// </summary>
internal sealed record Parameter(string Name, double Lower, double Upper, Func<double, double> Report)
{
    /// <summary>Whether the parameter is a coefficient, whose likelihood can go on rising for ever and is then flat to rounding.</summary>
    public bool CanRunOff { get; private init; }

    /// <summary>Whether the bounds are the user's choice. Otherwise they are the ends of what the parameter can be, such as 0 and 1.</summary>
    public bool HasChosenBounds { get; init; }

    /// <summary>Turns a uniform number into a place to start a search from.</summary>
    public Func<double, double> Scatter
    {
        get => field ?? (share => Lower + share * (Upper - Lower));
        init;
    }

    public static Parameter Probability(string name) => new(name, 0, 1, value => value);

    /// <summary>A real number, searched up to a size that stands for infinity.</summary>
    public static Parameter Real(string name, double largest, double unit = 1) =>
        new(name, -largest, largest, value => Math.Abs(value) >= largest ? value * double.PositiveInfinity : value * unit)
        {
            CanRunOff = true,
        };

    /// <summary>A positive number, searched by its logarithm between sizes that stand for zero and infinity.</summary>
    public static Parameter Positive(string name, double least, double largest)
    {
        double lower = Math.Log(least);
        double upper = Math.Log(largest);
        double FromLog(double log)
        {
            if (log <= lower)
                return 0;
            return log >= upper ? double.PositiveInfinity : Math.Exp(log);
        }
        return new(name, lower, upper, FromLog);
    }

    public bool IsOnBound(double place) => place <= Lower || place >= Upper;
}
