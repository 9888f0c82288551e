using MathNet.Numerics.RootFinding;
using Sirkit.Chains;
using Sirkit.Compartments;
using Sirkit.Compartments.Analysis;
using Sirkit.Numerics;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Compartments;

public class AnalysisTests
{
    // With the first cases at the start of their illness, each of these obeys ln(S0/S∞) = R0 (1 - S∞/N).
    [Theory]
    [InlineData("sir", 1000, 1, 0.5 / 0.2)]
    [InlineData("seir", 1000, 1, 0.4 * (0.25 / 0.25 + 1 / 0.2))]
    [InlineData("sitr", 1000, 1, 0.6 * (1 + 0.4 * 0.1 / 0.25) / 0.3)]
    [InlineData("sliar", 1000, 1, 0.5 * (0.7 / 0.25 + 0.3 * 0.5 / 0.3))]
    [InlineData("seqijr", 1000, 1, 0.4 * (0.2 / 0.25 + 0.8 / 0.2 + 0.2 * 0.06 / 0.2 + (0.2 + 0.8 * 0.5) * 0.1 / 0.1))]
    [InlineData("seaihrd", 1e6, 50, 0.8 * 0.3 / 0.17 + (0.2 + 0.8 * 0.1 / 0.17) * 0.1 / 0.135)]
    public void BuiltIn_HasItsR0AndFinalSize(string name, double people, double first, double r0)
    {
        var analysis = CompartmentModel.BuiltIn(name).Analyze();
        Expect.Relative(r0, analysis.R0, 1e-12);
        Expect.Relative(r0, Reproduction.FromFinalSize(people - first, people - analysis.FinalSize.Value, people), 1e-8);
        Expect.Near(1, analysis.First.Shares.Sum(share => share.Value), 1e-6);
        Assert.Null(analysis.Endemic);
        AssertFormulaEvaluates(CompartmentModel.BuiltInText(name), analysis);
    }

    [Fact]
    public void States_AsLabelsOfOneCompartment_ArePeople()
    {
        var labelled = CompartmentModel.Parse(
            "index k = s, i, r\ncompartment X[k] = [99, 1, 0]\ninfected X[i]\nX[s] -> X[i] @ 0.005 * X[s] * X[i]\nX[i] -> X[r] @ 0.2 * X[i]"
        );
        var plain = CompartmentModel.Parse("compartment S = 99, I = 1\ninfected I\nS -> I @ 0.005 * S * I\nI -> @ 0.2 * I");
        Expect.Relative(plain.Analyze().FinalSize.Value, labelled.Analyze().FinalSize, 1e-6);
    }

    [Theory]
    [InlineData(1, 1.000001)]
    [InlineData(50, 1.005)]
    [InlineData(150, 1.02)]
    public void ManyGroups_MixingUniformly_AreOne_EvenNearTheThreshold(int groups, double r0)
    {
        var period = CompartmentModel
            .Parse(
                $"""
                index g = {string.Join(", ", Enumerable.Range(1, groups).Select(group => $"g{group}"))}
                compartment S[g] = 1000 - (g == g1), I[g] = (g == g1), R[g] = 0
                infected I
                S[a] -> I[a] @ {r0} * S[a] * sum(b in g, I[b]) / {1000 * groups}
                I[a] -> R[a] @ I[a]
                """
            )
            .Analyze()
            .Periods[0];
        Expect.Relative(r0, period.R0, 1e-5);
        Expect.Relative(1 - 1 / period.R0.Value, period.OutbreakProbability, 1e-4);
    }

