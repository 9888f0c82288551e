using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Sirkit.Numerics;

internal static class Spectrum
{
    /// <summary>
    /// The eigenvalues. Math.NET's iteration can stall where many of them are 0, as when groups mix uniformly, so it is then tried again with
    /// them all moved away from there.
    /// </summary>
    /// <exception cref="ComputationException">That fails too.</exception>
    public static Complex[] Of(Matrix<double> matrix)
    {
        foreach (double share in (double[])[0, 1.5, -2.5])
        {
            double shift = share * matrix.InfinityNorm();
            try
            {
                var shifted = share == 0 ? matrix : matrix + shift * Matrix<double>.Build.DenseIdentity(matrix.RowCount);
                return [.. shifted.Evd(Symmetricity.Asymmetric).EigenValues.Select(value => value - shift)];
            }
            catch (NonConvergenceException) { }
        }
        throw new ComputationException("The model's eigenvalues could not be found. Try changing a parameter very slightly.");
    }
}
