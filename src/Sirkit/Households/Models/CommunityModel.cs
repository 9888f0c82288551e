using Sirkit.Chains;
using Sirkit.Estimation;
using Sirkit.Households.Fitting;
using Sirkit.Households.Laws;
using Sirkit.Households.Planning;

namespace Sirkit.Households.Models;

/// <summary>Longini and Koopman's model. Its second parameter is searched as the risk 1 - b of infection from outside.</summary>
internal sealed class CommunityModel()
    : OneRiskModel("community", "people are infected outside the home as well as inside it", ChainLawKind.ReedFrost)
{
    // Probabilities conditional on a case are 0/0 without outside infection, but have a limit, which this reaches.
    private const double LeastOutsideRisk = 1e-12;

    public override bool HasOutsideRisk => true;

    public override SecondParameter Second { get; } =
        new(new Parameter("b", LeastOutsideRisk, 1, outside => outside <= LeastOutsideRisk ? 1 : 1 - outside), [0.02, 0.3], outside =>
            outside
        );

    public override HouseholdLaw Law(double risk, double second, LawContext context) =>
        new CommunityLaw(risk, outsideRisk: second, context.AffectedOnly);

    public override string? Obstacle(StudyDesign design, bool isAsked)
    {
        if (design.HasChains)
            return "it describes final sizes, not chains. Add `final_sizes`.";
        if (design.Followed != HouseholdLaw.ToTheEnd)
            return "outside infections belong to no generation. Leave out `generations`.";
        return null;
    }

    public override IEnumerable<NamedTest> NestedTests(FittedModel fitted, Func<HouseholdModel, FittedModel> maximize) =>
        fitted.Design.IsSurvey ? [] : [BoundaryTest(maximize(Plain), fitted, "b = 1")];

    protected override double TrueSecond(StudyPlan plan) => 1 - plan.OutsideEscape!.Value;
}
