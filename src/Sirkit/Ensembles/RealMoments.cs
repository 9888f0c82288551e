using System.Numerics;

namespace Sirkit.Ensembles;

/// <summary>The exact sums of some finite numbers and of their squares. Only the mean and the deviation are rounded.</summary>
internal struct RealMoments
{
    private const int FractionBits = 52;
    private const int KeptBits = 120;

    private ExactSum _sum;
    private ExactSum _squares;

    public void Add(double value, int times)
    {
        if (value == 0)
            return;
        int exponent = Math.ILogB(value) - FractionBits;
        ulong mantissa = (ulong)Math.ScaleB(Math.Abs(value), -exponent);
        _sum.Add(mantissa, exponent, value < 0 ? -times : times);
        _squares.Add(Math.BigMul(mantissa, mantissa), 2 * exponent, times);
    }

    public void Merge(in RealMoments other)
    {
        _sum.Merge(other._sum);
        _squares.Merge(other._squares);
    }

    public void Transfer(Archive archive)
    {
        _sum.Transfer(archive);
        _squares.Transfer(archive);
    }

    public readonly double Mean(long count)
    {
        var (fraction, exponent) = Quotient(_sum.Mantissa, count);
        return Math.ScaleB(fraction, exponent + _sum.Exponent);
    }

    /// <summary>NaN for a single number.</summary>
    public readonly double StandardDeviation(long count)
    {
        if (count < 2)
            return double.NaN;
        int least = Math.Min(_squares.Exponent, 2 * _sum.Exponent);
        var squares = (_squares.Mantissa * count) << (_squares.Exponent - least);
        var squaredSum = BigInteger.Pow(_sum.Mantissa, 2) << (2 * _sum.Exponent - least);
        var (fraction, exponent) = Quotient(squares - squaredSum, (BigInteger)count * (count - 1));
        return Math.ScaleB(Math.Sqrt(fraction), (exponent + least) / 2);
    }

    // As a number of moderate size, rounded once, and an even power of 2.
    private static (double Fraction, int Exponent) Quotient(BigInteger dividend, BigInteger divisor)
    {
        var size = BigInteger.Abs(dividend);
        int exponent = (int)(size.GetBitLength() - divisor.GetBitLength() - KeptBits) & ~1;
        var quotient = (UInt128)((size >> exponent) / divisor);
        return (dividend.Sign * (double)quotient, exponent);
    }
}
