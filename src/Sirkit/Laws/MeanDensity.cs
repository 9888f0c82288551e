using System.Numerics;
using System.Runtime.CompilerServices;
using Sirkit.Numerics.Lanes;

namespace Sirkit.Laws;

/// <summary>
/// The log density of one value as a function of the mean m: Constant + Log × log m + Shifted × log(1 + m/Shift) + Linear × m
/// + Square × (m - Value)². That takes in the Poisson, negative binomial and normal laws.
/// </summary>
internal readonly record struct MeanDensity(double Value, double Constant)
{
    public double Log { get; init; }

    public double Shifted { get; init; }

    public double Shift { get; init; }

    public double Linear { get; init; }

    public double Square { get; init; }

    /// <summary>Adds it at each mean. Where a mean is not a proper one, the sum becomes minus infinity or no number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(Span<Vector<double>> sums, ReadOnlySpan<Vector<double>> means)
    {
        var impossible = LaneMath.All(double.NegativeInfinity);
        for (int k = 0; k < sums.Length; k++)
        {
            var mean = means[k];
            var miss = mean - LaneMath.All(Value);
            var log = LaneMath.All(Constant) + Linear * mean + Square * miss * miss;
            if (Square == 0)
            {
                if (Log != 0)
                    log += Log * LaneMath.Log(mean);
                if (Shifted != 0)
                    log += Shifted * LaneMath.Log1P(mean * (1 / Shift));
                log = Vector.ConditionalSelect(
                    Vector.GreaterThan<double>(mean, LaneMath.All(Value > 0 ? CountMath.LeastMean : -1e-6)),
                    log,
                    impossible
                );
            }
            sums[k] += log;
        }
    }
}
