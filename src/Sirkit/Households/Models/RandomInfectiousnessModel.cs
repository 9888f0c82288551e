using Sirkit.Chains;
using Sirkit.Households.Fitting;
using Sirkit.Households.Laws;

namespace Sirkit.Households.Models;

internal sealed class RandomInfectiousnessModel()
    : BetaRiskModel("random-infectiousness", "some cases are more infectious than others", ChainLawKind.ReedFrost)
{
    public override Variation Variation => Variation.BetweenCases;

    public override HouseholdLaw Law(double risk, double second, LawContext context) => new VaryingCaseLaw(risk, dispersion: second);

    protected override double FinalSizeSteps(Stratum stratum, double cases) => VaryingCaseLaw.FinalSizeSteps(cases);
}
