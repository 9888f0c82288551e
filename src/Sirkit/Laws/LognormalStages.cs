using System.Numerics;

namespace Sirkit.Laws;

/// <summary>
/// A lognormal stay, as one row of stages in which each is longer than the last by the factor 1/q. The time taken to finish any of them is
/// then its mean times one and the same random factor Z. So the logarithm of the stay is that of Z plus that of the mean at which a person
/// leaves, and the chances of leaving follow from dividing the normal law's characteristic function by that of log Z.
/// </summary>
internal static class LognormalStages
{
    private const int Frequencies = 60;

    public static StayForm Of(double mean, double sdLog)
    {
        if (sdLog < StayForm.NarrowestInStages)
            return StayForm.Narrow(mean, mean * Math.Sqrt(Numerics.LogMath.ExpM1(sdLog * sdLog)));

        // Z has the variance of so many equal stages, and they stand in for all the short ones before the first exit.
        int opening = Math.Max(3, (int)Math.Ceiling(1.3 / (sdLog * sdLog) + 2 / sdLog));
        double q = (opening - 1.0) / (opening + 1);
        double spacing = -Math.Log(q);
        int exits = (int)Math.Ceiling((8.5 + sdLog) * sdLog / spacing) + 1;
        double[] logMeans = [.. Enumerable.Range(0, exits).Select(exit => -3.5 * sdLog + exit * spacing)];
        double[] weights = Weights(logMeans, sdLog, q);

        double scale = mean / weights.Zip(logMeans, (weight, logMean) => weight * Math.Exp(logMean)).Sum();
        double[] means = [.. logMeans.Select(logMean => scale * Math.Exp(logMean))];
        double[] rates = [.. Enumerable.Repeat(opening / means[0], opening), .. means.Skip(1).Select(each => 1 / ((1 - q) * each))];
        return new([new StageRow(1, rates, [.. new double[opening - 1], .. Hazards(weights)])], []);
    }

    private static double[] Weights(double[] logMeans, double sdLog, double q)
    {
        double[] weights = [.. logMeans.Select(_ => 0.5)];
        for (int each = 1; each <= Frequencies; each++)
        {
            double frequency = each * 0.25 / sdLog;
            var logQuotient = -Math.Pow(sdLog * frequency, 2) / 2 - LogCharacteristic(frequency, q);
            for (int exit = 0; exit < weights.Length; exit++)
                weights[exit] += Math.Exp(logQuotient.Real) * Math.Cos(logQuotient.Imaginary - frequency * logMeans[exit]);
        }
        double total = weights.Sum(weight => Math.Max(0, weight));
        return [.. weights.Select(weight => Math.Max(0, weight) / total)];
    }

    // log E Z^s at s = iω, where E Z^s = Γ(1 + s) (1 - q)^s Π (1 - q^(j + s))/(1 - q^j).
    private static Complex LogCharacteristic(double frequency, double q)
    {
        var power = new Complex(0, frequency);
        var turn = Complex.Exp(power * Math.Log(q));
        var log = LogGamma(1 + power) + power * Math.Log(1 - q);
        var product = Complex.One;
        for (double term = q; term > 1e-12; term *= q)
        {
            product *= (1 - term * turn) / (1 - term);
            if (Math.Abs(product.Real) < 1e100)
                continue;
            log += Complex.Log(product);
            product = Complex.One;
        }
        return log + Complex.Log(product);
    }

    // Stirling's series, ten steps further out. Math.NET's gamma function is only for real numbers.
    private static Complex LogGamma(Complex z)
    {
        var product = Complex.One;
        for (int step = 0; step < 10; step++)
            product *= z + step;
        var far = z + 10;
        var series = 1 / (12 * far) - 1 / (360 * far * far * far);
        return (far - 0.5) * Complex.Log(far) - far + Math.Log(Math.Tau) / 2 + series - Complex.Log(product);
    }

    private static double[] Hazards(double[] weights)
    {
        var hazards = new double[weights.Length];
        double remaining = 0;
        for (int exit = weights.Length - 1; exit >= 0; exit--)
        {
            remaining += weights[exit];
            hazards[exit] = remaining > 0 ? weights[exit] / remaining : 1;
        }
        return hazards;
    }
}
