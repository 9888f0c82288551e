using Sirkit.Chains;
using Sirkit.Numerics;

namespace Sirkit.Households.Laws;

/// <summary>
/// An outcome's probability as exp(LogFactor) (1 - Q)^Infections Q^Escapes Σ c_k Q^k. Taking out one factor 1 - Q for each infection leaves
/// no negative coefficient. The coefficients stay within floating-point range for groups of up to 150.
/// </summary>
internal sealed record EscapePolynomial(double LogFactor, int Infections, int Escapes, double[] Coefficients)
{
    public static EscapePolynomial OfChain(ChainLawKind law, HouseholdOutcome outcome, int followed)
    {
        var generations = outcome.Chain!.Generations;
        double logFactor = 0;
        double[] coefficients = [1];
        int escapes = 0;
        for (int g = 0, susceptible = outcome.Susceptible; g < generations.Length && g < followed; g++)
        {
            int infected = g + 1 < generations.Length ? generations[g + 1] : 0;
            int power = law == ChainLawKind.Greenwood ? 1 : generations[g];
            logFactor += LogMath.Choose(susceptible, infected);
            susceptible -= infected;
            escapes += power * susceptible;

            // 1 - Q^i = (1 - Q)(1 + Q + ... + Q^(i - 1)).
            for (int each = 0; each < infected && power > 1; each++)
            {
                var product = new double[coefficients.Length + power - 1];
                for (int shift = 0; shift < power; shift++)
                    VectorMath.AddMultiple(product.AsSpan(shift), 1, coefficients);
                coefficients = product;
            }
        }
        return new EscapePolynomial(logFactor, outcome.NewCases, escapes, coefficients);
    }

    /// <summary>
    /// The sums for Reed-Frost final sizes up to <paramref name="most"/> new cases, each divided by k!. In Sellke's view a person is infected
    /// after escaping t exposures with probability (1 - Q) Q^t, and k people are all infected if they keep ahead of the exposures.
    /// </summary>
    public static double[][] ReedFrostSums(int primaries, int most)
    {
        double[][] byCases =
        [
            [1],
            .. Enumerable.Repeat<double[]>([], most),
        ];
        for (int escaped = 0; escaped < primaries + most - 1; escaped++)
        {
            for (int cases = most - 1; cases >= Math.Max(0, escaped + 1 - primaries); cases--)
            {
                for (int infected = 1; cases + infected <= most && byCases[cases].Length > 0; infected++)
                    AddShifted(ref byCases[cases + infected], byCases[cases], escaped * infected, infected);
            }
        }
        return byCases;
    }

    /// <summary>The like for Greenwood, where a generation costs one escape for each person left; the first generation's are left out.</summary>
    public static double[][] GreenwoodSums(int susceptible)
    {
        double[][] byCases =
        [
            [1],
            .. Enumerable.Repeat<double[]>([], susceptible),
        ];
        for (int cases = 0; cases < susceptible; cases++)
        {
            for (int infected = 1; cases + infected <= susceptible; infected++)
                AddShifted(ref byCases[cases + infected], byCases[cases], cases == 0 ? 0 : susceptible - cases, infected);
        }
        return byCases;
    }

    /// <summary>The logarithm of the mean over Q, by Horner's rule with each power of Q replaced by a ratio of moments.</summary>
    public double LogMean(BetaMoments moments)
    {
        double sum = Coefficients[^1];
        for (int k = Coefficients.Length - 2; k >= 0; k--)
            sum = Coefficients[k] + sum * moments.NextEscape(Escapes + k, Infections);
        return LogFactor + moments.Log(Escapes, Infections) + (sum == 1 ? 0 : Math.Log(sum));
    }

    // Adds Q^shift terms / infected! to the sum.
    private static void AddShifted(ref double[] sum, double[] terms, int shift, int infected)
    {
        if (sum.Length < shift + terms.Length)
            Array.Resize(ref sum, shift + terms.Length);
        VectorMath.AddMultiple(sum.AsSpan(shift), Math.Exp(-LogMath.Factorial(infected)), terms);
    }
}
