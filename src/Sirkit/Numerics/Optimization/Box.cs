namespace Sirkit.Numerics.Optimization;

/// <summary>Finite bounds on each coordinate. Equal bounds hold a coordinate fixed.</summary>
internal sealed class Box(double[] lower, double[] upper)
{
    public double[] Lower => lower;

    public double[] Upper => upper;

    /// <summary>The coordinates that are not held.</summary>
    public int[] Free { get; } = FreeOf(lower, upper);

    public Box Hold(int index, double value)
    {
        double[] newLower = [.. lower];
        double[] newUpper = [.. upper];
        newLower[index] = newUpper[index] = value;
        return new Box(newLower, newUpper);
    }

    public double[] Clamp(ReadOnlySpan<double> point)
    {
        var inside = new double[point.Length];
        for (int i = 0; i < inside.Length; i++)
            inside[i] = Math.Clamp(point[i], lower[i], upper[i]);
        return inside;
    }

    /// <summary>A copy of a point with one coordinate moved, but no further than its bound.</summary>
    public double[] Moved(ReadOnlySpan<double> point, int index, double step)
    {
        double[] moved = [.. point];
        moved[index] = Math.Clamp(point[index] + step, lower[index], upper[index]);
        return moved;
    }

    /// <summary>A value that is beyond a bound, as far within it instead.</summary>
    public double Reflect(int index, double value)
    {
        double width = upper[index] - lower[index];
        if (width == 0)
            return lower[index];
        return Math.Clamp(lower[index] + Math.Abs(Math.IEEERemainder(value - lower[index], 2 * width)), lower[index], upper[index]);
    }

    public bool IsOnBound(int index, double value) => value <= lower[index] || value >= upper[index];

    /// <summary>A natural unit for a coordinate near this value: its size, but at least 1 and at most its range.</summary>
    public double Scale(int index, double value) => Math.Min(upper[index] - lower[index], Math.Max(1, Math.Abs(value)));

    // Every point of a profile makes a box, so this is written out for speed.
    private static int[] FreeOf(double[] lower, double[] upper)
    {
        Span<int> free = stackalloc int[lower.Length];
        int count = 0;
        for (int i = 0; i < lower.Length; i++)
        {
            if (lower[i] < upper[i])
                free[count++] = i;
        }
        return [.. free[..count]];
    }
}
