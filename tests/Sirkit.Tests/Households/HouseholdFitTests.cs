using Sirkit.Chains;
using Sirkit.Households;
using Sirkit.Tests.Support;
using static Sirkit.Tests.Support.Studies;

namespace Sirkit.Tests.Households;

public class HouseholdFitTests
{
    private const double CutOff = 3.841458820694124;

    [Fact]
    public void Fit_CommonCold_ReedFrost()
    {
        var fit = CommonCold.Fit(HouseholdModel.ReedFrost);
        Assert.Equal("0.116 (95% CI 0.106 to 0.127)", fit.TransmissionProbability.ToString());
        Expect.Near(-826.2437593, fit.LogLikelihood, 1e-6);
        Expect.Near(405.181, fit.Expected[HouseholdOutcome.FromChain(5, new Chain(1))], 1e-3);
        Expect.Near(9.0877, fit.GoodnessOfFit.Pearson.Statistic, 1e-3);
        Assert.Equal((6, 999), (fit.GoodnessOfFit.Pearson.DegreesOfFreedom, fit.GoodnessOfFit.BootstrapRuns));
    }

    [Fact]
    public void Fit_Greenwood_IsTheShareOfExposuresThatInfect()
    {
        // The chain 1 has two exposures, 1-1 has three and 1-2 has two.
        var p = Read("chain,size,households\n1,3,8\n1-1,3,3\n1-2,3,1").Fit(HouseholdModel.Greenwood, Quick).TransmissionProbability;
        const double infections = 5,
            exposures = 27;
        double Log(double risk) => infections * Math.Log(risk) + (exposures - infections) * Math.Log(1 - risk);
        Expect.Near(infections / exposures, p.Value, 1e-7);
        Expect.Relative(Math.Sqrt(infections * (exposures - infections) / Math.Pow(exposures, 3)), p.StandardError, 1e-4);
        Assert.All([p.Lower, p.Upper], end => Expect.Near(CutOff, 2 * (Log(infections / exposures) - Log(end)), 1e-4));
    }

    [Fact]
    public void Compare_CommonCold_RanksTestsAndWarns()
    {
        var comparison = CommonCold.Compare(options: Quick);
        Assert.Equal(7, comparison.Fits.Count);
        Assert.Equal(HouseholdModel.RandomHouseholdGreenwood, comparison.Fits[0].Model);
        Expect.Near(6.1081, comparison.Tests["greenwood vs general"].Statistic, 1e-3);
        Expect.Near(0.0128, comparison.Tests["reed-frost vs random-household-reed-frost"].PValue, 1e-4);
        Expect.Says(comparison.Warnings, "q3 rests on only 3 exposures");

        // 397 of 3,397 exposures to one case infected, and 18 of 88 to two.
        double q1 = 3000 / 3397.0,
            q2 = 70 / 88.0,
            variance1 = q1 * (1 - q1) / 3397,
            variance2 = q2 * (1 - q2) / 88;
        Expect.Relative(
            Math.Pow(q2 - q1 * q1, 2) / (variance2 + 4 * q1 * q1 * variance1),
            comparison.Tests["reed-frost vs general (delta method)"].Statistic,
            1e-3
        );
        Expect.Relative(
            Math.Pow(q2 - q1, 2) / (variance2 + variance1),
            comparison.Tests["greenwood vs general (delta method)"].Statistic,
            1e-3
        );
    }

    [Fact]
    public void Moments_ComeFromFirstGenerations()
    {
        // 3, 3, 1 and 0 of three contacts escape.
        var moments = Read("chain,size\n1,4\n1,4\n1-2-1,4\n1-3,4\n2,4").Compare([HouseholdModel.ReedFrost], Quick).Moments;
        Assert.Equal((4, 7 / 12.0, 0.5, 0.5), (moments.Households, moments.Mean, moments.Second, moments.Third));
        Expect.Near(0.5 - (49.0 - 19) / (144 - 36), moments.Variance, 1e-15);
    }

