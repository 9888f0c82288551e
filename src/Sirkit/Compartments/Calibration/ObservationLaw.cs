using MathNet.Numerics;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Calibration;

/// <summary>The derivatives of a log density with respect to a law's two arguments, and a positive curvature in each.</summary>
internal readonly record struct Scores(double First, double FirstBend, double Second = 0, double SecondBend = 0);

/// <summary>How an observation y scatters, given the one or two arguments that the model works out for it.</summary>
internal abstract class ObservationLaw
{
    /// <summary>A mean below this counts as this, so that a hopeless start still has a likelihood to climb from.</summary>
    public const double LeastMean = 1e-30;

    public virtual bool IsForCounts => false;

    /// <summary>What its arguments must be, to follow "needs".</summary>
    public abstract string Needs { get; }

    public static ObservationLaw Named(string name) =>
        name switch
        {
            "poisson" => new Poisson(),
            "negbin" => new NegativeBinomial(),
            "normal" => new Normal(),
            "lognormal" => new Lognormal(),
            "binomial" => new Binomial(),
            _ => new Squares(),
        };

    /// <summary>NaN where the arguments are not proper.</summary>
    public abstract double Log(double y, double a, double b);

    public abstract Scores Score(double y, double a, double b);

    /// <summary>The mean, or of the lognormal the median.</summary>
    public virtual double Centre(double a, double b) => a;

    /// <summary>Standardised, so that it has about variance 1 under the law.</summary>
    public abstract double Residual(double y, double a, double b);

    /// <summary>An observation at a normal score z, or for counts from the stream.</summary>
    public abstract double Draw(ref RandomStream random, double z, double a, double b);

    // The curvature at which a scoring step in log mean lands on the observation.
    private static double CountBend(double y, double mean) =>
        (y > 0 && Math.Abs(y - mean) > 1e-6 * mean ? (y - mean) / Math.Log(y / mean) : mean) / mean / mean;

    private static double Mean(double mean) =>
        mean > -1e-6 && mean < CountSampler.LargestPoissonMean ? Math.Max(mean, LeastMean) : double.NaN;

    /// <summary>Least squares: the arguments are the expected value and the weight, and the "log density" is -w r²/2.</summary>
    public sealed class Squares : ObservationLaw
    {
        public override string Needs => "a finite value and a weight of 0 or more";

        public override double Log(double y, double a, double b) => b >= 0 ? -0.5 * b * (y - a) * (y - a) : double.NaN;

        public override Scores Score(double y, double a, double b) =>
            new(b * (y - a), b, -0.5 * (y - a) * (y - a), b > 0 ? 0.25 * (y - a) * (y - a) / b : 0);

        public override double Residual(double y, double a, double b) => Math.Sqrt(b) * (y - a);

        public override double Draw(ref RandomStream random, double z, double a, double b) => b > 0 ? a + z / Math.Sqrt(b) : a;
    }

    private sealed class Poisson : ObservationLaw
    {
        public override bool IsForCounts => true;

        public override string Needs => "a mean of 0 or more";

        public override double Log(double y, double a, double b) => SaddlePoint.LogPoisson((long)y, Mean(a));

        public override Scores Score(double y, double a, double b) =>
            a > LeastMean ? new(y / a - 1, CountBend(y, a)) : new(y == 0 ? -1 : 0, 0);

        public override double Residual(double y, double a, double b) => (y - a) / Math.Sqrt(Mean(a));

        public override double Draw(ref RandomStream random, double z, double a, double b) => CountSampler.Poisson(ref random, Mean(a));
    }

    private sealed class NegativeBinomial : ObservationLaw
    {
        public override bool IsForCounts => true;

        public override string Needs => "a mean of 0 or more and a size above 0";

        // Γ(y + k)/Γ(k) is written through Stirling's errors for a large size, where the two logarithms would cancel.
        public override double Log(double y, double a, double b)
        {
            double mean = Mean(a);
            double rising =
                b < 1e4
                    ? SpecialFunctions.GammaLn(y + b) - SpecialFunctions.GammaLn(b) - y * Math.Log(b)
                    : (y + b - 0.5) * LogMath.Log1P(y / b) - y - y / (12 * b * (y + b));
            return b > 0 ? rising + y * Math.Log(mean) - SpecialFunctions.GammaLn(y + 1) - (y + b) * LogMath.Log1P(mean / b) : double.NaN;
        }

