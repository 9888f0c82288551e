using MathNet.Numerics;

namespace Sirkit.Numerics;

/// <summary>Arithmetic on logarithms of probabilities. Negative infinity stands for zero throughout.</summary>
internal static class LogMath
{
    // exp(-40) is below half a unit in the last place of 1.
    private const double Negligible = -40;

    private static readonly double[] LogFactorials = TabulateLogFactorials(1025);

    /// <summary>log(1 + x), accurate for tiny x. The runtime's <c>double.LogP1</c> is not.</summary>
    public static double Log1P(double x)
    {
        double sum = 1 + x;
        return sum == 1 || double.IsPositiveInfinity(x) ? x : Math.Log(sum) * (x / (sum - 1));
    }

    /// <summary>exp(x) - 1, accurate for tiny x.</summary>
    public static double ExpM1(double x)
    {
        double power = Math.Exp(x);
        if (Math.Abs(x) > 0.5)
            return power - 1;
        return power == 1 ? x : (power - 1) * (x / Math.Log(power));
    }

    /// <summary>log(1 - exp(x)) for x ≤ 0.</summary>
    public static double Complement(double x) => x > -0.6931471805599453 ? Math.Log(-ExpM1(x)) : Log1P(-Math.Exp(x));

    /// <summary>The logarithm of a power, with 0^0 = 1.</summary>
    public static double Power(double logBase, double exponent) => exponent == 0 ? 0 : exponent * logBase;

    /// <summary>log(exp(x) + exp(y)).</summary>
    public static double Add(double x, double y)
    {
        (double high, double low) = x > y ? (x, y) : (y, x);
        return low - high > Negligible ? high + Math.Log(1 + Math.Exp(low - high)) : high;
    }

    /// <summary>log Σ exp(term).</summary>
    public static double Sum(ReadOnlySpan<double> terms)
    {
        double high = double.NegativeInfinity;
        foreach (double term in terms)
            high = term > high ? term : high;
        if (terms.Length == 1 || double.IsInfinity(high))
            return high;
        double sum = 0;
        foreach (double term in terms)
            sum += term - high > Negligible ? Math.Exp(term - high) : 0;
        return high + Math.Log(sum);
    }

    public static double Factorial(int n) => n < LogFactorials.Length ? LogFactorials[n] : SpecialFunctions.GammaLn(n + 1.0);

    public static double Choose(int n, int k) => k == 0 || k == n ? 0 : Factorial(n) - Factorial(k) - Factorial(n - k);

    /// <summary>The binomial probability of k in n, from the logarithms of the chances of success and of failure.</summary>
    public static double Binomial(int k, int n, double logSuccess, double logFailure) =>
        Choose(n, k) + Power(logSuccess, k) + Power(logFailure, n - k);

    private static double[] TabulateLogFactorials(int count)
    {
        var table = new double[count];
        double lost = 0;
        for (int n = 2; n < count; n++)
        {
            double term = Math.Log(n) - lost;
            table[n] = table[n - 1] + term;
            lost = table[n] - table[n - 1] - term;
        }
        return table;
    }
}
