namespace Sirkit.Comparison;

/// <summary>One series of a run's output, at rising times, perhaps with a band.</summary>
/// <param name="Name">The compartment, flow or observed column.</param>
/// <param name="Times">Rising.</param>
/// <param name="Values">The value, or the mean of many runs.</param>
/// <param name="Band">NaN where there is none.</param>
/// <param name="Spans">If each value counts what happened in a span that ends at its time, their lengths; else null.</param>
internal sealed record Course(string Name, double[] Times, double[] Values, (double[] Lower, double[] Upper) Band, double[]? Spans)
{
    /// <summary>By straight lines between the outputs, and NaN beyond them. For a count it is what happened in the period that ends then.</summary>
    public double At(double time, double period)
    {
        if (Spans is null)
            return Between(Values, time);
        if (Array.BinarySearch(Times, time) is >= 0 and var own && Spans[own] == period)
            return Values[own];
        double sum = 0;
        double covered = 0;
        int found = Array.BinarySearch(Times, time - period);
        for (int output = found >= 0 ? found + 1 : ~found; output < Times.Length && Times[output] - Spans[output] < time; output++)
        {
            double overlap = Math.Min(time, Times[output]) - Math.Max(time - period, Times[output] - Spans[output]);
            (sum, covered) = overlap > 0 ? (sum + Values[output] * (overlap / Spans[output]), covered + overlap) : (sum, covered);
        }
        return Math.Abs(covered - period) < 1e-6 * period ? sum : double.NaN;
    }

    /// <summary>NaN where there is none. A count has one only for its own spans.</summary>
    public (double Lower, double Upper) BandAt(double time, double period) =>
        Spans is null || (Array.BinarySearch(Times, time) is >= 0 and var output && Math.Abs(Spans[output] - period) < 1e-9 * period)
            ? (Between(Band.Lower, time), Between(Band.Upper, time))
            : (double.NaN, double.NaN);

    /// <summary>On another clock.</summary>
    /// <param name="own">The unit of its times.</param>
    /// <param name="wanted">That of the other clock.</param>
    /// <param name="days">By which its own t = 0 comes later.</param>
    public Course Moved(TimeUnit own, TimeUnit wanted, int days)
    {
        if (own == wanted && (days == 0 || own == TimeUnit.Day))
            return this with { Times = [.. Times.Select(time => time + days)] };
        return this with
        {
            Times = [.. Times.Select(time => wanted.FromDays(time * own.Days + days))],
            Spans = Spans?.Select(span => wanted.FromDays(span * own.Days)).ToArray(),
        };
    }

    private double Between(double[] values, double time)
    {
        int found = Array.BinarySearch(Times, Numerics.Rounding.Tidy(time));
        if (found >= 0)
            return values[found];
        int after = ~found;
        if (after == 0 || after == Times.Length)
            return double.NaN;
        return double.Lerp(values[after - 1], values[after], (time - Times[after - 1]) / (Times[after] - Times[after - 1]));
    }
}

/// <summary>One run's series. A file with scenarios or a sweep holds several.</summary>
internal sealed record RunCourses(string Label, DateOnly? Start, IReadOnlyList<Course> Courses)
{
    public TimeUnit Unit { get; init; } = TimeUnit.Day;

    public Course? this[string name] => Courses.FirstOrDefault(course => course.Name == name);
}
