namespace Sirkit.Laws;

/// <summary>Degrees k from 1, in proportion to k^-exponent exp(-k/cutoff).</summary>
internal sealed class PowerLaw : IDegreeLaw
{
    public string Name => "powerlaw";

    public IReadOnlyList<string> Arguments { get; } = ["exponent", "cutoff"];

    public double[]? Weights(double[] arguments)
    {
        double exponent = arguments[0];
        double cutoff = arguments[1];
        double LogWeight(int degree) => degree == 0 ? double.NegativeInfinity : -exponent * Math.Log(degree) - (degree - 1) / cutoff;
        return exponent >= 0 && cutoff > 0 ? DegreeTable.Of(bulk: 3, LogWeight) : null;
    }
}
