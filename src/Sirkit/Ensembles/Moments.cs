using System.Numerics;
using Sirkit.Numerics;

namespace Sirkit.Ensembles;

/// <summary>The exact sums of some counts and of their squares, where there are too many quantities to give each a histogram.</summary>
internal struct Moments
{
    private UInt128 _sum;
    private UInt128 _squares;

    public void Add(ReadOnlySpan<long> counts)
    {
        foreach (long count in counts)
        {
            _sum = _sum + (ulong)count;
            _squares = checked(_squares + Math.BigMul((ulong)count, (ulong)count));
        }
    }

    public void Merge(Moments other)
    {
        _sum = _sum + other._sum;
        _squares = checked(_squares + other._squares);
    }

    public void Transfer(Archive archive)
    {
        _sum = (UInt128)archive.Huge(_sum);
        _squares = (UInt128)archive.Huge(_squares);
    }

    /// <summary>A distribution with a mean and a deviation, but no quantiles.</summary>
    public readonly CountDistribution ToDistribution(long runs)
    {
        double spread =
            _squares >> 80 == 0
                ? (double)(_squares * (ulong)runs - _sum * _sum)
                : (double)((BigInteger)_squares * runs - BigInteger.Pow(_sum, 2));
        return new CountDistribution([], 0, 1, (double)_sum / runs, Math.Sqrt(spread / runs / (runs - 1))) { Runs = runs, Beyond = 1 };
    }
}
