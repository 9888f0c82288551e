using MathNet.Numerics.LinearAlgebra;

namespace Sirkit.Laws;

/// <summary>
/// A gamma stay of any shape k, in stages. With n the next whole number, it is a stay of n stages times an independent Beta(k, n - k).
/// Gauss's rule for that beta law gives a few rows of n stages, whose mixture has the gamma's first moments exactly.
/// </summary>
internal static class GammaStages
{
    public const int MostStages = 1000;

    public static StayForm Of(double mean, double shape)
    {
        double whole = Math.Round(shape);
        if (Math.Abs(shape - whole) < 1e-9 * whole && whole <= MostStages)
            return new([StageRow.Erlang(1, (int)whole, mean)], []);
        double variation = 1 / Math.Sqrt(shape);
        if (variation < StayForm.NarrowestInStages)
            return StayForm.Narrow(mean, mean * variation);
        int stages = (int)Math.Ceiling(shape);
        var rule = BetaRule(shape, stages - shape, RowsFor(shape));
        return new([.. rule.Select(node => StageRow.Erlang(node.Weight, stages, node.Place * stages * mean / shape))], []);
    }

    // Enough to keep the share who have left within 0.001 of the truth, but for the very first to leave when the shape is below 1.
    private static int RowsFor(double shape) =>
        shape switch
        {
            < 1 => 48,
            < 2 => 16,
            < 3 => 10,
            < 5 => 6,
            < 10 => 4,
            < 50 => 3,
            _ => 2,
        };

    // Golub and Welsch's method, with the recurrence of the beta law's polynomials from its canonical moments.
    private static (double Place, double Weight)[] BetaRule(double a, double b, int count)
    {
        double Chain(int j)
        {
            int m = j / 2;
            if (j <= 1)
                return j * a / (a + b);
            double top = j % 2 == 0 ? m * (m + b - 1) : (m + a) * (m + a + b - 1);
            return top / ((j + a + b - 2) * (j + a + b - 1));
        }

        var jacobi = Matrix<double>.Build.Dense(count, count);
        for (int row = 0; row < count; row++)
        {
            jacobi[row, row] = Chain(2 * row) + Chain(2 * row + 1);
            if (row == 0)
                continue;
            jacobi[row, row - 1] = Math.Sqrt(Chain(2 * row - 1) * Chain(2 * row));
            jacobi[row - 1, row] = jacobi[row, row - 1];
        }
        var eigen = jacobi.Evd(Symmetricity.Symmetric);
        return [.. Enumerable.Range(0, count).Select(node => (eigen.EigenValues[node].Real, Math.Pow(eigen.EigenVectors[0, node], 2)))];
    }
}
