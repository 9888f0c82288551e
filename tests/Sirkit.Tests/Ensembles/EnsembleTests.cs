using CsCheck;
using Sirkit.Ensembles;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Ensembles;

public class EnsembleTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public void Run_DoesEachRunOnce(int threads)
    {
        var counts = new Ensemble(1003, threads, null, default).Run<Histogram>(
            10,
            () => new(2048),
            () => (first, count, summary) => summary.Add([.. Enumerable.Range((int)first, count).Select(run => (long)run)])
        );
        Assert.Equal(Enumerable.Repeat(1 / 1003.0, 1003), counts.ToDistribution().Shares.ToArray());
    }

    [Fact]
    public void Run_ReportsTheEarliestFailure()
    {
        var error = Assert.Throws<ComputationException>(() =>
            new Ensemble(1000, 4, null, default).RunEach(
                () => new Tally(),
                (run, tally) => tally.Add(run < 300 ? true : throw new ComputationException($"run {run}"))
            )
        );
        Assert.Equal("run 300", error.Message);
    }

    [Fact]
    public void Run_StopsWhenCancelled()
    {
        using var stop = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(() =>
            new Ensemble(Ensemble.MostRuns, 2, null, stop.Token).RunEach(() => new Tally(), (_, _) => stop.Cancel())
        );
    }

    [Fact]
    public void Histogram_MergesToTheSameResultInAnyOrder() =>
        Gen.Int[1, 62]
            .SelectMany(bits => Gen.Long[0, 1L << bits].Array[2, 60])
            .Select(Gen.Int[0, 60])
            .ForSeededCases(500, each =>
            {
                var (counts, cut) = each;
                Histogram whole = new(16),
                    first = new(16),
                    second = new(16);
                whole.Add(counts);
                first.Add([.. counts.Take(cut).Reverse()]);
                second.Add([.. counts.Skip(cut).Order()]);
                second.Merge(first);
                var (expected, actual) = (whole.ToDistribution(), second.ToDistribution());
                Assert.Equal(
                    (expected.First, expected.BinWidth, expected.Mean, expected.StandardDeviation),
                    (actual.First, actual.BinWidth, actual.Mean, actual.StandardDeviation)
                );
                Assert.Equal(expected.Shares.ToArray(), actual.Shares.ToArray());
                Assert.InRange(actual.Shares.Length, 1, 16);
                Expect.Relative(counts.Average(count => (double)count), actual.Mean, 1e-14);
            });

    [Fact]
    public void Histogram_OfHugeCounts_KeepsASmallDeviation()
    {
        var counts = new Histogram(2);
        counts.Add([1_000_000_000_000_000_000, 1_000_000_000_000_000_002, 1_000_000_000_000_000_004]);
        Assert.Equal(2, counts.ToDistribution().StandardDeviation);
    }
}
