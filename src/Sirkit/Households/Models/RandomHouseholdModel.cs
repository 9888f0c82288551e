using Sirkit.Chains;
using Sirkit.Households.Fitting;
using Sirkit.Households.Laws;

namespace Sirkit.Households.Models;

/// <summary>Reed-Frost or Greenwood, where each household draws its own escape probability.</summary>
internal sealed class RandomHouseholdModel(string name, string meaning, ChainLawKind kind) : BetaRiskModel(name, meaning, kind)
{
    public override Variation Variation => Variation.BetweenHouseholds;

    public override HouseholdLaw Law(double risk, double second, LawContext context) =>
        new VaryingHouseholdLaw(risk, dispersion: second, context.Polynomials);

    protected override double FinalSizeSteps(Stratum stratum, double cases) => stratum.Outcomes.Sum(MomentSteps);
}
