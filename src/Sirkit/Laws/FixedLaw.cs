using Sirkit.Numerics;

namespace Sirkit.Laws;

/// <summary>One value, for certain.</summary>
internal sealed class FixedLaw : IStayLaw, IDegreeLaw
{
    public string Name => "fixed";

    IReadOnlyList<string> IStayLaw.Arguments { get; } = ["d"];

    IReadOnlyList<string> IDegreeLaw.Arguments { get; } = ["k"];

    public string Example => "fixed(5)";

    public string Condition => $"where k is a whole number from 0 to {Prose.Count(DegreeTable.HighestDegree)}";

    public StayForm Form(double[] arguments) => new([], [new Delay(1, arguments[0])]);

    public double Draw(ref RandomStream random, double[] arguments) => arguments[0];

    public double Excess(double time, double[] arguments) => Math.Max(0, arguments[0] - time);

    public double DiscountOdds(double r, double[] arguments) => LogMath.ExpM1(r * arguments[0]);

    public double[]? Weights(double[] arguments)
    {
        double degree = arguments[0];
        if (degree is not (>= 0 and <= DegreeTable.HighestDegree) || !double.IsInteger(degree))
            return null;
        var weights = new double[(int)degree + 1];
        weights[^1] = 1;
        return weights;
    }
}
