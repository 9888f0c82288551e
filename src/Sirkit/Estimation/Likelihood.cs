using Sirkit.Numerics.Optimization;

namespace Sirkit.Estimation;

/// <summary>What the search may assume of a log-likelihood.</summary>
internal enum LikelihoodShape
{
    Smooth,

    /// <summary>Continuous, but its slope jumps: no derivatives are taken.</summary>
    Kinked,

    /// <summary>A sum of one term for each parameter, whose maximum is known and given as the first start.</summary>
    Solved,
}

/// <summary>A log-likelihood and the points to climb from, of which the first should be possible whatever the data.</summary>
internal sealed record Likelihood(IReadOnlyList<Parameter> Parameters, Objective Log, IReadOnlyList<double[]> Starts, LikelihoodShape Shape)
{
    /// <summary>The gradient and the information, where they come cheaper than differences would.</summary>
    public Scorer? Scorer { get; init; }

    /// <summary>How nearly a profile must meet its cut-off, in standard errors. A likelihood with a scorer is a costly one.</summary>
    public double Precision { get; init; } = 1e-6;

    public Box Bounds() => new([.. Parameters.Select(parameter => parameter.Lower)], [.. Parameters.Select(parameter => parameter.Upper)]);

    public Optimum Climb(ReadOnlySpan<double> start, Box box, double tolerance = Optimizer.Tolerance)
    {
        if (Scorer is not null)
            return Optimizer.Maximize(Log, Scorer, start, box, tolerance);
        if (Shape != LikelihoodShape.Solved)
            return Optimizer.Maximize(Log, start, box, Shape == LikelihoodShape.Smooth, tolerance);
        double[] point = box.Clamp(Starts[0]);
        return new Optimum(point, Log(point), Converged: true);
    }

    /// <summary>The highest of the maxima reached from the starts.</summary>
    public Optimum Maximize()
    {
        var box = Bounds();
        var best = Starts.Select(start => Climb(start, box)).MaxBy(optimum => optimum.Value + (optimum.Converged ? 1e-6 : 0))!;
        if (!double.IsFinite(best.Value))
        {
            throw new ComputationException(
                "The data have probability zero at every starting value, so the model cannot be fitted to them."
            );
        }

        return Shape == LikelihoodShape.Solved ? best : Optimizer.SettleOnBounds(Log, best, box);
    }
}
