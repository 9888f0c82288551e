namespace Sirkit.Laws;

internal sealed class GeometricLaw : IDegreeLaw
{
    public string Name => "geometric";

    public IReadOnlyList<string> Arguments { get; } = ["mean"];

    public double[]? Weights(double[] arguments) => NegativeBinomialLaw.DegreeWeights(mean: arguments[0], size: 1);
}
