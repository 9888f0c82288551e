using Sirkit.Ensembles;
using Sirkit.Estimation;

namespace Sirkit.Tests.Ensembles;

public sealed class SharingTests
{
    private const int Shards = 3;
    private const int Jobs = 5;

    private readonly List<(string Job, byte[] Bytes)> _stored = [];
    private int _runsDone;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(Jobs)]
    [InlineData(Jobs + 2)]
    public void Rounds_DoEachRunOnce_AndGiveTheSingleResult(int rounds)
    {
        double single = Work(Sharing.None);
        int runs = _runsDone;

        _runsDone = 0;
        RunRounds(rounds);
        int inShards = _runsDone;
        Assert.Equal(single, Work(Sharing.Merge(Reader(), isFromOtherVersion: false)));
        Assert.Equal(runs, _runsDone);
        Assert.Equal(rounds >= Jobs, inShards == runs);
    }

    [Fact]
    public void AnotherVersion_GivesOnlyItsFirstRound()
    {
        RunRounds(1);
        int inFirstRound = _runsDone;
        _stored.Clear();
        _runsDone = 0;
        RunRounds(Jobs);
        int runs = _runsDone;

        _runsDone = 0;
        Work(Sharing.Merge(Reader(), isFromOtherVersion: true));
        Assert.Equal(runs - inFirstRound, _runsDone);
    }

    [Fact]
    public void LaterJob_ThatLacksAShare_IsDoneAgain()
    {
        RunRounds(2);
        _stored.RemoveAt(_stored.Count - 1);
        Assert.Equal(Work(Sharing.None), Work(Sharing.Merge(Reader(), isFromOtherVersion: false)));
    }

    [Fact]
    public void FirstJob_ThatLacksAShare_IsRefused()
    {
        RunRounds(1);
        _stored.RemoveAt(0);
        Assert.Throws<InputException>(() => Work(Sharing.Merge(Reader(), isFromOtherVersion: false)));
    }

    [Fact]
    public void Profile_AboutAnotherMaximum_IsFollowedAgain()
    {
        static (double, double) Interval(double peak, Sharing sharing)
        {
            var normal = new Likelihood(
                [Parameter.Real("x", 9)],
                point => -Math.Pow(point[0] - peak, 2) / 2,
                [
                    [0],
                ],
                LikelihoodShape.Smooth
            );
            var ensemble = new Ensemble(1, Threads: 1, null, CancellationToken.None) { Job = (sharing, "profiles") };
            return LikelihoodSurface.Explore(() => normal, normal.Maximize(), [], CutOff.At(0.95), ensemble).Interval(0);
        }
        Assert.Throws<ShareDoneException>(() => Interval(peak: 0.5, Sharing.Shard(0, 1, Put)));
        Assert.Equal(Interval(peak: 1, Sharing.None), Interval(peak: 1, Sharing.Merge(Reader(), isFromOtherVersion: false)));
    }

    // Each job's size and results follow from the one before.
    private double Work(Sharing sharing)
    {
        double sum = 1;
        foreach (string name in (string[])["starts", "profiles", "profiles", "chains", "profiles"])
        {
            double Run(int number)
            {
                _runsDone++;
                return Math.Sqrt(sum + number);
            }
            var ensemble = new Ensemble(2 + (int)sum % 5, Threads: 1, null, CancellationToken.None) { Job = (sharing, name) };
            sum = ensemble.Map(Run, (archive, value) => archive.Number(value)).Sum();
        }
        sharing.EndOfJobs();
        return sum;
    }

    private void RunRounds(int rounds)
    {
        for (int round = 1; round <= rounds; round++)
        {
            var earlier = round == 1 ? null : Reader();
            for (int shard = 0; shard < Shards; shard++)
                Assert.Throws<ShareDoneException>(() => Work(Sharing.Shard(shard, Shards, Put, earlier)));
        }
    }

    private void Put(string job, Action<Archive> write)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        write(new Archive(writer, null));
        _stored.Add((job, bytes.ToArray()));
    }

    private GetResults Reader()
    {
        var shares = _stored.ToLookup(share => share.Job, share => share.Bytes);
        return (job, read) =>
        {
            foreach (byte[] bytes in shares[job])
            {
                using var reader = new BinaryReader(new MemoryStream(bytes));
                read(new Archive(null, reader));
            }
            return shares[job].Count();
        };
    }
}
