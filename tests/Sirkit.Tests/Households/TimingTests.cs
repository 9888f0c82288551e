using System.Text;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Sirkit.Data;
using Sirkit.Data.Households;
using Sirkit.Households.Timing;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Households;

public class TimingTests
{
    public static TheoryData<string> Laws { get; } = ["Normal", "ShiftedExponential", "Gamma", "Lognormal"];

    [Theory]
    [MemberData(nameof(Laws))]
    public void Densities_AccountForEveryHousehold(string shape)
    {
        var latent = PeriodLaw.Of(Enum.Parse<PeriodShape>(shape), 8, 2);
        PairLaw[] laws =
        [
            new KnownExposureLaw(latent, 0.3, 5),
            new IsolationLaw(latent, 0.3, new GammaPeriod(3, 3)),
            new IsolationLaw(latent, 0.5, new GammaPeriod(3, 1.2)),
        ];
        static double Total(Func<double, double> density, int from) =>
            Enumerable.Range(from, 70 - from).Sum(start => Integrate.GaussLegendre(density, start, start + 1, 12));
        foreach (var law in laws)
        {
            Expect.Near(1, Math.Exp(law.LogEscape(null)) + Total(gap => law.SecondaryDensity(gap, null), -70), 2e-6);
            Expect.Near(1, Total(law.BothPrimaryDensity, 0), 1e-6);
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(10)]
    [InlineData(22)]
    public void DelayedDensity_Normal_MatchesItsClosedForm(double gap)
    {
        const double beta = 0.3,
            mean = 8,
            sd = 1.5,
            period = 6;
        double centre = gap - mean - beta * sd * sd;
        double expected =
            beta
            * Math.Exp(-beta * (gap - mean) + beta * beta * sd * sd / 2)
            * (Normal.CDF(centre, sd, period) - Normal.CDF(centre, sd, 0));
        Expect.Relative(expected, new NormalPeriod(mean, sd).DelayedDensity(gap, beta, period), 1e-7);
    }

    [Theory]
    [InlineData("Observed", "Normal", false)]
    [InlineData("Observed", "ShiftedExponential", false)]
    [InlineData("Fixed", "Gamma", false)]
    [InlineData("Fixed", "ShiftedExponential", false)]
    [InlineData("Fixed", "Normal", true)]
    [InlineData("Isolation", "Lognormal", false)]
    [InlineData("Isolation", "ShiftedExponential", false)]
    public void Fit_RecoversTheParametersOfASimulatedStudy(string design, string shape, bool hideChains)
    {
        var (kind, law) = (Enum.Parse<TimingDesign>(design), Enum.Parse<PeriodShape>(shape));
        var fit = new TimingFit(Simulate(kind, law, hideChains), law, null, 0.999, null, default);
        foreach (
            var (name, truth) in new[] { ("beta", 0.25), ($"{fit.Period}_mean", 9), ($"{fit.Period}_sd", 1.5), ("infectious_mean", 4) }
        )
        {
            Assert.InRange(truth, fit[name].Lower, fit[name].Upper);
            Expect.Relative(truth, fit[name].Value, 0.3);
        }
        Assert.Equal(4, fit.Choices.Count);
    }

    [Fact]
    public void Fit_WithGapsOfZero_StaysWithTheRealPeak()
    {
        var study = Read(
            "chain,interval,households\n1,,9\n2,0,6\n2,1,1\n1-1,7,2\n1-1,8,4\n1-1,9,5\n1-1,10,6\n1-1,11,3\n1-1,14,2",
            TimingDesign.Fixed
        );
        var fit = new TimingFit(study, PeriodShape.Gamma, null, 0.95, null, default);
        Assert.InRange(fit["latent_mean"].Value.Value, 6, 10);
        Assert.True(fit.Maximum.Best.Value < 0);
    }

    [Fact]
    public void Fit_WhenGapsSpreadNoMoreThanTheLatentPeriod_TakesTheInfectiousPeriodToZero()
    {
        var study = Read("chain,interval,households\n1,,9\n2,2,4\n2,4,4\n1-1,7,3\n1-1,9,4\n1-1,10,8\n1-1,11,5", TimingDesign.Fixed);
        var fit = new TimingFit(study, PeriodShape.Normal, null, 0.95, null, default);
        Assert.Equal((0, double.PositiveInfinity), (fit["infectious_mean"].Lower, fit["beta"].Upper));
        Assert.InRange(fit["beta"].Lower, 0.05, 5);
    }

    [Theory]
    [InlineData("1-2,3", "household of two")]
    [InlineData("1,3", "single case")]
    public void Read_RefusesAnImpossibleRow(string row, string words) =>
        Expect.Refused(() => Read("chain,interval\n1-1,9\n" + row, TimingDesign.Fixed), "line 3", words);

    [Fact]
    public void Read_AFrequencyTableWithoutItsCounts_Warns() =>
        Expect.Says(Read("chain,interval\n1,\n1-1,9\n1-1,10", TimingDesign.Fixed).Warnings, "counts as one household");

    [Fact]
    public void Read_Dates_SettleTheirOrderTogether()
    {
        var pair = Read("chain,start1,end1,start2,end2\n1-1,03/04/2021,08/04/2021,12/04/2021,17/04/2021", null).Pairs.Single();
        Assert.Equal((9, 5), (pair.Gap, pair.FirstPeriod));
    }

    private static PairStudy Read(string text, TimingDesign? design) =>
        PairFile.Read(new InputFile("pairs.csv", Encoding.UTF8.GetBytes(text)), design, new(), default);

    // Straight from the model's story, with Math.NET's samplers. Times are rounded to tenths, so that rows repeat and the fit is quick.
    private static PairStudy Simulate(TimingDesign design, PeriodShape shape, bool hideChains)
    {
        var random = new Random(11);
        double Latent() =>
            shape switch
            {
                PeriodShape.Normal => Normal.Sample(random, 9, 1.5),
                PeriodShape.Gamma => Gamma.Sample(random, 36, 4),
                PeriodShape.Lognormal => LogNormal.WithMeanVariance(9, 2.25, random).Sample(),
                _ => 7.5 + Exponential.Sample(random, 1 / 1.5),
            };
        double Period() =>
            design switch
            {
                TimingDesign.Fixed => 4,
                TimingDesign.Observed => random.Next(2, 7),
                _ => Exponential.Sample(random, 0.25),
            };
        var text = new StringBuilder("chain,interval,start1,end1,start2,end2\n");
        for (int household = 0; household < 2500; household++)
        {
            double period = Period(),
                infection = Exponential.Sample(random, 0.25);
            string chain =
                random.NextDouble() < 0.2 ? "2"
                : infection < period ? "1-1"
                : "1";
            double? gap =
                chain == "1"
                    ? null
                    : Math.Round(
                        chain == "2"
                            ? Math.Abs(Latent() - Latent())
                            : infection + Latent() - (design == TimingDesign.Isolation ? period : 0),
                        1
                    );
            text.AppendLine(
                FormattableString.Invariant($"{(hideChains && gap is not null ? "" : chain)},{gap},0,{period},{gap},{gap + Period()}")
            );
        }
        return Read(text.ToString(), design);
    }
}
