namespace Sirkit.Estimation;

/// <summary>A maximum-likelihood estimate with its profile-likelihood interval; or from MCMC, a posterior mean, deviation and quantiles.</summary>
public sealed class Estimate
{
    internal Estimate(double? value, double? standardError, double lower, double upper, double level, bool isOnBoundary)
    {
        Value = value;
        StandardError = standardError;
        Lower = lower;
        Upper = upper;
        Level = level;
        IsOnBoundary = isOnBoundary;
    }

    /// <summary>The estimate, which may be infinite; null when a whole range of values fits the data equally well.</summary>
    public double? Value { get; }

    /// <summary>From the observed information, or else from the interval's width. Null where it would mislead: on a boundary, for what the data leave open, or where the interval is lopsided and there is no curvature to go by.</summary>
    public double? StandardError { get; }

    /// <summary>The interval's lower end: the least possible value, perhaps minus infinity, when the data rule out none below.</summary>
    public double Lower { get; }

    /// <summary>The interval's upper end: the greatest possible value, perhaps infinity, when the data rule out none above.</summary>
    public double Upper { get; }

    /// <summary>The interval's confidence level, such as 0.95.</summary>
    public double Level { get; }

    /// <summary>Whether the estimate is at an end of the parameter's range, which makes the interval one-sided.</summary>
    public bool IsOnBoundary { get; }

    /// <summary>The interval in words: "0.106 to 0.127".</summary>
    internal string Interval => $"{Format(Lower)} to {Format(Upper)}";

    /// <summary>For example "0.116 (95% CI 0.106 to 0.127)", in every locale.</summary>
    public override string ToString() => $"{(Value is { } value ? Format(value) : "not estimable")} ({Prose.Level(Level)} CI {Interval})";

    /// <summary>A number with three digits, or with enough to tell the interval's ends apart.</summary>
    internal string Format(double number)
    {
        double width = Upper - Lower;
        bool isNarrow = width > 1e-11 && width < 0.01 * Math.Min(Math.Abs(Lower), Math.Abs(Upper));
        if (!isNarrow || number == 1)
            return Prose.Probability(number);
        return Prose.Fixed(number, Math.Max(0, 1 - (int)Math.Floor(Math.Log10(width))));
    }

    /// <summary>The estimate of a monotone function of the parameter, with its standard error by the delta method.</summary>
    internal Estimate Map(Func<double, double> function)
    {
        double? error = null;
        if (Value is { } value && StandardError is { } standardError)
        {
            double step = 1e-4 * Math.Min(standardError, Math.Min(value - Lower, Upper - value));
            double slope = (function(value + step) - function(value - step)) / (2 * step);
            error = double.IsFinite(slope) ? Math.Abs(slope) * standardError : null;
        }
        double first = function(Lower);
        double second = function(Upper);
        return new Estimate(
            Value is { } at ? function(at) : null,
            error,
            Math.Min(first, second),
            Math.Max(first, second),
            Level,
            IsOnBoundary
        );
    }
}
