namespace Sirkit.Households.People;

/// <summary>The distinct values that people have for some effects, so that each pattern's hazard ratio is worked out once.</summary>
/// <param name="effects">Those of one side of a contact.</param>
/// <param name="first">The place of the first among all effects.</param>
internal sealed class Patterns(Effect[] effects, int first)
{
    private const double LargestLog = 200;

    private readonly List<double[]> _rows = [];
    private readonly Dictionary<double[], int> _numbers = new(new SequenceComparer<double>());

    public int Count => _rows.Count;

    /// <summary>Numbers it if it is new, and so is for one thread.</summary>
    public int Of(Person person, int size)
    {
        double[] row = Array.ConvertAll(effects, effect => effect.Value(person, size));
        if (_numbers.TryAdd(row, _rows.Count))
            _rows.Add(row);
        return _numbers[row];
    }

    /// <summary>Fills in each pattern's ratio, times e to some power.</summary>
    public void Ratios(ReadOnlySpan<double> coefficients, double logFactor, Span<double> ratios)
    {
        for (int pattern = 0; pattern < _rows.Count; pattern++)
        {
            double[] row = _rows[pattern];
            double log = logFactor;
            for (int effect = 0; effect < row.Length; effect++)
                log += coefficients[first + effect] * row[effect];
            ratios[pattern] = Math.Exp(Math.Clamp(log, -LargestLog, LargestLog));
        }
    }

    /// <summary>Passes a slope in the log of one pattern's ratio on to the coefficients.</summary>
    public void AddSlope(int pattern, double slope, Span<double> gradient)
    {
        double[] row = _rows[pattern];
        for (int effect = 0; effect < row.Length; effect++)
            gradient[first + effect] += slope * row[effect];
    }
}

/// <summary>Compares arrays by their items.</summary>
internal sealed class SequenceComparer<T> : IEqualityComparer<T[]>
    where T : IEquatable<T>
{
    public bool Equals(T[]? x, T[]? y) => x.AsSpan().SequenceEqual(y);

    public int GetHashCode(T[] obj)
    {
        HashCode hash = default;
        foreach (var item in obj)
            hash.Add(item);
        return hash.ToHashCode();
    }
}
