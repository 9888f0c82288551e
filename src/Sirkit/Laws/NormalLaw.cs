using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Sirkit.Numerics;

namespace Sirkit.Laws;

internal sealed class NormalLaw : IObservationLaw, IPriorLaw
{
    public string Name => "normal";

    public IReadOnlyList<string> Arguments { get; } = ["mean", "sd"];

    public SampleSpace SampleSpace => SampleSpace.Real;

    public string Needs => "a finite mean and a deviation above 0";

    public (double Lower, double Upper) Range => (double.NegativeInfinity, double.PositiveInfinity);

    public string Requirement => "mean must be finite, and its sd above 0";

    public double LogDensity(double y, ReadOnlySpan<double> arguments)
    {
        double sd = arguments[1];
        return sd > 0 ? -0.5 * Math.Pow(Residual(y, arguments), 2) - Math.Log(sd * Constants.Sqrt2Pi) : double.NaN;
    }

    public MeanDensity? OfMeans(double y, ReadOnlySpan<double> arguments)
    {
        double sd = arguments[1];
        return sd is > 0 and < 1e100 ? new MeanDensity(y, -Math.Log(sd * Constants.Sqrt2Pi)) { Square = -0.5 / (sd * sd) } : null;
    }

    public void Score(double y, ReadOnlySpan<double> arguments, Span<ArgumentScore> scores)
    {
        double sd = arguments[1];
        double z = Residual(y, arguments);
        scores[0] = new(z / sd, 1 / (sd * sd));
        scores[1] = new((z * z - 1) / sd, (1 + z * z) / (sd * sd));
    }

    public double Variance(ReadOnlySpan<double> arguments) => arguments[1] * arguments[1];

    public double Residual(double y, ReadOnlySpan<double> arguments) => (y - arguments[0]) / arguments[1];

    public double Draw(ref RandomStream random, double z, ReadOnlySpan<double> arguments) => arguments[0] + arguments[1] * z;

    public bool Allows(double[] arguments) => Array.TrueForAll(arguments, double.IsFinite) && arguments[1] > 0;

    public double LogPrior(double x, double[] arguments) => Normal.PDFLn(arguments[0], arguments[1], x);
}
