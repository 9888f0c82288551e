namespace Sirkit.Laws;

internal sealed class BetaLaw : IPriorLaw
{
    public string Name => "beta";

    public IReadOnlyList<string> Arguments { get; } = ["a", "b"];

    public (double Lower, double Upper) Range => (0, 1);

    public double LogPrior(double x, double[] arguments) => (arguments[0] - 1) * Math.Log(x) + (arguments[1] - 1) * Math.Log(1 - x);
}
