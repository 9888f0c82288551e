using Sirkit.Chains;
using Sirkit.Estimation;
using Sirkit.Households.Fitting;
using Sirkit.Households.Laws;

namespace Sirkit.Households.Models;

/// <summary>A case's escape probability is Beta(a, 1), so the dispersion equals p and is no parameter of its own.</summary>
internal sealed class KermackMcKendrickModel()
    : OneRiskModel("kermack-mckendrick", "cases are infectious for exponentially distributed times", ChainLawKind.ReedFrost)
{
    public override Variation Variation => Variation.BetweenCases;

    public override HouseholdLaw Law(double risk, double second, LawContext context) => new VaryingCaseLaw(risk, dispersion: risk);

    public override IEnumerable<ProfiledEstimate> DerivedEstimates(LikelihoodSurface fit) => [fit.Estimate(0).Map("a", p => (1 - p) / p)];

    protected override double FinalSizeSteps(Stratum stratum, double cases) => VaryingCaseLaw.FinalSizeSteps(cases);
}
