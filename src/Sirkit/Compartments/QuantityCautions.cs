using Sirkit.Compartments.Language;

namespace Sirkit.Compartments;

/// <summary>What a result says of the times at which a variable or an output is no number.</summary>
internal static class QuantityCautions
{
    private const int MostWarnings = 3;

    /// <param name="quantities">Each, with its value or its mean at every time.</param>
    /// <param name="times">Of the outputs.</param>
    /// <param name="where">Follows "is not a finite number", as " in some runs" does.</param>
    public static IEnumerable<string> Of(
        IEnumerable<(Quantity Quantity, IEnumerable<double> Values)> quantities,
        IReadOnlyList<double> times,
        string where = ""
    )
    {
        var gaps = quantities.Select(each => (each.Quantity, Times: TimesWithoutNumber(each.Values, times)));
        return gaps.Where(each => each.Times.Length > 0)
            .DistinctBy(each => each.Quantity.Family)
            .Take(MostWarnings)
            .Select(each => Warning(each.Quantity, each.Times, where));
    }

    private static double[] TimesWithoutNumber(IEnumerable<double> values, IReadOnlyList<double> times) =>
        [.. times.Zip(values).Where(each => !double.IsFinite(each.Second)).Select(each => each.First)];

    private static string Warning(Quantity quantity, double[] times, string where)
    {
        string listed = Prose.List(times.Select(time => Invariant($"{time:g6}")), most: 3);
        return $"The {Prose.Hyphenated(quantity.Kind)} {quantity.Name} is not a finite number{where} at t = {listed}, so it has no value there. "
            + "Look for a division by zero or the log of a negative, and guard it as in if(N > 0, I / N, 0).";
    }
}
