using Sirkit.Chains;
using Sirkit.Estimation;
using Sirkit.Households.Fitting;
using Sirkit.Households.Laws;
using Sirkit.Households.Planning;
using Sirkit.Numerics;

namespace Sirkit.Households.Models;

/// <summary>Becker's model, with a risk for each number of cases.</summary>
internal sealed class GeneralModel() : ModelDefinition("general", "each number of infectious people has its own risk")
{
    // From final sizes.
    private const int MostParameters = 12;
    private const int MostUnaskedParameters = 6;

    public override string RiskName => "p1";

    public override bool TakesRiskList => true;

    public override Parameterization Parameterize(StudyDesign design, CancellationToken cancellationToken) =>
        new GeneralParameterization(design, design.Strata, cancellationToken);

    public override bool IsDefaultFor(StudyDesign design) => base.IsDefaultFor(design) && design.Covariates.Columns.Count == 0;

    public override string? Obstacle(StudyDesign design, bool isAsked)
    {
        if (base.Obstacle(design, isAsked) is { } obstacle)
            return obstacle;
        if (design.Covariates.Columns.Count > 0)
            return "it has no single p to regress on covariates. Use `by`.";
        int count = design.HasChains ? 0 : Parameterize(design, CancellationToken.None).Parameters.Count;
        if (count <= (isAsked ? MostParameters : MostUnaskedParameters))
            return null;
        string remedy =
            count <= MostParameters ? "To see it anyway, give `model: general`." : $"The limit is {MostParameters}; chains have none.";
        return $"it would have {count} parameters, more than final sizes can tell apart. {remedy}";
    }

    public override IEnumerable<NamedTest> NestedTests(FittedModel fitted, Func<HouseholdModel, FittedModel> maximize) =>
        [
            .. TestsOf(maximize(HouseholdModel.ReedFrost), fitted, power: 2, "each qi = q1^i", "q2 = q1^2"),
            .. TestsOf(maximize(HouseholdModel.Greenwood), fitted, power: 1, "each qi = q1", "q2 = q1"),
        ];

    public override double RefitEvaluations(StudyDesign design, int parameters) =>
        design.HasChains ? 1 : base.RefitEvaluations(design, parameters);

    public override IEnumerable<(string Name, double Value)> TrueRisks(StudyPlan plan)
    {
        int count = Math.Max(plan.Risks.Count, Math.Min(4, plan.LargestSize - 2));
        return Enumerable.Range(1, count).Select(cases => ($"p{cases}", plan.Risks[Math.Min(cases, plan.Risks.Count) - 1]));
    }

    public override Func<HouseholdLaw> TrueLaw(StudyPlan plan, int largestListed) =>
        () => new PlainLaw(new ChainLaw(ChainLawKind.General, [.. plan.Risks.Select(risk => LogMath.Log1P(-risk))]));

    protected override bool ScalesToLargeGroups(StudyDesign design) => design.HasChains;

    protected override double FinalSizeSteps(Stratum stratum, double cases) => base.FinalSizeSteps(stratum, cases) * cases;

    // The likelihood ratio, and q2 - q1^power over its standard error. There is none if either estimate is missing or on a boundary.
    private IEnumerable<NamedTest> TestsOf(FittedModel simple, FittedModel general, int power, string ofAll, string ofTwo)
    {
        string name = $"{simple.Model} vs {Name}";
        yield return new NamedTest(name, ofAll, general.TestOf(simple));

        double Gap(ReadOnlySpan<double> risks) => 1 - risks[1] - Math.Pow(1 - risks[0], power);
        bool hasFirstTwo = general.Parameters is GeneralParameterization { Exposed: [1, 2, ..] };
        if (hasFirstTwo && general.Maximum.Variance(Gap) is { } variance)
        {
            double gap = Gap(general.Maximum.Best.Point);
            yield return new NamedTest($"{name} (delta method)", ofTwo, HypothesisTest.Of(gap * gap / variance, 1));
        }
    }
}
