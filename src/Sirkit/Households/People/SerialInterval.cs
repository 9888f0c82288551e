using MathNet.Numerics;
using Sirkit.Laws;

namespace Sirkit.Households.People;

/// <summary>The chances that a case falls ill 1, 2, ... days after the one who infected them.</summary>
/// <param name="Weights">From a lag of 0, which has none.</param>
internal sealed record SerialInterval(double[] Weights)
{
    public const int MostDays = 1000;

    private const double Negligible = 1e-14;

    /// <summary>The mean and deviation of the gamma law that it was made from, if it was.</summary>
    public (double Mean, double Sd)? Gamma { get; private init; }

    public double this[int lag] => lag < Weights.Length ? Weights[lag] : 0;

    /// <summary>Day k has the chance F(k) - F(k - 1).</summary>
    public static SerialInterval OfGamma(double mean, double sd, int days = MostDays)
    {
        double shape = mean * mean / (sd * sd);
        return new(Differences(day => SpecialFunctions.GammaUpperRegularized(shape, day * shape / mean), days)) { Gamma = (mean, sd) };
    }

    public static SerialInterval Of(IStayLaw law, double[] arguments)
    {
        if (law.IsDaily)
            return new([0, .. arguments]);
        if (law is GammaLaw)
            return OfGamma(arguments[0], arguments[0] / Math.Sqrt(arguments[1]));

        // The chance of lasting beyond a time is the slope of the mean excess over it.
        const double step = 1e-6;
        return new(Differences(day => (law.Excess(day, arguments) - law.Excess(day + step, arguments)) / step, MostDays));
    }

    private static double[] Differences(Func<int, double> chanceBeyond, int days)
    {
        List<double> weights = [0];
        double beyond = 1;
        while (weights.Count <= days && beyond > Negligible)
        {
            double next = Math.Clamp(chanceBeyond(weights.Count), 0, beyond);
            weights.Add(beyond - next);
            beyond = next;
        }
        return [.. weights];
    }
}