    [Fact]
    public void SeaihrdDaily_HasItsR0AndFinalSize()
    {
        // The mean days without symptoms and with are 4.1 and 5.82, and 60% of the asymptomatic fall ill. The logarithms bend the relation a little.
        double r0 = 0.035 * (10 * 0.8 * 4.1 + 3 * (0.2 + 0.8 * 0.6) * 5.82);
        var model = CompartmentModel.BuiltIn("seaihrd-daily");
        var analysis = model.Analyze();
        Expect.Relative(r0, analysis.R0, 1e-12);
        Expect.Relative(r0, Reproduction.FromFinalSize(1e6 - 50, 1e6 - analysis.FinalSize.Value, 1e6), 1e-3);
        var early = model.With("E0", 1e-6).Run(101, new() { Engine = Engine.Step }).Compartment("E");
        Expect.Relative(Math.Log(early[101] / early[100]), analysis.GrowthRate, 1e-4);
    }

    [Fact]
    public void Regions_HaveTheirR0_AndApartTheFinalSizeOfOne()
    {
        var model = CompartmentModel.BuiltIn("regions");
        Expect.Relative(2.5, model.Analyze().R0, 1e-10);
        Expect.Relative(2.5, Reproduction.FromFinalSize(6e5 - 10, 6e5 - model.WithScenario("closed").Analyze().FinalSize.Value, 6e5), 1e-8);
    }

    [Theory]
    [InlineData("sis", 2.5, 600)]
    [InlineData("sir-demography", 0.5 / 0.21, (10 - 0.01 * 420) / 0.21)]
    [InlineData("sis-demography", 0.5 / 0.21, (10 - 0.01 * 420) / (0.21 - 0.95 * 0.2))]
    public void BuiltIn_HasItsR0AndEndemicEquilibrium(string name, double r0, double infected)
    {
        var analysis = CompartmentModel.BuiltIn(name).Analyze();
        Expect.Relative(r0, analysis.R0, 1e-10);
        Expect.Relative(1000 / r0, analysis.Endemic.Compartments[0], 1e-9);
        Expect.Relative(infected, analysis.Endemic.Compartments[1], 1e-9);
        Assert.Equal((true, false, null), (analysis.Endemic.IsStable, analysis.DiseaseFree.IsStable, analysis.FinalSize));
        Assert.Contains("endemic", analysis.NotApplicable["final_size"], StringComparison.Ordinal);

        var below = CompartmentModel.BuiltIn(name).With("beta", 1e-4).Analyze();
        Assert.Equal((null, true, 0), (below.Endemic, below.DiseaseFree.IsStable, below.OutbreakProbability));
    }

    [Fact]
    public void Sir_HasItsPeakGrowthAndElasticities()
    {
        var analysis = CompartmentModel.BuiltIn("sir").With("I0", 3).Analyze();
        Expect.Relative(1000 - 400 - 400 * Math.Log(997 / 400.0), analysis.Course.Peaks.Single().Value, 1e-8);
        Expect.Relative(0.3, analysis.GrowthRate, 1e-12);
        Expect.Relative(1 - Math.Pow(0.4, 3), analysis.OutbreakProbability, 1e-10);
        Assert.Equal([("N", 1), ("beta", 1), ("alpha", -1)], analysis.First.Elasticities);
        Assert.Equal("beta * S / alpha", analysis.First.Formula.Text);
    }

    [Fact]
    public void Measles_WithBirthsThatMatchDeaths_HasASlowStableSpiral()
    {
        var analysis = CompartmentModel
            .Parse(
                """
                param beta = 2, sigma = 1 / 8, gamma = 1 / 7, mu = 1 / 25000
                compartment S = 1e6, E = 0, I = 1, R = 0
                let N = S + E + I + R
                infected E, I
                -> S @ mu * N
                S -> E @ beta * S * I / N
                E -> I @ sigma * E
                I -> R @ gamma * I
                S -> @ mu * S
                E -> @ mu * E
                I -> @ mu * I
                R -> @ mu * R
                """
            )
            .Analyze();
        double r0 = 2 * 0.125 / ((0.125 + 4e-5) * (1 / 7.0 + 4e-5));
        Expect.Relative(r0, analysis.R0, 1e-10);
        Expect.Relative(1_000_001 * 4e-5 * (r0 - 1) / 2, analysis.Endemic.Compartments[2], 1e-7);
        Assert.Equal((true, 3, null), (analysis.Endemic.IsStable, analysis.Endemic.Eigenvalues.Length, analysis.FinalSize));
    }

