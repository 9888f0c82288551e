using Sirkit.Estimation;

namespace Sirkit.Tests.Support;

internal static class Expect
{
    public static void Near(double expected, double? actual, double within) =>
        Assert.True(Math.Abs(expected - actual.Value) <= within, $"Expected {expected:R} ± {within}, got {actual:R}.");

    public static void Relative(double expected, double? actual, double within) => Near(expected, actual, within * Math.Abs(expected));

    /// <summary>Pearson's test of counts against probabilities, with cells merged until each expects 10. Seeds are fixed, so this cannot flake.</summary>
    public static void Follows(IEnumerable<(double Observed, double Probability)> cells, long draws)
    {
        double statistic = 0,
            observed = 0,
            expected = 0,
            observedSoFar = 0,
            expectedSoFar = 0;
        int count = 0;
        foreach (var cell in cells)
        {
            (observed, expected) = (observed + cell.Observed, expected + cell.Probability * draws);
            if (expected < 10 || draws - expectedSoFar - expected < 10)
                continue;
            statistic += ChiSquare.Term(observed, expected);
            (observedSoFar, expectedSoFar, observed, expected, count) = (
                observedSoFar + observed,
                expectedSoFar + expected,
                0,
                0,
                count + 1
            );
        }
        statistic += ChiSquare.Term(draws - observedSoFar, draws - expectedSoFar);
        Assert.True(count > 0 && ChiSquare.Tail(statistic, count) > 1e-4, $"χ² = {statistic} on {count} degrees of freedom.");
    }

    public static void Refused(Action act, params string[] words)
    {
        string message = Assert.Throws<InputException>(act).Message;
        Assert.All(words, word => Assert.Contains(word, message, StringComparison.Ordinal));
    }

    public static void Says(IEnumerable<string> messages, string words) =>
        Assert.Contains(messages, message => message.Contains(words, StringComparison.Ordinal));
}
