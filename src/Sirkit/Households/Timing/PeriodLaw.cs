using Sirkit.Numerics;

namespace Sirkit.Households.Timing;

internal enum PeriodShape
{
    Normal,
    ShiftedExponential,
    Gamma,
    Lognormal,
    Exponential,
}

/// <summary>The distribution of a period, given by its mean and standard deviation. An instance keeps a buffer, so it serves one thread.</summary>
internal abstract class PeriodLaw(double mean, double sd)
{
    private readonly List<(double Place, double Weight)> _nodes = [];

    public double Mean => mean;

    public double Sd => sd;

    /// <summary>Points, rising, between which the density is easy to integrate, and outside which it is negligible.</summary>
    public double[] Knots => field ??= [.. PlaceKnots()];

    /// <summary>The exponential has no parameter for its deviation, and ignores <paramref name="sd"/>.</summary>
    public static PeriodLaw Of(PeriodShape shape, double mean, double sd) =>
        shape switch
        {
            PeriodShape.Normal => new NormalPeriod(mean, sd),
            PeriodShape.ShiftedExponential => new ShiftedExponentialPeriod(mean, sd),
            PeriodShape.Lognormal => new LognormalPeriod(mean, sd),
            _ => new GammaPeriod(mean, shape == PeriodShape.Exponential ? mean : sd),
        };

    public abstract double LogDensity(double length);

    /// <summary>The density of the difference between two independent periods.</summary>
    public virtual double DifferenceDensity(double gap)
    {
        double sum = 0;
        foreach (var (length, weight) in Nodes(Knots[0], Math.Min(Knots[^1], Mean + 12 * Sd), double.PositiveInfinity))
            sum += weight * Math.Exp(LogDensity(length) + LogDensity(length + gap));
        return sum;
    }

    /// <summary>∫ β exp(-βz) f(gap - z) dz over 0 &lt; z &lt; exposure: infection at z, and then this period.</summary>
    public virtual double DelayedDensity(double gap, double beta, double exposure)
    {
        double sum = 0;
        foreach (var (length, weight) in Nodes(Math.Max(Knots[0], gap - Math.Min(exposure, 60 / beta)), Math.Min(Knots[^1], gap), 6 / beta))
            sum += weight * Math.Exp(LogDensity(length) - beta * (gap - length));
        return beta * sum;
    }

    protected abstract IEnumerable<double> PlaceKnots();

    private List<(double Place, double Weight)> Nodes(double from, double to, double widest)
    {
        _nodes.Clear();
        GaussRule.AddNodes(_nodes, from, to, Knots, widest);
        return _nodes;
    }
}
