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

/// <summary>
/// A log-likelihood: a value, and perhaps a gradient or a Monte Carlo error. The search, <see cref="LikelihoodSurface"/> and
/// <see cref="Posterior"/> know a model through this alone. It may keep buffers, so each thread is given its own.
/// </summary>
/// <param name="Parameters">The coordinates of a point.</param>
/// <param name="Log">Minus infinity where the data are impossible.</param>
/// <param name="Starts">The points to climb from, of which the first should be possible whatever the data.</param>
/// <param name="Shape">What the search may assume.</param>
internal sealed record Likelihood(IReadOnlyList<Parameter> Parameters, Objective Log, IReadOnlyList<double[]> Starts, LikelihoodShape Shape)
{
    /// <summary>The gradient and the information, where they come cheaper than differences would.</summary>
    public Scorer? Scorer { get; init; }

    /// <summary>The standard deviation of <see cref="Log"/> near the maximum, if it is the log of an unbiased estimate; 0 if it is exact.</summary>
    public double MonteCarloError { get; init; }

    /// <summary>With a Monte Carlo error: <see cref="Log"/>, but with impossible points ranked by how near they come.</summary>
    public Objective? Ranking { get; init; }

    /// <summary>How closely it is worth profiling.</summary>
    public Accuracy Accuracy { get; init; } = Accuracy.Full;

    /// <summary>Whether differences over a short step tell its slope and curvature.</summary>
    public bool IsDifferentiable => Shape != LikelihoodShape.Kinked && MonteCarloError == 0;

    public Box Bounds() => new([.. Parameters.Select(parameter => parameter.Lower)], [.. Parameters.Select(parameter => parameter.Upper)]);

    /// <summary>The one front to the searches: climbs to a local maximum by the best method that the likelihood allows.</summary>
    public Optimum Climb(ReadOnlySpan<double> start, Box box, double tolerance = Optimizer.Tolerance)
    {
        if (Scorer is not null)
            return Optimizer.Maximize(Log, Scorer, start, box, tolerance);
        if (MonteCarloError > 0)
            return Optimizer.MaximizeNoisy(Ranking ?? Log, start, box, MonteCarloError);
        if (Shape != LikelihoodShape.Solved)
            return Optimizer.Maximize(Log, start, box, IsDifferentiable, tolerance);
        double[] point = box.Clamp(Starts[0]);
        return new Optimum(point, Log(point), Converged: true);
    }

    /// <summary>The gradient and the information, from the scorer or else from differences just inside the bounds. False if it cannot.</summary>
    public bool Score(double[] point, double[] gradient, double[] information)
    {
        if (Scorer is not null)
            return Scorer(point, gradient, information);
        const double step = 2e-3;
        int size = point.Length;
        double[] centre =
        [
            .. point.Select((place, i) => Math.Max(Parameters[i].Lower + 2 * step, Math.Min(place, Parameters[i].Upper - 2 * step))),
        ];
        double At(int i, int byI, int j, int byJ)
        {
            double[] moved = [.. centre];
            moved[i] += byI * step;
            moved[j] += byJ * step;
            return Log(moved);
        }
        for (int i = 0; i < size; i++)
        {
            gradient[i] = (At(i, 1, i, 0) - At(i, -1, i, 0)) / (2 * step);
            for (int j = 0; j <= i; j++)
            {
                information[i * size + j] = (At(i, 1, j, -1) + At(i, -1, j, 1) - At(i, 1, j, 1) - At(i, -1, j, -1)) / (4 * step * step);
                information[j * size + i] = information[i * size + j];
            }
        }
        return double.IsFinite(gradient.Sum() + information.Sum());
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

        bool mayStopShortOfBounds = Scorer is null && Shape != LikelihoodShape.Solved;
        return mayStopShortOfBounds ? Optimizer.SettleOnBounds(Log, best, box) : best;
    }

    /// <summary>The maximum above one point.</summary>
    public Optimum MaximizeFrom(double[] start) => (this with { Starts = [start] }).Maximize();
}