    [Fact]
    public void Fit_NobodyInfected_HasAOneSidedInterval()
    {
        var fit = Read("size,cases,households\n4,1,20").Fit(HouseholdModel.ReedFrost);
        var q = fit.Parameters["q"];
        Assert.Equal((1, null, 1, true), (q.Value, q.StandardError, q.Upper, q.IsOnBoundary));
        Expect.Near(Math.Exp(-CutOff / 120), q.Lower, 1e-7);
        Expect.Says(fit.Warnings, "boundary");
    }

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(100)]
    public void Fit_EverybodyInfected_IsOnTheBoundary(int size)
    {
        var p = Read($"size,cases,households\n{size},{size},10").Fit(HouseholdModel.ReedFrost, Quick).TransmissionProbability;
        Assert.Equal((1, 1, true), (p.Value, p.Upper, p.IsOnBoundary));
        Expect.Near(
            CutOff,
            -20 * Math.Log(new ChainEpidemic(ChainLaw.ReedFrost(p.Lower), size - 1).FinalSize().Probability(size).Value),
            1e-4
        );
    }

    [Fact]
    public void Fit_DispersionThatRunsToZero_EndsOnTheBoundary()
    {
        var comparison = Read("size,cases,households\n4,1,20\n4,2,40\n4,3,10")
            .Compare([HouseholdModel.RandomHouseholdReedFrost, HouseholdModel.ReedFrost], Quick);
        var dispersion = comparison.Fits[1].Parameters["dispersion"];
        Assert.Equal((0, 0, true), (dispersion.Value, dispersion.Lower, dispersion.IsOnBoundary));
        Assert.Equal(double.PositiveInfinity, comparison.Fits[1].Parameters["a"].Value);
        Assert.Equal(0.5, comparison.Tests["reed-frost vs random-household-reed-frost"].PValue);
    }

    [Fact]
    public void Fit_DispersionFromPairs_CannotBeEstimated()
    {
        var fit = Read("size,cases,households\n2,1,20\n2,2,5").Fit(HouseholdModel.RandomHouseholdGreenwood);
        Assert.Null(fit.Parameters["dispersion"].Value);
        Expect.Near(0.2, fit.TransmissionProbability.Value, 1e-6);
        Expect.Near(2 - 2 * fit.LogLikelihood, fit.Aic, 1e-12);
        Expect.Says(fit.Warnings, "cannot estimate dispersion");
    }

    [Fact]
    public void Fit_General_HasOnlyTheParametersThatTheDataExpose() =>
        Assert.Equal(
            ["p1", "q1", "p3", "q3"],
            Read("chain,size,households\n1,5,9\n1-3,5,2\n1-1,5,3").Fit(HouseholdModel.General, Quick).Parameters.Keys
        );

    [Fact]
    public void Fit_OneGeneration_IsBinomial()
    {
        var fit = CommonCold.Fit(HouseholdModel.ReedFrost, Quick with { Generations = 1 });
        Expect.Near((199 + 2 * 39 + 3 * 3) / (4 * 664.0), fit.TransmissionProbability.Value, 1e-7);
        Expect.Says(fit.Warnings, "later cases were left out");
    }

    [Fact]
    public void Bootstrap_IsTheSameOnAnyThreads_AndInAnyRowOrder()
    {
        double? PValue(HouseholdStudy study, int threads) =>
            study.Fit(HouseholdModel.Greenwood, new() { Threads = threads }).GoodnessOfFit.BootstrapPValue;
        Assert.Equal(PValue(CommonCold, 1), PValue(new HouseholdStudy(CommonCold.Counts.Reverse()), 3));
    }

    [Fact]
    public void Bootstrap_OnAFullTable_AgreesWithChiSquare()
    {
        var check = Read("size,cases,households\n4,1,512\n4,2,270\n4,3,150\n4,4,85")
            .Fit(HouseholdModel.ReedFrost, new() { BootstrapRuns = 10_000 })
            .GoodnessOfFit;
        Assert.InRange(check.Pearson.PValue.Value, 0.05, 0.95);
        Expect.Near(check.Pearson.PValue.Value, check.BootstrapPValue, 0.02);
    }

    [Fact]
    public void Compare_ASurvey_FitsTheCommunityModelAlone()
    {
        const string affected = "size,primaries,cases,households\n2,0,1,27\n2,0,2,13\n3,0,1,23\n3,0,2,6\n3,0,3,7";
        Assert.Equal(HouseholdModel.Community, Read(affected + "\n2,0,0,149").Compare(options: Quick).Fits.Single().Model);
        Expect.Says(Read(affected).Compare(options: Quick).Warnings, "only affected households");
        Expect.Refused(() => Read(affected).Fit(HouseholdModel.ReedFrost), "line 2", "`model: community`");
    }

    [Fact]
    public void Fit_RefusesWhatItCannotDo_AndNamesAWayOut()
    {
        Expect.Refused(() => CommonCold.Fit(HouseholdModel.Community), "`final_sizes`");
        Expect.Refused(() => Read("size,cases\n200,5").Fit(HouseholdModel.RandomInfectiousness), "150", "Reed-Frost");
        Expect.Refused(() => Read("size,cases\n40,35").Fit(HouseholdModel.General), "parameters");
        Expect.Refused(() => Read("size,cases\n1,1").Fit(HouseholdModel.ReedFrost), "anyone at risk");
    }
}
