namespace Sirkit.Ensembles;

/// <summary>A mean summed in fixed point, to 2^-48, so that the order of the values cannot change it. They must be below 1e11 in size.</summary>
internal sealed class ExactMean : IMergeable<ExactMean>
{
    private const int FractionBits = 48;

    private Int128 _sum;

    public long Count { get; private set; }

    public double? Mean => Count == 0 ? null : Math.ScaleB((double)_sum, -FractionBits) / Count;

    public void Add(double value)
    {
        _sum = checked(_sum + (Int128)Math.Round(Math.ScaleB(value, FractionBits)));
        Count = Count + 1;
    }

    public void Merge(ExactMean other)
    {
        _sum = checked(_sum + other._sum);
        Count = Count + other.Count;
    }

    public void Transfer(Archive archive)
    {
        _sum = (Int128)archive.Huge(_sum);
        Count = archive.Whole(Count);
    }
}
