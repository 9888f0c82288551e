using Sirkit.Chains;
using Sirkit.Numerics;

namespace Sirkit.Households.Laws;

/// <summary>Each household has its own Beta escape probability Q. An outcome's probability is a polynomial in Q, so its mean is exact.</summary>
internal sealed class VaryingHouseholdLaw(double risk, double dispersion, PolynomialStore polynomials) : HouseholdLaw
{
    private readonly BetaMoments _moments = new(risk, dispersion);

    protected override void LogFinalSizes(int susceptible, int primaries, int followed, Span<double> logs)
    {
        if (followed < susceptible)
        {
            base.LogFinalSizes(susceptible, primaries, followed, logs);
            return;
        }
        var byNewCases = polynomials.OfFinalSizes(susceptible, primaries);
        for (int cases = 0; cases < logs.Length; cases++)
            logs[cases] = byNewCases[cases].LogMean(_moments);
    }

    public override double LogChain(HouseholdOutcome outcome, int followed) => polynomials.OfChain(outcome, followed).LogMean(_moments);

    public override HouseholdOutcome Draw(ref RandomStream random, int size, int primaries, int followed, bool asChain)
    {
        var own = new ChainLaw(polynomials.Law, LogMath.Log1P(-BetaSampler.Draw(ref random, risk, dispersion)));
        return new PlainLaw(own).Draw(ref random, size, primaries, followed, asChain);
    }
}
