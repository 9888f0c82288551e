namespace Sirkit.Comparison;

/// <summary>One series of a run's output, at rising times, perhaps with a band.</summary>
/// <param name="Name">The compartment, flow or observed column.</param>
/// <param name="IsFlow">Whether each value is what moved since the time before.</param>
/// <param name="Times">Rising.</param>
/// <param name="Values">The value, or the mean of many runs.</param>
/// <param name="Band">NaN where there is none.</param>
internal sealed record Course(string Name, bool IsFlow, double[] Times, double[] Values, (double[] Lower, double[] Upper) Band)
{
    private double[] Totals => field ??= RunningTotals();

    /// <summary>By straight lines between the outputs, and NaN beyond them. For a flow it is what moved in the period that ends then.</summary>
    public double At(double time, double period) => IsFlow ? Between(Totals, time) - Between(Totals, time - period) : Between(Values, time);

    /// <summary>NaN where there is none. A flow has one only for its own intervals.</summary>
    public (double Lower, double Upper) BandAt(double time, double period) =>
        !IsFlow || (Array.BinarySearch(Times, time) is > 0 and var output && Math.Abs(time - Times[output - 1] - period) < 1e-9 * period)
            ? (Between(Band.Lower, time), Between(Band.Upper, time))
            : (double.NaN, double.NaN);

    private double Between(double[] values, double time)
    {
        int found = Array.BinarySearch(Times, Numerics.Rounding.Tidy(time)),
            after = ~found;
        return found >= 0 ? values[found]
            : after == 0 || after == Times.Length ? double.NaN
            : double.Lerp(values[after - 1], values[after], (time - Times[after - 1]) / (Times[after] - Times[after - 1]));
    }

    private double[] RunningTotals()
    {
        double sum = 0;
        return [.. Values.Select(value => sum += value)];
    }
}

/// <summary>One run's series. A file with scenarios or a sweep holds several.</summary>
internal sealed record RunCourses(string Label, DateOnly? Start, IReadOnlyList<Course> Courses)
{
    public Course? this[string name] => Courses.FirstOrDefault(course => course.Name == name);
}