    [Theory]
    [InlineData(
        "compartment H = 99, I = 1, M = 500, V = 0\ninfected I, V\nH -> I @ a * H * V / 100\nM -> V @ a * M * I / 100\nI -> H @ b * I\nV -> M @ 0.1 * V",
        4.743416490252569
    )]
    [InlineData(
        "compartment S = 99, I = 1, L = 0\ninfected I, L\nS -> I @ a * S * I / 100\nI -> L @ b * I\nL -> I @ 0.1 * L\nL -> @ 0.3 * L",
        2
    )]
    [InlineData("compartment S = 49, I = 1, R = 50\ninfected I\nS -> I @ a * S * I / (S + I + R)\nI -> R @ b * I", 0.75)]
    public void R0_OfOtherStructures(string text, double r0)
    {
        var analysis = CompartmentModel.Parse(text += "\nparam a = 0.3, b = 0.2").Analyze();
        Expect.Relative(r0, analysis.R0, 1e-12);
        Assert.Equal(r0 == 0.75, analysis.ImmuneShare > 0);
        AssertFormulaEvaluates(text, analysis);
    }

    [Fact]
    public void GammaStay_ShapesTheGrowthRateAndTheOutbreakProbability()
    {
        var analysis = CompartmentModel
            .Parse("compartment S = 999, I = 1\ninfected I\nS -> I @ 0.4 * S * I / 1000\nI -> after gamma(mean = 5, shape = 3)")
            .Analyze();
        Expect.Relative(Brent.FindRoot(r => 0.4 * (1 - Math.Pow(1 + r * 5 / 3, -3)) - r, 0.01, 1, 1e-13), analysis.GrowthRate, 1e-8);
        Expect.Relative(Brent.FindRoot(u => 1 - Math.Pow(1 + 0.4 * u * 5 / 3, -3) - u, 0.01, 1, 1e-13), analysis.OutbreakProbability, 1e-8);
    }

    [Fact]
    public void ReedFrostAsAModel_AgreesWithTheExactChain()
    {
        var analysis = CompartmentModel
            .Parse("compartment S = 99999, I = 1\ninfected I\nS -> I @ -S * I * log(1 - 2e-5)\nI -> after [1]")
            .Analyze();
        var exact = OutbreakSplit.Of(new ChainEpidemic(ChainLaw.ReedFrost(2e-5), 99_999).FinalSize());
        Expect.Relative(exact.MajorChance, analysis.OutbreakProbability, 1e-4);
        Expect.Relative(exact.MajorMean, analysis.FinalSize, 1e-4);
        Expect.Relative(Math.Log(analysis.R0.Value), analysis.GrowthRate, 1e-9);
    }

    [Fact]
    public void Schedule_GivesAnR0ForEachPeriod()
    {
        var analysis = CompartmentModel.Parse(File.ReadAllText(Studies.Example("models/lockdown.epi"))).Analyze();
        Assert.Equal([(0, 2.4), (42, 0.84), (98, 1.92)], analysis.Periods.Select(period => (period.From, Math.Round(period.R0.Value, 10))));
    }

    [Fact]
    public void Rt_IsR0TimesTheShareSusceptible_EvenWithALivingDenominator()
    {
        var run = CompartmentModel
            .Parse("compartment S = 90, I = 10, R = 0\ninfected I\nS -> I @ 0.6 * S * I / (S + I + R)\nI -> R @ 0.2 * I")
            .Run(30);
        Assert.All(run.Compartment("S").Zip(Reproduction.Along(run)), point => Expect.Relative(3 * point.First / 100, point.Second, 1e-9));
    }

