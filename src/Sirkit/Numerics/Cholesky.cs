namespace Sirkit.Numerics;

/// <summary>Small positive definite systems, solved in place. Math.NET's matrices allocate, and signal an indefinite one by an exception.</summary>
internal static class Cholesky
{
    /// <summary>Replaces the lower triangle of a matrix, stored by rows, with its factor. False if it is not positive definite.</summary>
    public static bool TryFactor(Span<double> matrix, int order)
    {
        for (int row = 0; row < order; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                double entry = matrix[row * order + column];
                for (int k = 0; k < column; k++)
                    entry -= matrix[row * order + k] * matrix[column * order + k];
                if (column == row && !(entry > 0))
                    return false;
                matrix[row * order + column] = column == row ? Math.Sqrt(entry) : entry / matrix[column * order + column];
            }
        }
        return true;
    }

    /// <summary>The inverse, stored by rows, of the matrix that has this factor.</summary>
    public static double[] Invert(ReadOnlySpan<double> factor, int order)
    {
        var inverse = new double[order * order];
        for (int row = 0; row < order; row++)
        {
            inverse[row * order + row] = 1;
            Solve(factor, inverse.AsSpan(row * order, order));
        }
        return inverse;
    }

    /// <summary>Replaces the right-hand side with the solution.</summary>
    public static void Solve(ReadOnlySpan<double> factor, Span<double> vector)
    {
        int order = vector.Length;
        SolveLower(factor, vector);
        for (int row = order - 1; row >= 0; row--)
        {
            for (int k = row + 1; k < order; k++)
                vector[row] -= factor[k * order + row] * vector[k];
            vector[row] /= factor[row * order + row];
        }
    }

    /// <summary>The same for the factor alone, which turns a vector with the matrix's covariance into one with the identity's.</summary>
    public static void SolveLower(ReadOnlySpan<double> factor, Span<double> vector)
    {
        int order = vector.Length;
        for (int row = 0; row < order; row++)
        {
            for (int k = 0; k < row; k++)
                vector[row] -= factor[row * order + k] * vector[k];
            vector[row] /= factor[row * order + row];
        }
    }

    /// <summary>As <see cref="TryFactor"/>, and several times as fast for an order of some hundreds.</summary>
    public static bool TryFactorLarge(double[] matrix, int order)
    {
        for (int row = 0; row < order; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                double entry =
                    matrix[row * order + column]
                    - VectorMath.Dot(matrix.AsSpan(row * order, column), matrix.AsSpan(column * order, column));
                if (column == row && !(entry > 0))
                    return false;
                matrix[row * order + column] = column == row ? Math.Sqrt(entry) : entry / matrix[column * order + column];
            }
        }
        return true;
    }
}
