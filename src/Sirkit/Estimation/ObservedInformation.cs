using MathNet.Numerics.LinearAlgebra;
using Sirkit.Numerics;
using Sirkit.Numerics.Optimization;

namespace Sirkit.Estimation;

/// <summary>The covariance of the estimates, from the curvature at the maximum. It covers the free parameters that are inside their range.</summary>
internal sealed class ObservedInformation
{
    public ObservedInformation(Likelihood likelihood, Optimum best, Box box)
    {
        int size = best.Point.Length;
        Covariance = new double[size, size];
        StandardErrors = new double?[size];
        var inner = box;
        foreach (int i in box.Free.Where(i => box.IsOnBound(i, best.Point[i])))
            inner = inner.Hold(i, best.Point[i]);
        if (inner.Free.Length == 0)
            return;

        if (likelihood.Scorer is { } scorer)
            FromGradients(scorer, best.Point, inner);
        else if (likelihood.IsDifferentiable)
            FromValues(likelihood, best, inner);
    }

    /// <summary>Zero where there is no standard error.</summary>
    public double[,] Covariance { get; }

    /// <summary>Null on a bound, and wherever the curvature cannot be had.</summary>
    public double?[] StandardErrors { get; }

    // Minus the Hessian over the free coordinates, in their units, from the gradient's differences; null if a gradient cannot be had.
    private static Matrix<double>? GradientDifferences(Scorer scorer, double[] point, Box box, double[] units)
    {
        int size = point.Length;
        double[] unusedInformation = new double[size * size];
        var curvature = Matrix<double>.Build.Dense(units.Length, units.Length);
        foreach (var (k, i) in box.Free.Index())
        {
            double step = Math.Min(1e-3, 0.02 * units[k]);
            double[] up = box.Moved(point, i, step);
            double[] down = box.Moved(point, i, -step);
            double[] above = new double[size];
            double[] below = new double[size];
            if (!scorer(up, above, unusedInformation) || !scorer(down, below, unusedInformation))
                return null;
            foreach (var (l, j) in box.Free.Index())
                curvature[k, l] = (below[j] - above[j]) / (up[i] - down[i]) * units[k] * units[l];
        }
        return 0.5 * (curvature + curvature.Transpose());
    }

    // Directions in which the Hessian is all but singular count as very wide, and spoil no others.
    private void FromGradients(Scorer scorer, double[] point, Box box)
    {
        int size = point.Length;
        double[] information = new double[size * size];
        if (!scorer(point, new double[size], information))
            return;
        double[] units = [.. box.Free.Select(i => 1 / Math.Sqrt(information[i * size + i] + 1e-6))];
        if (GradientDifferences(scorer, point, box, units) is not { } curvature)
            return;

        var eigen = curvature.Evd(Symmetricity.Symmetric);
        double[][] vectors = eigen.EigenVectors.ToRowArrays();
        double[] values = [.. eigen.EigenValues.Select(value => Math.Max(1e-8, value.Magnitude))];
        double Inverse(int k, int l)
        {
            double sum = 0;
            for (int m = 0; m < values.Length; m++)
                sum += vectors[k][m] * vectors[l][m] / values[m];
            return sum;
        }
        Fill(box.Free, units, Inverse);
    }

    // A singular Hessian gives no standard errors at all.
    private void FromValues(Likelihood likelihood, Optimum best, Box box)
    {
        int free = box.Free.Length;
        var differences = new Curvature(likelihood.Log, box);
        if (!differences.Measure([.. best.Point], best.Value, separable: likelihood.Shape == LikelihoodShape.Solved))
            return;
        if (!Cholesky.TryFactor(differences.Information, free))
            return;
        double[] inverse = Cholesky.Invert(differences.Information, free);
        Fill(box.Free, differences.Steps, (k, l) => inverse[k * free + l]);
    }

    private void Fill(int[] free, double[] units, Func<int, int, double> inverse)
    {
        for (int k = 0; k < free.Length; k++)
        {
            for (int l = 0; l < free.Length; l++)
                Covariance[free[k], free[l]] = inverse(k, l) * units[k] * units[l];
            double variance = inverse(k, k);
            StandardErrors[free[k]] = variance > 0 ? units[k] * Math.Sqrt(variance) : null;
        }
    }
}
