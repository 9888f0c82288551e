using MathNet.Numerics;
using Sirkit.Numerics;

namespace Sirkit.Laws;

internal sealed class GammaLaw : IStayLaw, IPriorLaw
{
    public string Name => "gamma";

    public IReadOnlyList<string> Arguments { get; } = ["mean", "shape"];

    public string Example => "gamma(mean = 5, shape = 3)";

    public double? Stages(double[] arguments) => double.IsInteger(arguments[1]) ? arguments[1] : null;

    public StayForm Form(double[] arguments) => GammaStages.Of(arguments[0], arguments[1]);

    public double Draw(ref RandomStream random, double[] arguments)
    {
        double shape = arguments[1];
        return arguments[0] / shape * Math.Exp(ContinuousSampler.LogGamma(ref random, shape));
    }

    public double Excess(double time, double[] arguments)
    {
        double mean = arguments[0];
        double shape = arguments[1];
        double scaled = time * shape / mean;
        return mean * SpecialFunctions.GammaUpperRegularized(shape + 1, scaled)
            - time * SpecialFunctions.GammaUpperRegularized(shape, scaled);
    }

    public double DiscountOdds(double r, double[] arguments)
    {
        double mean = arguments[0];
        double shape = arguments[1];
        return r * mean <= -shape ? -1 : LogMath.ExpM1(shape * LogMath.Log1P(r * mean / shape));
    }

    public double LogPrior(double x, double[] arguments)
    {
        double mean = arguments[0];
        double shape = arguments[1];
        return (shape - 1) * Math.Log(x) - x * shape / mean;
    }
}
