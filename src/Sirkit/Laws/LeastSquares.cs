using Sirkit.Numerics;

namespace Sirkit.Laws;

/// <summary>Least squares in the place of a law. Its "log density" is -w r²/2, for the weight w and the residual r.</summary>
internal sealed class LeastSquares : IObservationLaw
{
    public static LeastSquares Instance { get; } = new();

    public string Name => "squares";

    public bool HasOwnSyntax => true;

    public IReadOnlyList<string> Arguments { get; } = ["expected", "weight"];

    public SampleSpace SampleSpace => SampleSpace.Real;

    public string Needs => "a finite value and a weight of 0 or more";

    public static double Weight(ReadOnlySpan<double> arguments) => arguments[1];

    public double LogDensity(double y, ReadOnlySpan<double> arguments)
    {
        double error = y - arguments[0];
        double weight = Weight(arguments);
        return weight >= 0 ? -0.5 * weight * error * error : double.NaN;
    }

    public void Score(double y, ReadOnlySpan<double> arguments, Span<ArgumentScore> scores)
    {
        double error = y - arguments[0];
        double weight = Weight(arguments);
        scores[0] = new(weight * error, weight);
        scores[1] = new(-0.5 * error * error, weight > 0 ? 0.25 * error * error / weight : 0);
    }

    public double Variance(ReadOnlySpan<double> arguments) => 1 / Weight(arguments);

    public double Residual(double y, ReadOnlySpan<double> arguments) => Math.Sqrt(Weight(arguments)) * (y - arguments[0]);

    public double Draw(ref RandomStream random, double z, ReadOnlySpan<double> arguments) =>
        Weight(arguments) > 0 ? arguments[0] + z / Math.Sqrt(Weight(arguments)) : arguments[0];
}