        public override Scores Score(double y, double a, double b)
        {
            double mean = Mean(a);
            double rising =
                b < 1e4 ? SpecialFunctions.DiGamma(y + b) - SpecialFunctions.DiGamma(b) : LogMath.Log1P(y / b) + y / (2 * b * (y + b));
            double size = rising - LogMath.Log1P(mean / b) + (mean - y) / (mean + b);
            double share = b / (b + mean);
            return new(
                a > LeastMean || y == 0 ? share * (y / mean - 1) : 0,
                a > LeastMean ? share * CountBend(y, a) : 0,
                size,
                0.5 * size * size + Math.Pow((1 - share) / (2 * b), 2)
            );
        }

        public override double Residual(double y, double a, double b) => (y - a) / Math.Sqrt(Mean(a) * (1 + Mean(a) / b));

        public override double Draw(ref RandomStream random, double z, double a, double b) =>
            CountSampler.Poisson(
                ref random,
                Math.Min(CountSampler.LargestPoissonMean, Mean(a) / b * Math.Exp(ContinuousSampler.LogGamma(ref random, b)))
            );
    }

    private sealed class Normal : ObservationLaw
    {
        public override string Needs => "a finite mean and a deviation above 0";

        public override double Log(double y, double a, double b) =>
            b > 0 ? -0.5 * Math.Pow((y - a) / b, 2) - Math.Log(b * Constants.Sqrt2Pi) : double.NaN;

        public override Scores Score(double y, double a, double b)
        {
            double z = (y - a) / b;
            return new(z / b, 1 / (b * b), (z * z - 1) / b, (1 + z * z) / (b * b));
        }

        public override double Residual(double y, double a, double b) => (y - a) / b;

        public override double Draw(ref RandomStream random, double z, double a, double b) => a + b * z;
    }

    private sealed class Lognormal : ObservationLaw
    {
        private static readonly Normal OfLog = new();

        public override string Needs => "a median of 0 or more and an sdlog above 0";

        public override double Log(double y, double a, double b) => OfLog.Log(Math.Log(y), Math.Log(Mean(a)), b) - Math.Log(y);

        public override Scores Score(double y, double a, double b)
        {
            var scores = OfLog.Score(Math.Log(y), Math.Log(Mean(a)), b);
            return a > LeastMean
                ? scores with
                {
                    First = scores.First / a,
                    FirstBend = scores.FirstBend / a / a,
                }
                : scores with
                {
                    First = 0,
                    FirstBend = 0,
                };
        }

        public override double Residual(double y, double a, double b) => Math.Log(y / Mean(a)) / b;

        public override double Draw(ref RandomStream random, double z, double a, double b) => Mean(a) * Math.Exp(b * z);
    }

    // The number of trials may come from the model, and so need not be whole.
    private sealed class Binomial : ObservationLaw
    {
        public override bool IsForCounts => true;

        public override string Needs => "a chance from 0 to 1 and no fewer trials than the count";

        public override double Log(double y, double a, double b) =>
            a >= y - 1e-6 && b is > -1e-9 and < 1 + 1e-9
                ? SpecialFunctions.GammaLn(a + 1)
                    - SpecialFunctions.GammaLn(y + 1)
                    - SpecialFunctions.GammaLn(a - y + 1)
                    + y * Math.Log(Chance(b))
                    + (a - y) * LogMath.Log1P(-Chance(b))
                : double.NaN;

        public override Scores Score(double y, double a, double b)
        {
            double p = Chance(b);
            return new(
                SpecialFunctions.DiGamma(a + 1) - SpecialFunctions.DiGamma(a - y + 1) + LogMath.Log1P(-p),
                1 / (a - y + 0.5) - 1 / (a + 0.5),
                (b > LeastMean ? y / p : 0) - (a - y) / (1 - p),
                b > LeastMean && a > 0 ? a * a * (CountBend(y, a * p) + CountBend(a - y, a * (1 - p))) : 0
            );
        }

        public override double Centre(double a, double b) => a * b;

        public override double Residual(double y, double a, double b) =>
            (y - a * b) / Math.Sqrt(Math.Max(LeastMean, a * Chance(b) * (1 - Chance(b))));

        // A fraction of a trial counts towards the mean, but no draw may be more than the law allows, or it could not be fitted.
        public override double Draw(ref RandomStream random, double z, double a, double b) =>
            Math.Min(
                Math.Floor(Math.Max(0, a) + 1e-6),
                CountSampler.Binomial(ref random, (long)(Math.Max(0, a) + random.NextUniform()), Math.Clamp(b, 0, 1))
            );

        private static double Chance(double chance) => Math.Clamp(chance, LeastMean, 1 - 1e-16);
    }
}
