using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Sirkit.Compartments;
using Sirkit.Laws;
using Sirkit.Networks;
using Sirkit.Numerics;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Laws;

/// <summary>Checks every registered law alike, in each of its roles. A law with an argument of a new name needs a value for it here.</summary>
public class LawTests
{
    private const int Draws = 40_000;

    private static readonly Dictionary<string, double> Values = new()
    {
        ["mean"] = 6.5,
        ["median"] = 6.5,
        ["expected"] = 6.5,
        ["d"] = 6.5,
        ["sd"] = 2.5,
        ["sdlog"] = 0.4,
        ["weight"] = 0.3,
        ["size"] = 3.5,
        ["shape"] = 3.5,
        ["n"] = 20,
        ["p"] = 0.3,
        ["a"] = 2.5,
        ["b"] = 4,
        ["k"] = 4,
        ["exponent"] = 2,
        ["cutoff"] = 10,
    };

    public static TheoryData<string> Observations => NamesOf<IObservationLaw>();

    public static TheoryData<string> Stays => NamesOf<IStayLaw>();

    public static TheoryData<string> Priors => NamesOf<IPriorLaw>();

    public static TheoryData<string> Degrees => NamesOf<IDegreeLaw>();

    [Fact]
    public void EveryLaw_IsRegisteredOnce()
    {
        var written = typeof(ILaw).Assembly.GetTypes().Where(type => type.IsClass && type.IsAssignableTo(typeof(ILaw)));
        Assert.Equal(written.Select(type => type.Name).Order(), LawRegistry.All.Select(law => law.GetType().Name).Order());
        Assert.Distinct(LawRegistry.All.Select(law => law.Name));
    }

    [Theory]
    [MemberData(nameof(Observations))]
    public void Observation_DensitySumsToOne_WithItsCentreAndVariance(string name)
    {
        var law = LawRegistry.Observations[name];
        double[] arguments = Typical(law.Arguments);
        var masses = Masses(law, arguments);

        // Least squares leaves out the constant of its normal density.
        double total = masses.Sum(each => each.Mass);
        Expect.Relative(law is LeastSquares ? Math.Sqrt(2 * Math.PI / Values["weight"]) : 1, total, 1e-9);
        double Mean(Func<double, double> of) => masses.Sum(each => each.Mass * of(each.Y)) / total;
        double mean = Mean(y => y);
        Expect.Relative(law.SampleSpace == SampleSpace.Positive ? Math.Exp(Mean(Math.Log)) : mean, law.Centre(arguments), 1e-8);
        Expect.Relative(Mean(y => Math.Pow(y - mean, 2)), law.Variance(arguments), 1e-7);
        Expect.Near(0, Mean(y => law.Residual(y, arguments)), 1e-8);
        Expect.Near(1, Mean(y => Math.Pow(law.Residual(y, arguments), 2)), 1e-7);
    }

    [Theory]
    [MemberData(nameof(Observations))]
    public void Observation_ScoresAgreeWithDifferences(string name)
    {
        var law = LawRegistry.Observations[name];
        double[] arguments = Typical(law.Arguments);
        var scores = new ArgumentScore[arguments.Length];
        foreach (double y in new[] { law.SampleSpace == SampleSpace.Positive ? 0.5 : 0, 1, 6, 17 })
        {
            law.Score(y, arguments, scores);
            foreach (var (index, score) in scores.Index())
            {
                double At(double step) => law.LogDensity(y, [.. arguments.Select((value, other) => other == index ? value + step : value)]);
                Expect.Near((At(1e-6) - At(-1e-6)) / 2e-6, score.Slope, 1e-6 * (1 + Math.Abs(score.Slope)));
                Assert.InRange(score.Curvature, 0, double.MaxValue);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Observations))]
    public void Observation_DrawsFollowTheDensity(string name)
    {
        var law = LawRegistry.Observations[name];
        double[] arguments = Typical(law.Arguments);
        var random = new RandomStream(1, 0);
        double[] draws = [.. Enumerable.Range(0, Draws).Select(_ => law.Draw(ref random, ContinuousSampler.Normal(ref random), arguments))];
        Expect.Relative(law.Variance(arguments), draws.Variance(), 0.05);

        var masses = Masses(law, arguments);
        double total = masses.Sum(each => each.Mass);
        var counts = draws.CountBy(Math.Floor).ToDictionary();
        var cells = masses.GroupBy(each => Math.Floor(each.Y), each => each.Mass);
        Expect.Follows(cells.Select(cell => ((double)counts.GetValueOrDefault(cell.Key), cell.Sum() / total)), Draws);
    }

    [Theory]
    [MemberData(nameof(Observations))]
    public void Observation_WithANegativeLastArgument_HasNoDensity(string name)
    {
        var law = LawRegistry.Observations[name];
        double[] arguments = Typical(law.Arguments);
        arguments[^1] = -1;
        Assert.True(double.IsNaN(law.LogDensity(3, arguments)));
    }

