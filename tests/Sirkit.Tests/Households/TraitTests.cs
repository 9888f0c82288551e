using Sirkit.Estimation;
using Sirkit.Households;
using Sirkit.Tests.Support;
using static Sirkit.Tests.Support.Studies;

namespace Sirkit.Tests.Households;

// In households of two every model is a binomial, so each answer has a closed form.
public class TraitTests
{
    private const string Pairs =
        "home,year,size,cases,households\nsmall,2020,2,1,60\nsmall,2020,2,2,40\nlarge,2022,2,1,80\nlarge,2022,2,2,20";

    [Theory]
    [InlineData(Link.Logit, -0.9808292530)]
    [InlineData(Link.Log, -0.6931471806)]
    [InlineData(Link.Cloglog, -0.8282129947)]
    [InlineData(Link.Identity, -0.2)]
    public void Covariate_Text_ComparesWithTheFirstLevel(Link link, double expected)
    {
        var fit = Fit(Pairs, "home", link);
        Expect.Near(expected, fit.Parameters["home=large"].Value, 1e-6);
        Expect.Near(0.4, fit.TransmissionProbability.Value, 1e-6);
    }

    [Fact]
    public void Covariate_FarFromZero_HasASoundSlopeAndIntercept()
    {
        var fit = Fit(Pairs, "year", Link.Logit);
        var (slope, intercept) = (fit.Parameters["year"], fit.Parameters["intercept"]);
        Expect.Near(Math.Log(0.25 * 1.5) / 2, slope.Value, 1e-6);
        Expect.Relative(Math.Sqrt(1 / 60.0 + 1 / 40.0 + 1 / 80.0 + 1 / 20.0) / 2, slope.StandardError, 1e-4);
        Expect.Relative(Math.Log(40 / 60.0) - 2020 * slope.Value.Value, intercept.Value, 1e-6);
        Expect.Relative(-2021 * slope.Lower, intercept.Upper, 1e-3);
    }

    [Theory]
    [InlineData("a,2,1,30\nb,2,1,10\nb,2,2,10", "g=b", double.PositiveInfinity)]
    [InlineData("b,2,1,10\nb,2,2,10\na,2,1,30", "g=a", double.NegativeInfinity)]
    public void Covariate_WithAGroupNeverInfected_IsInfinite(string rows, string name, double expected)
    {
        var effect = Fit("g,size,cases,households\n" + rows, "g", Link.Logit).Parameters[name];
        Assert.Equal(expected, effect.Value);
        Assert.Contains(expected, new[] { effect.Lower, effect.Upper });
        Assert.InRange(Math.Min(Math.Abs(effect.Lower), Math.Abs(effect.Upper)), 2, 3);
        Assert.Contains(
            "logit",
            Assert.Throws<ComputationException>(() => Fit("g,size,cases,households\n" + rows, "g", Link.Identity)).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void By_TestsHomogeneityAndACommonRisk()
    {
        var groups = GroupComparison.Of(Read(Pairs, new() { Traits = ["home"] }), "home", [HouseholdModel.ReedFrost], Quick, null, default);
        var tests = groups.Tests.ToDictionary(test => test.Name, test => test.Test);
        Expect.Near(200 * Math.Pow(60 * 20 - 40 * 80, 2) / (100.0 * 100 * 140 * 60), tests["homogeneity"].Statistic, 1e-10);
        double deviance = 2 * (60 * Math.Log(60 / 70.0) + 40 * Math.Log(40 / 30.0) + 80 * Math.Log(80 / 70.0) + 20 * Math.Log(20 / 30.0));
        Expect.Near(ChiSquare.Tail(deviance, 1), tests["reed-frost common vs by group"].PValue, 1e-8);
        Expect.Near(0.2, groups.Groups[1].Comparison.Fits[0].TransmissionProbability.Value, 1e-7);
    }

    private static HouseholdFit Fit(string table, string trait, Link link) =>
        Read(table, new() { Traits = [trait] }).Fit(HouseholdModel.ReedFrost, Quick with { Covariates = [trait], Link = link });
}
