namespace Sirkit;

internal static class ProgressExtensions
{
    /// <summary>Maps the fraction done of one of several equal parts onto the whole.</summary>
    public static IProgress<double>? Part(this IProgress<double>? whole, int index, int parts) =>
        whole.Between((double)index / parts, (index + 1.0) / parts);

    /// <summary>Maps the fraction done of a part onto its stretch of the whole.</summary>
    public static IProgress<double>? Between(this IProgress<double>? whole, double from, double to) =>
        whole is null ? null : new PartProgress(whole, from, to);

    /// <summary>For one of several equal parts that go on at once, each keeping its fraction done in the array.</summary>
    public static IProgress<double>? Among(this IProgress<double>? whole, double[] fractions, int index) =>
        whole is null ? null : new SharedProgress(whole, fractions, index);

    private sealed class SharedProgress(IProgress<double> whole, double[] fractions, int index) : IProgress<double>
    {
        public void Report(double value)
        {
            fractions[index] = value;
            whole.Report(fractions.Average());
        }
    }

    private sealed class PartProgress(IProgress<double> whole, double from, double to) : IProgress<double>
    {
        public void Report(double value) => whole.Report(from + value * (to - from));
    }
}
