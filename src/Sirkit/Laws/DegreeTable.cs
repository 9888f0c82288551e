namespace Sirkit.Laws;

/// <summary>Lists the weights of an endless degree law, as far as they could change any result.</summary>
internal static class DegreeTable
{
    public const int HighestDegree = 5_000_000;

    /// <summary>From degree 0 in turn, until past <paramref name="bulk"/> the terms add nothing to the mean square, even all together.</summary>
    public static double[] Of(double bulk, Func<int, double> logWeight)
    {
        List<double> weights = [];
        double squares = 0;
        for (int degree = 0; degree <= HighestDegree && bulk <= HighestDegree; degree++)
        {
            weights.Add(Math.Exp(logWeight(degree)));
            double term = weights[degree] * degree * degree;
            if (degree > bulk + 20 && term * degree <= 1e-17 * squares)
                return [.. weights];
            squares += term;
        }
        throw new InputException(
            $"The law reaches degrees beyond {Prose.Count(HighestDegree)}. Lower its mean or its cutoff, or raise its size."
        );
    }
}
