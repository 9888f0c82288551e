using Sirkit.Tests.Support;

namespace Sirkit.Tests.Cli;

public sealed class StochasticFitCommandTests : IDisposable
{
    private const string Fit = "fit ~/m.epi ~/d.csv --engine binomial --seed 1";

    private readonly Workspace _work = new();

    public StochasticFitCommandTests()
    {
        _work["d.csv"] = "time,ill\n2,3\n4,5\n6,9\n8,7\n10,8\n12,4\n";
        _work["m.epi"] = """
            param contact = 1
            estimate beta = 0.6 in [0.05, 3]
            compartment S = 48, I = 2, R = 0
            infected I
            S -> I @ contact * beta * S * I / 50
            I -> R @ 0.2 * I
            observe ill ~ poisson(0.7 * I + 0.1)
            scenario shut: contact = 0
            """;
    }

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData(" --until 16")]
    [InlineData(" --method mcmc --draws 200")]
    public void Threads_LeaveNoTrace(string options) =>
        Assert.Equal(
            _work.Run(Fit + options + " --json --threads 1").Json.ToString(),
            _work.Run(Fit + options + " --json --threads 3").Json.ToString()
        );

    [Fact]
    public void ACheckpointCutShort_EndsAsTheWholeFit()
    {
        var whole = _work.Run(Fit + " --json --checkpoint ~/c.txt");
        string kept = _work["c.txt"];
        _work["c.txt"] = kept[..(kept.Length / 2)];
        Assert.Equal(whole.Json.ToString(), _work.Run("fit ~/m.epi ~/d.csv --engine binomial --json --checkpoint ~/c.txt").Json.ToString());
        Assert.InRange(_work["c.txt"].Length, kept.Length, kept.Length + 100);
    }

    [Fact]
    public void AnotherFitsCheckpoint_OrAnotherFile_IsRefusedAndKept()
    {
        _work.Run(Fit + " --set beta=0.5 --checkpoint ~/c.txt").Says(0);
        string[] before = [_work["c.txt"], _work["d.csv"]];
        _work.Run(Fit + " --set beta=0.6 --checkpoint ~/c.txt").Refuses("another model");
        _work.Run(Fit + " --checkpoint ~/d.csv").Refuses("not a checkpoint");
        Assert.Equal(before, new[] { _work["c.txt"], _work["d.csv"] });
    }

    [Theory]
    [InlineData("binomial")]
    [InlineData("gillespie")]
    [InlineData("exact")]
    public void AScenario_TakesOverFromTheLastRow(string engine)
    {
        var json = _work.Run($"fit ~/m.epi ~/d.csv --engine {engine} --seed 1 --set beta=0.5 --until 20 --scenario shut --json").Json;
        var shut = json["scenarios"]["shut"];
        Assert.Equal(0, (double)shut["cases_to_come"]["upper"]);
        Assert.True((double)json["cases_to_come"]["estimate"] > 1);
        Assert.Equal((double)json["series"]["ill"]["mean"][5], (double)shut["series"]["ill"]["mean"][5]);
    }

    [Fact]
    public void ARowThatNoParticleCanGive_IsNamed()
    {
        _work["m.epi"] = _work["m.epi"].Replace("poisson(0.7 * I + 0.1)", "binomial(I, 0.7)");
        _work["d.csv"] = "time,ill\n2,3\n4,51\n6,9\n";
        _work.Run(Fit + " --set beta=0.5").Says(3, "t = 4", "ill");
        _work.Run(Fit + " --particles 100").Says(3, "No start", "t = 4");
    }

    [Fact]
    public void TooFewParticles_AreWarnedOf_WithWhatToRaise()
    {
        _work["m.epi"] = "compartment X = 0\n-> X @ 0\nobserve ill ~ normal(X + walk(sd = 2), 0.05)";
        _work.Run(Fit + " --particles 16").Warns("probably too low", "Raise --particles");
    }

    [Theory]
    [InlineData("--particles 100", "--particles")]
    [InlineData("--engine exact --filters 2", "--filters")]
    [InlineData("--checkpoint ~/c.txt", "stochastic fit")]
    public void SettingsOfFilters_AreRefusedWithoutOne(string options, string words) =>
        _work.Run($"fit ~/m.epi ~/d.csv {options}").Refuses(words);
}