    [Theory]
    [MemberData(nameof(Stays))]
    public void Stay_DrawsAgreeWithItsMeanExcessAndDiscount(string name)
    {
        var law = LawRegistry.Stays[name];
        double[] arguments = law.IsDaily ? [0.1, 0, 0.2, 0.3, 0.1, 0.3] : Typical(law.Arguments);
        var random = new RandomStream(1, 0);
        double[] draws = [.. Enumerable.Range(0, Draws).Select(_ => law.Draw(ref random, arguments))];
        void AssertMean(double expected, Func<double, double> of) =>
            Expect.Near(expected, draws.Average(of), 1e-9 + 4 * draws.Select(of).StandardDeviation() / Math.Sqrt(Draws));

        Assert.True(law.Allows(arguments));
        AssertMean(law.Mean(arguments), length => length);
        AssertMean(law.Excess(4.5, arguments), length => Math.Max(0, length - 4.5));
        AssertMean(1 / (1 + law.DiscountOdds(0.2, arguments)), length => Math.Exp(-0.2 * length));
        Assert.Equal(law.HasHeavyTail, law.DiscountOdds(-0.01, arguments) == -1);
    }

    [Theory]
    [MemberData(nameof(Stays))]
    public void Stay_ExampleIsAModel(string name)
    {
        var model = CompartmentModel.Parse($"compartment I = 1\nI -> after {LawRegistry.Stays[name].Example}");
        Assert.Equal(name, Assert.Single(model.Values.Stays).Law);
    }

    [Theory]
    [MemberData(nameof(Priors))]
    public void Prior_IsItsDensityUpToAConstant(string name)
    {
        Dictionary<string, IContinuousDistribution> references = new()
        {
            ["normal"] = new Normal(6.5, 2.5),
            ["lognormal"] = new LogNormal(Math.Log(6.5), 0.4),
            ["gamma"] = new Gamma(3.5, 3.5 / 6.5),
            ["beta"] = new Beta(2.5, 4),
        };
        var reference = references[name];
        var law = LawRegistry.Priors[name];
        double[] arguments = Typical(law.Arguments);
        Assert.Equal((reference.Minimum, reference.Maximum), law.Range);
        Expect.Near(
            reference.DensityLn(0.9) - reference.DensityLn(0.2),
            law.LogPrior(0.9, arguments) - law.LogPrior(0.2, arguments),
            1e-10
        );
        Assert.True(law.Allows(arguments));
        Assert.False(law.Allows([.. arguments[..^1], 0]));
    }

    [Theory]
    [MemberData(nameof(Degrees))]
    public void Degree_IsReadByNameOrPlace_AndRefusesNegatives(string name)
    {
        var law = LawRegistry.Degrees[name];
        string Call(IEnumerable<string> arguments) => $"{name}({string.Join(", ", arguments)})";
        var byPlace = DegreeDistribution.Parse(Call(law.Arguments.Select(argument => FormattableString.Invariant($"{Values[argument]}"))));
        var byName = DegreeDistribution.Parse(
            Call(law.Arguments.Reverse().Select(argument => FormattableString.Invariant($"{argument} = {Values[argument]}")))
        );
        Assert.Equal(byPlace.Chances, byName.Chances);
        Expect.Near(1, byPlace.Chances.Sum(), 1e-12);
        if (law.Arguments.Contains("mean"))
            Expect.Relative(Values["mean"], byPlace.Mean, 1e-12);
        Expect.Refused(() => DegreeDistribution.Parse(Call(law.Arguments.Select(_ => "-1"))), LawRegistry.Degrees.Usage(law));
    }

    [Theory]
    [InlineData("squares(X, 1)")]
    [InlineData("gamma(X, 1)")]
    [InlineData("poison(X)")]
    public void LawThatIsNoObservation_IsRefused_WithThoseThatAre(string law) =>
        Expect.Refused(() => CompartmentModel.Parse($"compartment X = 1\nobserve y ~ {law}"), [.. LawRegistry.Observations.Names]);

    private static TheoryData<string> NamesOf<TLaw>()
        where TLaw : ILaw => [.. LawRegistry.All.OfType<TLaw>().Select(law => law.Name)];

    private static double[] Typical(IReadOnlyList<string> arguments) => [.. arguments.Select(argument => Values[argument])];

    // The chance of each count, or of each narrow cell about a real value.
    private static List<(double Y, double Mass)> Masses(IObservationLaw law, double[] arguments)
    {
        double width = law.SampleSpace == SampleSpace.Counts ? 1 : 0.02;
        double first = law.SampleSpace switch
        {
            SampleSpace.Counts => 0,
            SampleSpace.Positive => width / 2,
            _ => width / 2 - 50,
        };
        var values = Enumerable.Range(0, (int)(200 / width)).Select(cell => first + cell * width);
        return
        [
            .. values.Select(y => (Y: y, Mass: width * Math.Exp(law.LogDensity(y, arguments)))).Where(each => !double.IsNaN(each.Mass)),
        ];
    }
}
