using Sirkit.Ensembles;
using Sirkit.Households;
using Sirkit.Households.Planning;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Households;

public class PlanningTests
{
    public static TheoryData<string, bool> ModelsAndForms()
    {
        TheoryData<string, bool> data = [];
        foreach (var model in HouseholdModel.All.Except([HouseholdModel.Hazard]))
        {
            data.Add(model.Name, false);
            if (model != HouseholdModel.Community)
                data.Add(model.Name, true);
        }
        return data;
    }

    [Theory]
    [MemberData(nameof(ModelsAndForms))]
    public void Fit_RecoversTheParametersOfASimulatedStudy(string model, bool asChains)
    {
        var plan = Plan(model, asChains, [(3, 20_000), (5, 20_000)]);
        var fit = plan.Prepare()(1, 0).Fit(plan.Model, Studies.Quick);
        foreach (var (name, truth) in plan.Truth)
        {
            Expect.Near(truth, fit.Parameters[name].Value, 4 * fit.Parameters[name].StandardError.Value);
            Assert.InRange(fit.Parameters[name].StandardError.Value, 0, 0.25 * truth);
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Fit_RecoversTheRiskInClassrooms(bool asChains)
    {
        var study = new StudyPlan(HouseholdModel.ReedFrost, [0.015], [(100, 200)]) { AsChains = asChains }.Prepare()(1, 0);
        var fit = study.Fit(HouseholdModel.ReedFrost, Studies.Quick);
        Expect.Near(0.015, fit.TransmissionProbability.Value, 0.0007);
        Assert.InRange(fit.GoodnessOfFit.Pearson.PValue.Value, 0.001, 1);
    }

    [Theory]
    [InlineData("reed-frost")]
    [InlineData("random-household-greenwood")]
    [InlineData("community")]
    public void Precision_FindsThatIntervalsCover(string model)
    {
        var precision = Precision.Of(
            Plan(model, asChains: false, [(3, 100), (5, 100)]),
            0.95,
            seed: 1,
            new Ensemble(1000, null, null, default)
        );
        Assert.Equal(0, precision.Failures.Hits);
        Assert.All(precision.Parameters, parameter => Assert.InRange(parameter.Coverage.Share.Value, 0.925, 0.975));
    }

    [Fact]
    public void Precision_InPairs_HasTheBinomialWidth()
    {
        var precision = Precision.Of(
            Plan("reed-frost", asChains: true, [(2, 2000)]),
            0.95,
            seed: 1,
            new Ensemble(200, null, null, default)
        );
        Expect.Relative(2 * 1.96 * Math.Sqrt(0.2 * 0.8 / 2000), precision.Parameters[0].Width.Mean, 0.01);
    }

    private static StudyPlan Plan(string name, bool asChains, (int, long)[] sizes)
    {
        var model = Studies.Model(name);
        return new StudyPlan(model, name == "general" ? [0.2, 0.3, 0.5] : [0.2], sizes)
        {
            AsChains = asChains,
            Dispersion = model.Definition.HasDispersion ? 0.3 : null,
            OutsideEscape = name == "community" ? 0.85 : null,
            Primaries = name == "community" ? 0 : 1,
        };
    }
}