    [Theory]
    [InlineData("", "r0", "'infected' line")]
    [InlineData("infected I\nS -> I @ S * I", "r0", "never stop")]
    [InlineData("infected I\nS -> I @ S * I / 99\nI -> @ I\n-> I @ 0.1", "final_size", "imports")]
    [InlineData("infected I\nS -> I @ S * I * (1 + sin(t)) / 99\nI -> @ I", "equilibria", "changing")]
    public void WhatDoesNotApply_HasAReason(string lines, string quantity, string words) =>
        Assert.Contains(
            words,
            CompartmentModel.Parse("compartment S = 99, I = 1\n" + lines).Analyze().NotApplicable[quantity],
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("S -> E @ 0.5 * S * I / 1e5\nE -> I after lognormal(mean = 4, sd = 2)", 1e-3)]
    [InlineData("S -> E @ 0.5 * S * I / 1e5 * schedule(1, 5: 0, 200: 1)\nE -> I @ E / 4", 1e-3)]
    public void FinalSize_ObeysItsRelation_WithAnyLatency_AndAfterATrough(string flows, double within) =>
        Expect.Relative(
            1.5,
            Reproduction.FromFinalSize(
                99_999,
                1e5
                    - CompartmentModel
                        .Parse($"compartment S = 99999, E = 1, I = 0\ninfected E, I\nI -> @ I / 3\n{flows}")
                        .Analyze()
                        .FinalSize.Value,
                1e5
            ),
            within
        );

    [Fact]
    public void FinalSize_WaitsForALateSeed() =>
        Assert.InRange(
            CompartmentModel
                .Parse("compartment S = 1e5, I = 0\ninfected I\nS -> I @ 0.5 * S * I / 1e5\nI -> @ 0.2 * I\n-> I @ exp(-(t - 100) ^ 2)")
                .Analyze()
                .FinalSize.Value,
            89_200,
            89_300
        );

    [Fact]
    public void PathogenInWater_IsNotCountedAsCases_NorImmunised()
    {
        var analysis = CompartmentModel
            .Parse(
                "compartment S = 9999, I = 1, W = 0\ninfected I, W\nS -> I @ 1e-6 * S * W\nI -> @ 0.2 * I\n-> W @ 10 * I\nW -> @ 0.125 * W"
            )
            .Analyze();
        Expect.Relative(2, analysis.R0, 1e-12);
        Expect.Relative(0.75, analysis.First.Thresholds.Single().Value, 1e-7);
        Expect.Relative(4, Reproduction.FromFinalSize(9999, 1e4 - analysis.FinalSize.Value, 1e4), 1e-7);
    }

    [Theory]
    [InlineData("S -> X @ S * I / 99\nX -> I @ X", "add X to 'infected'")]
    [InlineData("S -> I @ 2 * S * I / 100\nS -> X @ 0.01 * S\nX -> I @ 0.2 * X * I / 100", "as it starts, the reproduction number is 2.00")]
    public void MisleadingR0_GetsAWarning(string flows, string words) =>
        Expect.Says(CompartmentModel.Parse("compartment S = 99, I = 1, X = 0\ninfected I\nI -> @ I\n" + flows).Analyze().Warnings, words);

    [Fact]
    public void FromFinalSize_Eyam() => Expect.Near(1.64, Reproduction.FromFinalSize(254, 83, 261), 0.005);

    // The formula is valid model text: as a rate in its own model, started at the disease-free state, it moves R0 people in a step.
    private static void AssertFormulaEvaluates(string model, ModelAnalysis analysis)
    {
        var formula = analysis.First.Formula;
        string parameters = string.Join('\n', model.Split('\n').Where(line => line.StartsWith("param", StringComparison.Ordinal)));
        string states = string.Concat(formula.Compartments.Select(each => FormattableString.Invariant($", {each.Name} = {each.Value}")));
        var run = CompartmentModel
            .Parse($"{parameters}\ncompartment Result = 0{states}\n-> Result @ {formula.Text}")
            .Run(1, new() { Engine = Engine.Step });
        Expect.Relative(analysis.R0.Value, run.Compartment("Result")[1], 1e-9);
    }
}
