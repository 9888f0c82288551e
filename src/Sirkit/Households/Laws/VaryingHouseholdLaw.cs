using Sirkit.Chains;
using Sirkit.Numerics;

namespace Sirkit.Households.Laws;

/// <summary>Each household has its own Beta escape probability Q. An outcome's probability is a polynomial in Q, so its mean is exact.</summary>
internal sealed class VaryingHouseholdLaw(double risk, double dispersion, PolynomialStore polynomials) : HouseholdLaw
{
    private readonly BetaMoments _moments = new(risk, dispersion);

    public override void LogProbabilities(ReadOnlySpan<HouseholdOutcome> outcomes, int followed, Span<double> logs)
    {
        if (outcomes[0].Chain is not null || followed < outcomes[0].Susceptible)
        {
            base.LogProbabilities(outcomes, followed, logs);
            return;
        }
        var byNewCases = polynomials.OfFinalSizes(outcomes[0].Susceptible, outcomes[0].Primaries);
        for (int k = 0; k < outcomes.Length; k++)
            logs[k] = byNewCases[outcomes[k].NewCases].LogMean(_moments);
    }

    public override double LogChain(HouseholdOutcome outcome, int followed) => polynomials.OfChain(outcome, followed).LogMean(_moments);

    public override HouseholdOutcome Draw(ref RandomStream random, int size, int primaries, int followed, bool asChain)
    {
        var own = new ChainLaw(polynomials.Law, LogMath.Log1P(-BetaSampler.Draw(ref random, risk, dispersion)));
        return new PlainLaw(own).Draw(ref random, size, primaries, followed, asChain);
    }
}
