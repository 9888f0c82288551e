using CsCheck;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Sirkit.Chains;
using Sirkit.Households;
using Sirkit.Households.Fitting;
using Sirkit.Households.Laws;
using Sirkit.Households.Models;
using Sirkit.Numerics;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Households;

public class HouseholdLawTests
{
    private const int All = HouseholdLaw.ToTheEnd;

    public static TheoryData<string> ChainModels { get; } =
    [.. HouseholdModel.All.Where(model => model != HouseholdModel.Community).Select(model => model.Name)];

    [Fact]
    public void LogChain_MatchesBeckersFormula()
    {
        var law = new PlainLaw(ChainLaw.General(0.9, 0.7));
        Expect.Relative(
            12 * Math.Pow(0.9, 3) * 0.01 * 0.7 * 0.3,
            Math.Exp(law.LogChain(HouseholdOutcome.FromChain(5, new Chain(1, 2, 1)), All)),
            1e-13
        );
    }

    [Theory]
    [MemberData(nameof(ChainModels))]
    public void Chains_SumToOne_AndToTheFinalSizes(string model) =>
        Gen.Select(Gen.Double[0, 1], Gen.Double[0, 3], Gen.Int[0, 7], Gen.Int[1, 3], Seeded.OneOf(1, 2, 3, All))
            .ForSeededCases(60, each =>
            {
                var (risk, dispersion, susceptible, primaries, followed) = each;
                var law = Law(model, risk, dispersion, susceptible + primaries);
                var chains = Chances(law, susceptible + primaries, primaries, asChains: true, followed);
                Expect.Near(1, chains.Values.Sum(), 1e-12);
                foreach (var (outcome, chance) in Chances(law, susceptible + primaries, primaries, asChains: false, followed))
                    Expect.Relative(chains.Where(chain => chain.Key.Cases == outcome.Cases).Sum(chain => chain.Value), chance, 1e-11);
            });

    [Theory]
    [InlineData("reed-frost")]
    [InlineData("greenwood")]
    [InlineData("general")]
    [InlineData("random-infectiousness")]
    [InlineData("kermack-mckendrick")]
    [InlineData("random-household-reed-frost")]
    [InlineData("random-household-greenwood")]
    [InlineData("community")]
    public void FinalSizes_InAGroupOf150_SumToOne(string model) =>
        Expect.Near(1, Chances(Law(model, 0.02, 0.01, 150), 150, 2, asChains: false).Values.Sum(), 1e-11);

    [Theory]
    [InlineData("reed-frost", 985)]
    [InlineData("reed-frost", 500)]
    [InlineData("random-infectiousness", 985)]
    [InlineData("random-infectiousness", 500)]
    [InlineData("random-household-reed-frost", 985)]
    [InlineData("random-household-reed-frost", 500)]
    [InlineData("community", 985)]
    public void FinalSizes_InAClassroom_MatchExactArithmetic_EvenBeyondUnderflow(string model, int escapes)
    {
        var logs = new double[99];
        Law(model, 1 - escapes / 1000.0, 0, 100).LogProbabilities(Shape(100, 2, asChains: false).AllOutcomes(All), All, logs);
        Assert.All(ExactReedFrost.LogSizes(98, 2, escapes).Zip(logs), pair => Expect.Near(pair.First, pair.Second, 1e-10));
    }

    [Theory]
    [InlineData("random-infectiousness", "reed-frost")]
    [InlineData("random-household-reed-frost", "reed-frost")]
    [InlineData("random-household-greenwood", "greenwood")]
    public void NoDispersion_IsThePlainModel(string random, string plain) => AssertSame(Law(plain, 0.3, 0, 6), Law(random, 0.3, 0, 6));

    [Fact]
    public void General_ContainsReedFrostAndGreenwood()
    {
        AssertSame(Law("reed-frost", 0.3, 0, 6), new PlainLaw(ChainLaw.General(0.7, 0.49, 0.343, 0.2401)));
        AssertSame(Law("greenwood", 0.3, 0, 6), new PlainLaw(ChainLaw.General(0.7)));
    }

