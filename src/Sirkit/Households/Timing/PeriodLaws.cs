using MathNet.Numerics;
using Sirkit.Numerics;

namespace Sirkit.Households.Timing;

internal sealed class NormalPeriod(double mean, double sd) : PeriodLaw(mean, sd)
{
    private readonly double _logPeak = -Math.Log(sd) - Constants.LogSqrt2Pi;

    public override double LogDensity(double length) => _logPeak - (length - Mean) * (length - Mean) / (2 * Sd * Sd);

    public override double DifferenceDensity(double gap) => Math.Exp(_logPeak - gap * gap / (4 * Sd * Sd)) / Constants.Sqrt2;

    protected override IEnumerable<double> PlaceKnots() => Enumerable.Range(-18, 37).Select(k => Mean + 2 * k * Sd);
}

internal sealed class LognormalPeriod : PeriodLaw
{
    private readonly double _logMedian;
    private readonly double _logSd;
    private readonly double _logFactor;

    public LognormalPeriod(double mean, double sd)
        : base(mean, sd)
    {
        _logSd = Math.Sqrt(LogMath.Log1P(sd * sd / (mean * mean)));
        _logMedian = Math.Log(mean) - _logSd * _logSd / 2;
        _logFactor = -Math.Log(_logSd) - Constants.LogSqrt2Pi;
    }

    public override double LogDensity(double length)
    {
        double log = Math.Log(length);
        double z = (log - _logMedian) / _logSd;
        return length > 0 ? _logFactor - log - z * z / 2 : double.NegativeInfinity;
    }

    protected override IEnumerable<double> PlaceKnots() =>
        Enumerable.Range(-12, 29).Select(k => Math.Exp(_logMedian + k * Math.Min(1.5 * _logSd, 1)));
}

internal sealed class GammaPeriod : PeriodLaw
{
    private readonly double _shape;
    private readonly double _scale;
    private readonly double _logMean;
    private readonly double _logFactor;

    public GammaPeriod(double mean, double sd)
        : base(mean, sd)
    {
        _shape = mean * mean / (sd * sd);
        _scale = sd * sd / mean;
        _logMean = Math.Log(mean);

        // log(k^k e^-k / Γ(k)), by Stirling's series where its terms would cancel.
        _logFactor =
            _shape < 100
                ? _shape * Math.Log(_shape) - _shape - SpecialFunctions.GammaLn(_shape)
                : Math.Log(_shape) / 2 - Constants.LogSqrt2Pi - (1 - 1 / (30 * _shape * _shape)) / (12 * _shape);
    }

    public override double LogDensity(double length)
    {
        if (length <= 0)
            return length == 0 && _shape == 1 ? -_logMean : double.NegativeInfinity;
        double ratio = length / Mean;
        double log = Math.Log(ratio);
        return _logFactor + _shape * (log - (ratio - 1)) - log - _logMean;
    }

    /// <summary>log E[exp(-rate Y); Y &gt; after].</summary>
    public double LogDiscountedTail(double rate, double after)
    {
        double beyond = after * (rate + 1 / _scale);
        return -_shape * LogMath.Log1P(rate * _scale)
            + (_shape == 1 || after == 0 ? -beyond : Math.Log(SpecialFunctions.GammaUpperRegularized(_shape, beyond)));
    }

    // Near zero the density behaves as a power, so the knots close in geometrically; above the mean it decays exponentially.
    protected override IEnumerable<double> PlaceKnots()
    {
        List<double> knots = [Mean];
        double least = _logFactor - (_shape > 20 ? 300 : 35);
        while (knots.Count < 150 && LogDensity(knots[^1]) + Math.Log(knots[^1]) > least)
            knots.Add(knots[^1] * Math.Exp(-Math.Min(1.1, 1.5 * Sd / Math.Sqrt(Mean * knots[^1]))));

        knots.Reverse();
        for (int above = 0; above < 40; above++)
            knots.Add(knots[^1] + Math.Min(2 * knots[^1], 2 * Sd * Math.Sqrt(knots[^1] / Mean)));
        return knots;
    }
}

/// <summary>A threshold, then an exponential wait. Its integrals are closed, with kinks where a gap meets the threshold.</summary>
internal sealed class ShiftedExponentialPeriod(double mean, double sd) : PeriodLaw(mean, sd)
{
    public double Threshold => Mean - Sd;

    public override double LogDensity(double length) =>
        length < Threshold ? double.NegativeInfinity : -(length - Threshold) / Sd - Math.Log(Sd);

    public override double DifferenceDensity(double gap) => Math.Exp(-Math.Abs(gap) / Sd) / (2 * Sd);

    public override double DelayedDensity(double gap, double beta, double exposure)
    {
        double wait = gap - Threshold;
        double latest = Math.Min(exposure, wait);
        if (latest <= 0)
            return 0;

        // The integrand is exponential in z, so the integral is its larger end times (1 - exp(-fall))/fall times the range.
        double first = -wait / Sd;
        double last = -beta * latest - (wait - latest) / Sd;
        double fall = Math.Abs(first - last);
        return beta / Sd * latest * Math.Exp(Math.Max(first, last)) * (fall == 0 ? 1 : -LogMath.ExpM1(-fall) / fall);
    }

    protected override IEnumerable<double> PlaceKnots() => Enumerable.Range(0, 30).Select(k => Threshold + 3 * k * Sd);
}
