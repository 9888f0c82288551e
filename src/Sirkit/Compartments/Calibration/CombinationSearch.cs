namespace Sirkit.Compartments.Calibration;

/// <summary>Looks for combinations of unknowns that hardly vary over some near-best fits.</summary>
internal static class CombinationSearch
{
    private const int MostUnknowns = 30;
    private const int MostFound = 6;

    private static readonly (int First, int Second)[] PairWeights = [(1, 1), (1, -1), (-1, 1), (2, 1), (1, 2), (2, -1), (1, -2)];

    /// <summary>The likeliest. A triple counts only where no two of its members would do, and no unknown is in more than two.</summary>
    public static List<Combination> Candidates(int[] nonIdentifiable, IReadOnlyList<double[]> fits)
    {
        int[] unknowns = [.. nonIdentifiable.Take(MostUnknowns)];
        var spreads = Spreads(unknowns, fits);
        var pairs = Narrow(Pairs(unknowns), fits, spreads);
        var triples = Narrow(Triples(unknowns), fits, spreads);
        List<Combination> found = [];
        foreach (var candidate in pairs.Concat(triples))
        {
            bool repeatsPair = found.Exists(other => candidate.Terms.Count(term => other.Has(term.Unknown)) >= 2);
            bool overusesUnknown = candidate.Terms.Any(term => found.Count(other => other.Has(term.Unknown)) >= 2);
            if (!repeatsPair && !overusesUnknown)
                found.Add(candidate);
        }
        return [.. found.Take(MostFound)];
    }

    /// <summary>For each unknown, the log of its highest value over its lowest; infinite if any is not above 0.</summary>
    public static Dictionary<int, double> Spreads(int[] unknowns, IReadOnlyList<double[]> fits) =>
        unknowns.ToDictionary(index => index, index => Spread(fits, fit => fit[index], giveUpAt: double.PositiveInfinity));

    private static IEnumerable<CombinationTerm[]> Pairs(int[] unknowns) =>
        from first in unknowns
        from second in unknowns
        where second > first
        from weights in PairWeights
        select new CombinationTerm[] { new(first, weights.First), new(second, weights.Second) };

    private static IEnumerable<CombinationTerm[]> Triples(int[] unknowns)
    {
        foreach (var pair in Pairs(unknowns).Where(pair => pair[0].Weight == 1 && Math.Abs(pair[1].Weight) == 1))
        {
            foreach (int third in unknowns.Where(third => third > pair[1].Unknown))
            {
                yield return [.. pair, new(third, 1)];
                yield return [.. pair, new(third, -1)];
            }
        }
    }

    private static IEnumerable<Combination> ProductAndSum(CombinationTerm[] terms)
    {
        yield return new Combination(terms, IsSum: false);
        if (terms.All(term => Math.Abs(term.Weight) == 1))
            yield return new Combination(terms, IsSum: true);
    }

    // Those that are within their allowance, the narrowest first.
    private static IEnumerable<Combination> Narrow(
        IEnumerable<CombinationTerm[]> terms,
        IReadOnlyList<double[]> fits,
        Dictionary<int, double> spreads
    )
    {
        double ShareOfAllowance(Combination combination)
        {
            double allowance = combination.Allowance(spreads);
            int highestPower = combination.Terms.Max(term => Math.Abs(term.Weight));
            return Spread(fits, combination.At, giveUpAt: allowance) / allowance * highestPower;
        }
        return terms
            .SelectMany(ProductAndSum)
            .Select(combination => (Combination: combination, Share: ShareOfAllowance(combination)))
            .Where(each => each.Share < 1)
            .OrderBy(each => Math.Round(each.Share, 3))
            .Select(each => each.Combination);
    }

    private static double Spread(IEnumerable<double[]> fits, Func<double[], double> value, double giveUpAt)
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
}
