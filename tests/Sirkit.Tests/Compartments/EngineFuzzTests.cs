using System.Text.RegularExpressions;
using Sirkit.Compartments;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Compartments;

/// <summary>Swaps words for others of their kind, so that many of the models still parse and reach every engine.</summary>
public partial class EngineFuzzTests
{
    private static readonly string[] Lines =
    [
        "S -> I @ 0.3 * S * I / 9",
        "I -> R @ if(I > 3 and not z, 0.2, 1) * I",
        "I -> R after fixed(0.7)",
        "R -> S after gamma(mean = 2, shape = 2)",
        "R -> 2 I after lognormal(mean = 2, sd = 1)",
        "S -> after [0.5, 0.5]",
        "S + I -> 2 R @ 0.1 * S * I",
        "2 S -> R @ S * (S - 1) / 9",
        "S -> R @ if(S > 0, 3, 0)",
        "-> I @ mod(t, 2) < 1",
        "-> S @ max(floor(R / 2), 1)",
        "when I >= 3: S -> R moves S / 2",
        "when t > 1: I = 2",
        "at 1: I + R -> S moves min(I, R)",
        "variable W = 0 changes @ I - W / 2\nS -> I @ S * tanh(abs(W))",
        "variable k = 1\nwhen R > t: k = k / 2\nI -> @ k * I",
        "output y = ceil(I / S)",
    ];

    private static readonly string[][] Kinds =
    [
        ["S", "I", "R", "R", "t", "z"],
        ["0", "1", "2", "3", "0.5", "9", "1e-9", "1e9"],
        ["<", ">", ">=", "<=", "==", "!="],
        ["*", "/", "+", "-", "^"],
        ["floor", "ceil", "tanh", "abs", "sqrt", "log"],
        ["min", "max", "mod"],
        ["and", "or"],
    ];

    [Fact]
    public void AnyModel_GivesAResultOrAClearError_InEveryEngine()
    {
        var random = new Random(2026);
        int results = 0;
        int cases = Fuzzing.Cases(120);
        for (int trial = 0; trial < cases; trial++)
        {
            random.Shuffle(Lines);
            string sound = string.Join('\n', Lines.Take(random.Next(2, 6)).Append("switch z on I > 4 off I < 2"));
            string Swap(Match word) =>
                random.Next(14) == 0 && Array.Find(Kinds, kind => kind.Contains(word.Value)) is { } others
                    ? others[random.Next(others.Length)]
                    : word.Value;
            string text = "compartment S = 6, I = 2, R = 0\ninfected I\n" + Words().Replace(sound, Swap);
            CompartmentModel model = null;
            if (Fuzzing.Survives(_ => model = CompartmentModel.Parse(text), text))
                results += Jobs(model).Count(job => Fuzzing.Survives(job, text));
        }
        Assert.InRange(results, 2 * cases, 8 * cases);
    }

    private static IEnumerable<Action<CancellationToken>> Jobs(CompartmentModel model)
    {
        foreach (var engine in (Engine[])[Engine.Ode, Engine.Rk4, Engine.Step])
            yield return stop => _ = model.Run(3, new() { Engine = engine, Step = 0.1 }, null, stop).Warnings;
        foreach (var engine in (Engine[])[Engine.Gillespie, Engine.Binomial, Engine.Dtmc])
        {
            var options = new SimulationOptions
            {
                Step = engine == Engine.Gillespie ? null : 0.01,
                MostEvents = 2000,
                Threads = 1,
            };
            yield return stop => model.Simulate(engine, 3, runs: 3, seed: 1, options, null, stop);
        }

        // A model that people can enter has no end of states, which takes seconds to find.
        bool isClosed = model.Checked.Flows.TrueForAll(flow => flow.Targets.Sum(end => end.Count) <= flow.Sources.Sum(end => end.Count));
        if (!isClosed)
            yield break;
        yield return stop => model.SolveExactly(new() { Until = 2 }, null, stop);
        yield return stop => model.Analyze(null, stop);
    }

    [GeneratedRegex(@"->|[\w.]+|[<>=!]+|[-+*/^]")]
    private static partial Regex Words();
}
