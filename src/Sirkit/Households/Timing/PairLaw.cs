using Sirkit.Numerics;

namespace Sirkit.Households.Timing;

/// <summary>What happens in a household of two, under one design at given parameter values.</summary>
internal abstract class PairLaw(PeriodLaw latent)
{
    /// <summary>The latent period; under isolation, the incubation period.</summary>
    protected PeriodLaw Latent => latent;

    /// <summary>The density of the gap between two primary cases. Either may come first, which doubles that of their difference.</summary>
    public double BothPrimaryDensity(double gap) => 2 * latent.DifferenceDensity(gap);

    /// <summary>The log of the chance that the second member escapes.</summary>
    public abstract double LogEscape(double? firstPeriod);

    /// <summary>The density of the second member being infected, and showing it this long after the first.</summary>
    public abstract double SecondaryDensity(double gap, double? firstPeriod);

    /// <summary>A pair's probability by each route. The share of households with two primaries is left out if it is null.</summary>
    public (double BothPrimary, double OnePrimary) Weigh(Pair pair, double? share, double resolution)
    {
        // A gap recorded as 0 is anything below half the resolution, and cannot be more than certain. Without that cap, one such gap lets a
        // law with a spike at zero make the likelihood infinite.
        double both = 0;
        if (pair.Chain is PairChain.BothPrimary or PairChain.Either)
            both = pair.Gap is { } apart ? Math.Min(BothPrimaryDensity(apart), 2 / resolution) : 1;
        double one = pair.Chain switch
        {
            PairChain.BothPrimary => 0,
            PairChain.Alone => Math.Exp(LogEscape(pair.FirstPeriod)),
            _ => pair.Gap is { } gap
                ? Math.Min(SecondaryDensity(gap, pair.FirstPeriod), 2 / resolution)
                : -LogMath.ExpM1(LogEscape(pair.FirstPeriod)),
        };
        return ((share ?? 1) * both, (1 - (share ?? 0)) * one);
    }
}

/// <summary>The observed and fixed designs: the first case is infectious for its own recorded period, or else for a fixed one.</summary>
internal sealed class KnownExposureLaw(PeriodLaw latent, double beta, double fixedPeriod) : PairLaw(latent)
{
    public override double LogEscape(double? firstPeriod) => -beta * (firstPeriod ?? fixedPeriod);

    public override double SecondaryDensity(double gap, double? firstPeriod) =>
        Latent.DelayedDensity(gap, beta, firstPeriod ?? fixedPeriod);
}

/// <summary>
/// Infectiousness ends at symptoms. Infection a before the first case's symptoms has density g(a) = β exp(βa) E[exp(-βY); Y &gt; a], and the
/// gap is then the second case's incubation period less a.
/// </summary>
internal sealed class IsolationLaw(PeriodLaw incubation, double beta, GammaPeriod infectious) : PairLaw(incubation)
{
    // Nodes in a with g(a) folded into their weights, shared by all gaps.
    private List<(double Place, double Weight)> Leads => field ??= PlaceLeads();

    public override double LogEscape(double? firstPeriod) => infectious.LogDiscountedTail(beta, 0);

    public override double SecondaryDensity(double gap, double? firstPeriod)
    {
        if (Latent is ShiftedExponentialPeriod shifted)
            return SecondaryDensity(gap, shifted);
        double sum = 0;
        foreach (var (lead, weight) in Leads)
        {
            double term = weight * Math.Exp(Latent.LogDensity(lead + gap));
            sum += term;
            if (lead + gap > Latent.Mean + 3 * Latent.Sd && term < 1e-16 * sum && lead > infectious.Mean)
                break;
        }
        return sum;
    }

    // With rate λ and threshold τ the integral starts at a0 = max(0, τ - gap), and comes to
    // λβ/(β - λ) exp(-λ(gap - τ)) E[exp(-λY) - exp((β - λ) a0 - βY); Y > a0]. Moving β a hair off λ avoids 0/0.
    private double SecondaryDensity(double gap, ShiftedExponentialPeriod incubation)
    {
        double rate = 1 / incubation.Sd;
        double apart = Math.Abs(beta - rate) < 1e-7 * rate ? rate * (1 + 1e-7) : beta;
        double start = Math.Max(0, incubation.Threshold - gap);
        double logFactor = -rate * (gap - incubation.Threshold);
        double difference =
            Math.Exp(logFactor + infectious.LogDiscountedTail(rate, start))
            - Math.Exp(logFactor + (apart - rate) * start + infectious.LogDiscountedTail(apart, start));
        return rate * apart / (apart - rate) * difference;
    }

    private List<(double Place, double Weight)> PlaceLeads()
    {
        // g is bounded, so the first sliver needs no more knots; and nothing is left of it once Y is over.
        double[] knots = [.. infectious.Knots.Where(knot => knot > 1e-3 * Math.Min(infectious.Mean, Latent.Mean))];
        double last = Math.Min(
            Latent.Mean + 30 * Latent.Sd,
            knots.FirstOrDefault(knot => infectious.LogDiscountedTail(0, knot) < -36, infectious.Knots[^1])
        );
        List<(double Place, double Weight)> nodes = [];
        GaussRule.AddNodes(nodes, 0, last, knots, Math.Min(2.5 * Latent.Sd, Math.Max(6 / beta, infectious.Mean / 16)));
        return nodes.ConvertAll(node =>
            (node.Place, node.Weight * beta * Math.Exp(beta * node.Place + infectious.LogDiscountedTail(beta, node.Place)))
        );
    }
}
