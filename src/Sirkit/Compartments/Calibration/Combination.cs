namespace Sirkit.Compartments.Calibration;

/// <summary>A product, ratio, sum or difference of two or three unknowns, which the data may settle where they settle none of them alone.</summary>
/// <param name="Terms">The unknowns, each with its power in a product or its sign in a sum.</param>
/// <param name="IsSum">Which it is.</param>
internal sealed record Combination((int Unknown, int Weight)[] Terms, bool IsSum)
{
    private const int MostUnknowns = 30;
    private const int MostFound = 6;

    /// <summary>
    /// The likeliest, judged over the values of some near-best fits. A triple counts only where no two of its members would do, and no unknown
    /// is in more than two.
    /// </summary>
    public static List<Combination> Candidates(int[] unidentified, IReadOnlyList<double[]> fits)
    {
        int[] some = [.. unidentified.Take(MostUnknowns)];
        var spreads = some.ToDictionary(index => index, index => Spread(fits, fit => fit[index]));
        (int, int)[][] pairs =
        [
            .. some.SelectMany(a => some.Where(b => b > a), (a, b) => (a, b))
                .SelectMany(
                    _ => new[] { (1, 1), (1, -1), (-1, 1), (2, 1), (1, 2), (2, -1), (1, -2) },
                    (pair, weights) => new[] { (pair.a, weights.Item1), (pair.b, weights.Item2) }
                ),
        ];
        var triples = pairs
            .Where(pair => pair[0].Item2 == 1 && Math.Abs(pair[1].Item2) == 1)
            .SelectMany(pair =>
                some.Where(c => c > pair[1].Item1).SelectMany(c => new[] { ((int, int)[])[.. pair, (c, 1)], [.. pair, (c, -1)] })
            );
        List<Combination> found = [];
        foreach (var terms in (IEnumerable<(int Unknown, int Weight)[]>[])[pairs, triples])
        {
            var narrow = terms
                .SelectMany(own =>
                    own.All(term => Math.Abs(term.Weight) == 1)
                        ? [new Combination(own, false), new Combination(own, true)]
                        : new[] { new Combination(own, false) }
                )
                .Select(each =>
                    (
                        Combination: each,
                        Share: Spread(fits, each.At, giveUpAt: each.Allowance(spreads))
                            / each.Allowance(spreads)
                            * each.Terms.Max(term => Math.Abs(term.Weight))
                    )
                )
                .Where(each => each.Share < 1)
                .OrderBy(each => Math.Round(each.Share, 3));
            foreach (var (each, _) in narrow)
            {
                bool Holds(Combination other, int unknown) => Array.Exists(other.Terms, term => term.Unknown == unknown);
                if (
                    !found.Exists(other => each.Terms.Count(term => Holds(other, term.Unknown)) >= 2)
                    && each.Terms.All(term => found.Count(other => Holds(other, term.Unknown)) < 2)
                )
                {
                    found.Add(each);
                }
            }
        }
        return [.. found.Take(MostFound)];
    }

    /// <summary>The log of the highest value over the lowest; infinite if any is not above 0.</summary>
    public static double Spread(IEnumerable<double[]> fits, Func<double[], double> value, double giveUpAt = double.PositiveInfinity)
    {
        double least = double.PositiveInfinity;
        double most = 0;
        double widest = Math.Exp(giveUpAt);
        foreach (double[] fit in fits)
        {
            double own = value(fit);
            least = Math.Min(least, own);
            most = Math.Max(most, own);
            if (!(least > 0) || most > least * widest)
                return double.PositiveInfinity;
        }
        return Math.Log(most / least);
    }

    /// <summary>The spread below which it counts as determined: a factor of 3, and a third of any member's.</summary>
    public double Allowance(IReadOnlyDictionary<int, double> spreads) =>
        Math.Min(Math.Log(3), Terms.Min(term => spreads[term.Unknown]) / 3);

    public double At(double[] values)
    {
        double result = IsSum ? 0 : 1;
        foreach (var (unknown, weight) in Terms)
            result = IsSum ? result + weight * values[unknown] : result * Math.Pow(values[unknown], weight);
        return result;
    }

    /// <summary>As a model file would have it.</summary>
    public string Text(IReadOnlyList<Unknown> unknowns) =>
        string.Concat(
            Terms
                .OrderBy(term => term.Weight < 0)
                .Select(
                    (term, place) =>
                        (
                            place == 0 ? ""
                            : IsSum ? (term.Weight > 0 ? " + " : " - ")
                            : (term.Weight > 0 ? " * " : " / ")
                        )
                        + unknowns[term.Unknown].Name
                        + (Math.Abs(term.Weight) == 2 ? "^2" : "")
                )
        );
}
