using System.Collections.Concurrent;
using Sirkit.Chains;
using Sirkit.Numerics;

namespace Sirkit.Households.Laws;

/// <summary>The polynomials of one law's outcomes, each worked out once. Safe to share between threads.</summary>
/// <param name="law">Reed-Frost or Greenwood.</param>
/// <param name="largestSize">The largest household that will be asked about.</param>
internal sealed class PolynomialStore(ChainLawKind law, int largestSize)
{
    // Simulated chains in large groups rarely come twice, and keeping them all would fill the memory.
    private const long MostStoredNumbers = 10_000_000;

    private readonly ConcurrentDictionary<HouseholdOutcome, EscapePolynomial> _closed = new();
    private readonly ConcurrentDictionary<HouseholdOutcome, EscapePolynomial> _open = new();
    private readonly ConcurrentDictionary<int, EscapePolynomial[]> _finalSizes = new();
    private readonly ConcurrentDictionary<int, double[][]> _reedFrostSums = new();
    private long _storedNumbers;

    public ChainLawKind Law => law;

    public EscapePolynomial OfChain(HouseholdOutcome outcome, int followed)
    {
        var known = outcome.Chain!.Duration <= followed ? _closed : _open;
        if (known.TryGetValue(outcome, out var polynomial))
            return polynomial;
        polynomial = EscapePolynomial.OfChain(law, outcome, followed);
        if (Interlocked.Add(ref _storedNumbers, polynomial.Coefficients.Length + 50) < MostStoredNumbers)
            known[outcome] = polynomial;
        return polynomial;
    }

    /// <summary>By number of new cases.</summary>
    public EscapePolynomial[] OfFinalSizes(int susceptible, int primaries)
    {
        int key = susceptible * (largestSize + 1) + primaries;
        return _finalSizes.TryGetValue(key, out var known) ? known : _finalSizes[key] = BuildFinalSizes(susceptible, primaries);
    }

    private EscapePolynomial[] BuildFinalSizes(int susceptible, int primaries)
    {
        bool greenwood = law == ChainLawKind.Greenwood;
        double[][] sums = greenwood
            ? EscapePolynomial.GreenwoodSums(susceptible)
            : _reedFrostSums.GetOrAdd(primaries, _ => EscapePolynomial.ReedFrostSums(primaries, largestSize - primaries));
        return
        [
            .. Enumerable
                .Range(0, susceptible + 1)
                .Select(k => new EscapePolynomial(
                    LogMath.Factorial(susceptible) - LogMath.Factorial(susceptible - k),
                    k,
                    (susceptible - k) * (greenwood ? Math.Min(k, 1) + 1 : primaries + k),
                    sums[k]
                )),
        ];
    }
}
