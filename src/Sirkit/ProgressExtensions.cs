namespace Sirkit;

internal static class ProgressExtensions
{
    /// <summary>Maps the fraction done of one of several equal parts onto the whole.</summary>
    public static IProgress<double>? Part(this IProgress<double>? whole, int index, int parts) =>
        whole is null ? null : new PartProgress(whole, index, parts);

    private sealed class PartProgress(IProgress<double> whole, int index, int parts) : IProgress<double>
    {
        public void Report(double value) => whole.Report((index + value) / parts);
    }
}