    [Fact]
    public void KermackMcKendrick_MatchesTheStochasticSirEpidemic()
    {
        // With removal rate ρ = q/p = 3 and two susceptibles, each event is an infection with chance s/(s + ρ).
        double[] sizes = [.. Chances(Law("kermack-mckendrick", 0.25, 0, 3), 3, 1, asChains: false).Values];
        Expect.Relative(3 / 5.0, sizes[0], 1e-13);
        Expect.Relative(2 / 5.0 * 0.75 * 0.75, sizes[1], 1e-13);
    }

    [Theory]
    [InlineData("random-household-reed-frost", "reed-frost")]
    [InlineData("random-household-greenwood", "greenwood")]
    public void RandomHousehold_IsThePlainModelAveragedOverBeta(string random, string plain)
    {
        foreach (var (outcome, chance) in Chances(Law(random, 0.3, 0.1, 6), 6, 1, asChains: true))
        {
            Expect.Relative(
                Integrate.GaussLegendre(p => Beta.PDF(3, 7, p) * Math.Exp(Law(plain, p, 0, 6).LogChain(outcome, All)), 0, 1, 32),
                chance,
                1e-10
            );
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Community_IsOutsideInfectionThenReedFrost(bool affectedOnly)
    {
        var law = new CommunityLaw(0.2, 0.1, affectedOnly);
        var sizes = Chances(law, 5, 0, asChains: false);
        foreach (var (outcome, chance) in sizes.Where(size => size.Key.Cases > 0))
        {
            double expected = Enumerable
                .Range(1, outcome.Cases)
                .Sum(outside =>
                    Binomial.PMF(0.1, 5, outside) * Math.Exp(ExactReedFrost.LogSizes(5 - outside, outside, 800)[outcome.Cases - outside])
                );
            Expect.Relative(expected / (affectedOnly ? 1 - Math.Pow(0.9, 5) : 1), chance, 1e-12);
        }
        Expect.Near(1, sizes.Values.Sum(), 1e-13);
        AssertDrawsFollow(law, 5, 0, asChains: false, All);
    }

    [Theory]
    [MemberData(nameof(ChainModels))]
    public void Draw_FollowsTheProbabilities(string model)
    {
        AssertDrawsFollow(Law(model, 0.25, 0.3, 6), 6, 1, asChains: true, All);
        AssertDrawsFollow(Law(model, 0.25, 0.3, 7), 7, 2, asChains: false, followed: 2);
    }

    private static HouseholdLaw Law(string model, double risk, double extra, int size) =>
        Studies.Model(model).Definition is OneRiskModel definition
            ? definition.Law(risk, extra, definition.Context(affectedOnly: false, size))
            : new PlainLaw(ChainLaw.General(1 - risk, 1 / (1 + extra), 0.6));

    private static Stratum Shape(int size, int primaries, bool asChains) =>
        new(
            0,
            [
                asChains
                    ? HouseholdOutcome.FromChain(size, new Chain(primaries))
                    : HouseholdOutcome.FromFinalSize(size, primaries, primaries),
            ],
            [50_000]
        );

    private static Dictionary<HouseholdOutcome, double> Chances(
        HouseholdLaw law,
        int size,
        int primaries,
        bool asChains,
        int followed = All
    )
    {
        var outcomes = Shape(size, primaries, asChains).AllOutcomes(followed);
        var logs = new double[outcomes.Length];
        law.LogProbabilities(outcomes, followed, logs);
        return outcomes.Zip(logs.Select(Math.Exp)).ToDictionary();
    }

    private static void AssertSame(HouseholdLaw expected, HouseholdLaw actual)
    {
        foreach (bool asChains in new[] { true, false })
        {
            Assert.All(Chances(expected, 6, 1, asChains).Zip(Chances(actual, 6, 1, asChains)), pair =>
                Expect.Relative(pair.First.Value, pair.Second.Value, 1e-12)
            );
        }
    }

    private static void AssertDrawsFollow(HouseholdLaw law, int size, int primaries, bool asChains, int followed)
    {
        var random = new RandomStream(1, 0);
        var drawn = new StratumSampler(Shape(size, primaries, asChains), () => law, followed, list: false).Draw(ref random);
        var counts = drawn.Outcomes.Zip(drawn.Counts).ToDictionary();
        Expect.Follows(
            Chances(law, size, primaries, asChains, followed).Select(each => ((double)counts.GetValueOrDefault(each.Key), each.Value)),
            drawn.Households
        );
    }
}
