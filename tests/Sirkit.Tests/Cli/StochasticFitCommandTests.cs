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

    // All 100 are due at t = 6, and the fit ends at 4. The scenarios change their own stay, or another.
    [Theory]
    [InlineData("binomial", "other")]
    [InlineData("binomial", "longer")]
    [InlineData("gillespie", "other")]
    [InlineData("gillespie", "longer")]
    public void ThoseInAStay_FinishIt_UnderAScenario(string engine, string scenario)
    {
        _work["d.csv"] = "time,ill\n1,50\n2,50\n3,50\n4,50\n";
        _work["m.epi"] = """
            param days = 6, wait = 3
            compartment I = 100, R = 0, A = 10, B = 0
            I -> R after fixed(days)
            A -> B after fixed(wait)
            observe ill ~ binomial(I, 0.5)
            scenario longer: days = 9
            scenario other: wait = 5
            """;
        var json = _work.Run($"fit ~/m.epi ~/d.csv --engine {engine} --particles 50 --until 7 --scenario {scenario} --json").Json;
        Assert.Equal(
            [50, 50, 50, 50, 50, 0, 0],
            json["scenarios"][scenario]["series"]["ill"]["mean"].AsArray().Select(mean => (double)mean)
        );
    }

    [Theory]
    [InlineData("ode")]
    [InlineData("gillespie")]
    [InlineData("exact")]
    public void AChangeOfStages_LeavesOtherStaysAsTheyAre(string engine)
    {
        _work["d.csv"] = "time,ill\n2,0\n4,0\n";
        _work["m.epi"] = $"""
            param stages = 1
            compartment A = 1, B = 0, I = 6, R = 0
            A -> B after gamma(mean = 3, shape = stages)
            I -> R after gamma(mean = 6, shape = 3)
            observe ill ~ normal(I, 1000{(engine == "ode" ? " + walk(sd = 1)" : "")})
            scenario other: stages = 2
            """;
        var json = _work.Run($"fit ~/m.epi ~/d.csv --engine {engine} --seed 1 --until 6 --scenario other --json").Json;
        Assert.Equal(6 * 8.5 * Math.Exp(-3), (double)json["scenarios"]["other"]["series"]["ill"]["mean"][2], 0.1);
    }

    [Theory]
    [InlineData("binomial")]
    [InlineData("gillespie")]
    [InlineData("exact")]
    public void ATriggerThatAScenarioMakesDue_FiresAtOnce(string engine)
    {
        _work["m.epi"] = """
            param level = 100
            compartment S = 10, V = 5
            S -> V @ 0.001 * S
            when V > level: S -> V moves S
            observe ill ~ poisson(S)
            scenario low: level = 2
            """;
        var json = _work.Run($"fit ~/m.epi ~/d.csv --engine {engine} --seed 1 --until 14 --scenario low --json").Json;
        Assert.Equal(0, (double)json["scenarios"]["low"]["series"]["ill"]["mean"][6]);
    }

    [Fact]
    public void ABreakdownNearTheBest_IsNamed()
    {
        _work["d.csv"] = "time,ill\n1,22\n2,35\n3,24\n4,41\n5,55\n6,38\n";
        _work["m.epi"] = "estimate s = 0.5 in [0.1, 15]\ncompartment I = 0\nr: -> I @ 20 + walk(sd = s)\nobserve ill ~ poisson(new(r))";
        var outcome = _work.Run(Fit + " --particles 200");
        Assert.Contains("line 3", outcome.Error);
    }

    [Fact]
    public void CoursesWithAnImpossibleMean_AreWarnedOf()
    {
        _work["m.epi"] = "compartment X = 5\n-> X @ 0\nobserve ill ~ poisson(X + walk(sd = 1))";
        _work.Run(Fit + " --until 40").Warns("impossible arguments");
    }

    [Fact]
    public void ReproductionNumber_IsZero_WhereNobodyIsLeftToInfect()
    {
        _work["m.epi"] = "compartment S = 3, I = 9\ninfected I\nS -> I @ 0.5 * S * I / (S + I)\nI -> @ 0.05 * I\nobserve ill ~ poisson(I)";
        Assert.Equal(0, (double)_work.Run(Fit + " --json").Json["rt"]["median"][5]);
    }

    [Fact]
    public void ADeterministicFit_WithEveryEstimateHeld_GivesItsLikelihood()
    {
        _work["d.csv"] = "time,ill\n1,2\n2,0\n";
        _work["m.epi"] = "estimate mean = 1 in [0, 9]\ncompartment X = 0\n-> X @ 0\nobserve ill ~ poisson(mean)";
        Assert.Equal(Math.Log(4.5) - 6, (double)_work.Run("fit ~/m.epi ~/d.csv --set mean=3 --json").Json["log_likelihood"], 1e-9);
    }

    [Theory]
    [InlineData("drift", true)]
    [InlineData("1", false)]
    public void AWalksSizeFromFewMoves_IsWarnedOf(string sd, bool warns)
    {
        _work["m.epi"] =
            $"estimate drift = 1 in [0.1, 5]\ncompartment X = 3\n-> X @ 0\nobserve ill ~ normal(X + walk(sd = {sd}, every = 2), drift)";
        Assert.Equal(warns, _work.Run(Fit + " --json").Json["warnings"].ToString().Contains("only 6 moves"));
    }

    [Fact]
    public void AModelWithNoEstimate_HasOnlyAStochasticFit()
    {
        _work["m.epi"] = _work["m.epi"].Replace("estimate beta = 0.6 in [0.05, 3]", "param beta = 0.6");
        _work.Run("fit ~/m.epi ~/d.csv").Refuses("nothing to estimate");
        Assert.InRange((double)_work.Run(Fit + " --json").Json["log_likelihood"], -30, -10);
    }
}
