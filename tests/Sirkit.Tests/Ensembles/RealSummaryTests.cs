using Sirkit.Ensembles;
using Sirkit.Numerics;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Ensembles;

public sealed class RealSummaryTests
{
    private static readonly double[] Probabilities = [0, 0.025, 0.25, 0.5, 0.75, 0.975, 1];

    [Theory]
    [InlineData(1e-320)]
    [InlineData(1e-200)]
    [InlineData(1)]
    [InlineData(1e300)]
    public void MeanAndDeviation_HoldAtAnySize(double scale)
    {
        var summary = Of([-3 * scale, scale, 5 * scale]).ToDistribution();
        Expect.Relative(scale, summary.Mean, 1e-15);
        Expect.Relative(4 * scale, summary.StandardDeviation, 1e-15);
    }

    [Fact]
    public void NothingCancels()
    {
        Assert.Equal(1, Of([1e100, 3, -1e100]).ToDistribution().Mean);
        Assert.Equal(1, Of([1e15 + 1, 1e15 + 2, 1e15 + 3]).ToDistribution().StandardDeviation);
        var constant = Of([.. Enumerable.Repeat(0.1, 77)]).ToDistribution();
        Assert.Equal((0.1, 0), (constant.Mean, constant.StandardDeviation));
    }

    [Fact]
    public void FewValues_HaveExactQuantiles()
    {
        var summary = Of([1, -2.5, 0, 7]).ToDistribution();
        Assert.Equal([-2.5, -2.5, -2.5, 0, 1, 7, 7], Probabilities.Select(summary.Quantile));
    }

    [Theory]
    [InlineData(0, 1024, 0.001)]
    [InlineData(1e6, 1024, 0.001)]
    [InlineData(0, 64, 0.03)]
    public void ManyValues_HaveQuantilesOfNearlyTheRightRank(double mean, int bins, double within)
    {
        double[] values = Normals(mean);
        var summary = Of(values, bins).ToDistribution();
        foreach (double probability in Probabilities)
        {
            double quantile = summary.Quantile(probability);
            Expect.Near(probability, (double)values.Count(value => value <= quantile) / values.Length, within);
        }
    }

    [Fact]
    public void OrderAndSharing_LeaveNoTrace()
    {
        double[] values = [.. Normals(mean: 0).Select(value => Math.Exp(20 * value) - 1)];
        var merged = new RealSummary(100);
        foreach (double[] share in values.OrderDescending().Chunk(7001))
            merged.Merge(ThroughArchive(Of(share, 100)));
        Assert.Equal(Bytes(Of(values, 100)), Bytes(merged));
    }

    [Fact]
    public void OneValueThatIsNoNumber_LeavesAllUnknown()
    {
        var summary = ThroughArchive(Of([1, double.PositiveInfinity, 2])).ToDistribution();
        Assert.All([summary.Mean, summary.StandardDeviation, summary.Quantile(0.5)], value => Assert.Equal(double.NaN, value));
    }

    [Fact]
    public void ExactDistributionOfManyValues_KeepsALikelyOneApart()
    {
        var chances = Enumerable.Range(1, 100_000).ToDictionary(value => (double)value, _ => 0.5e-5);
        chances[0.25] = 0.5;
        var exact = RealDistribution.Of(chances);
        Assert.Equal(0.25, exact.Quantile(0.5));
        Expect.Near(50_000, exact.Quantile(0.75), 2);
        Expect.Relative(0.125 + 100_001 / 4.0, exact.Mean, 1e-12);
    }

    private static double[] Normals(double mean)
    {
        var random = new RandomStream(1, 0);
        return [.. Enumerable.Range(0, 100_000).Select(_ => mean + ContinuousSampler.Normal(ref random))];
    }

    private static RealSummary Of(double[] values, int bins = 100)
    {
        var summary = new RealSummary(bins);
        summary.Add(values);
        return summary;
    }

    private static byte[] Bytes(RealSummary summary)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        summary.Transfer(new Archive(writer, null));
        return stream.ToArray();
    }

    private static RealSummary ThroughArchive(RealSummary summary)
    {
        using var reader = new BinaryReader(new MemoryStream(Bytes(summary)));
        var copy = new RealSummary(100);
        copy.Transfer(new Archive(null, reader));
        return copy;
    }
}
