using Sirkit.Chains;
using Sirkit.Estimation;
using Sirkit.Households.Fitting;
using Sirkit.Households.Planning;

namespace Sirkit.Households.Models;

/// <summary>A model in which the escape probability follows a Beta(a, b) distribution, with the dispersion δ = 1/(a + b).</summary>
internal abstract class BetaRiskModel(string name, string meaning, ChainLawKind kind) : OneRiskModel(name, meaning, kind)
{
    // δ is searched as the correlation δ/(1 + δ), which has an end. Just short of 1 stands for an infinite δ.
    private const double FullCorrelation = 1 - 1e-9;

    public override bool HasDispersion => true;

    public override SecondParameter Second { get; } =
        new(new Parameter("dispersion", 0, FullCorrelation, Odds), [0.02, 0.4], correlation => correlation / (1 - correlation));

    public override IEnumerable<ProfiledEstimate> DerivedEstimates(LikelihoodSurface fit) =>
        [Shape(fit, "a", p => 1 - p), Shape(fit, "b", p => p)];

    public override IEnumerable<NamedTest> NestedTests(FittedModel fitted, Func<HouseholdModel, FittedModel> maximize) =>
        [BoundaryTest(maximize(Plain), fitted, "dispersion = 0")];

    protected override double TrueSecond(StudyPlan plan) => plan.Dispersion!.Value;

    private static double Odds(double share) => share >= FullCorrelation ? double.PositiveInfinity : share / (1 - share);

    // The number whose odds are those of x times above/below.
    private static double ScaleOdds(double x, double above, double below) => x == 0 ? 0 : x * above / (x * above + (1 - x) * below);

    // A Beta shape is (q or p)/δ. It is searched as u = 1/(1 + shape), which is 0 where there is no variation.
    private static ProfiledEstimate Shape(LikelihoodSurface fit, string name, Func<double, double> share)
    {
        double ToShape(ReadOnlySpan<double> point) => ScaleOdds(point[1], 1, share(point[0]));
        double ToCorrelation(ReadOnlySpan<double> point) => ScaleOdds(point[1], share(point[0]), 1);
        var shape = new Parameter(name, 0, FullCorrelation, u => 1 / Odds(u));
        return fit.Derive(shape, 1, ToShape, ToCorrelation) with { Curve = null };
    }
}
