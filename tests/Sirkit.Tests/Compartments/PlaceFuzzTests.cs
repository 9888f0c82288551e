using System.Text.RegularExpressions;
using Sirkit.Compartments;
using Sirkit.Networks;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Compartments;

public partial class PlaceFuzzTests
{
    private const string Seed = """
        index x = 1..3
        index g = u, v
        param D[a in x] = a / 9, K[a in x, b in x] = (a == b + 1)
        compartment S[x, g] = 2, I[a in x, h in g] = (a == 1), R[x, g] = 0
        infected I
        let N = sum(a in x, h in g, S[a, h] + I[a, h] + R[a, h])
        switch calm on I[2, u] > 1 off I[2, u] < 1
        S[a, h] -> I[a, h] @ if(calm, 1, 2) * S[a, h] * (I[a, h] + I[a - 1, u] + sum(b in x, K[a, b] * I[b, v])) / N
        I[a, h] -> R[a + 1, h] after fixed(1)
        R[a, h] -> S[a, h] @ R[a, h] * t
        diffuse S, I over x @ D[x]
        at 1: -> I[1, v] moves 2
        when calm: S[a, u] -> R[a, u] moves S[a, u] / 2
        """;

    [Fact]
    public void MutatedModels_RunOrAreRefused_MixedAndOnANetwork()
    {
        var random = new Random(1);
        var network = DegreeDistribution.Parse("poisson(3)").Generate(14, seed: 1);
        string[] words = [.. Words().Matches(Seed).Select(word => word.Value)];
        int results = 0;
        for (int each = 0; each < Fuzzing.Cases(1500); each++)
        {
            string[] mutated = [.. words];
            for (int change = each == 0 ? 0 : 1 + random.Next(2); change > 0; change--)
                mutated[random.Next(words.Length)] = random.Next(5) == 0 ? "" : words[random.Next(words.Length)];
            string text = string.Join(' ', mutated);
            var options = new SimulationOptions
            {
                Network = network,
                MostEvents = 10_000,
                Threads = 1,
            };
            results += Fuzzing.Survives(
                token => CompartmentModel.Parse(text).Simulate(Engine.Gillespie, 3, 3, 1, options, null, token),
                text
            )
                ? 1
                : 0;
            Fuzzing.Survives(token => CompartmentModel.Parse(text).Run(3, null, null, token), text);
        }
        Assert.True(results > 20, $"Only {results} ran.");
    }

    [Fact]
    public void RandomTermsOfASparseTable_AddUpAsTheWholeTablesDo()
    {
        var random = new Random(1);
        (IReadOnlyList<string>, double)[] cells =
        [
            .. Enumerable
                .Range(0, 60)
                .Select(cell => ((IReadOnlyList<string>)[$"{1 + cell * 7 % 101}", $"{1 + cell * cell % 13}"], 1.0 + cell % 4)),
        ];
        string[] leaves = ["M[p, q]", "M[q, p]", "M[p + 1, q - 2]", "M[q, q]", "M[3, q]", "F[q, p]", "(p == q)", "0", "2", "(q + 0)"];
        string[] forms =
        [
            "({0} * {1})",
            "({0} + {1})",
            "({0} - {1})",
            "({0} / 2)",
            "({0} > 1)",
            "({0} != 0)",
            "({0} and {1})",
            "({0} or {1})",
            "if({0}, {1}, 0)",
            "if({0}, 0, {1})",
            "abs({0})^2",
            "(-{0})",
        ];
        string Term(int depth) =>
            depth == 0
                ? leaves[random.Next(leaves.Length)]
                : string.Format(null, forms[random.Next(forms.Length)], Term(depth - 1), Term(random.Next(depth)));
        for (int each = 0; each < Fuzzing.Cases(25); each++)
        {
            string term = Term(3);

            // Inside max(), nothing is known to be 0, so every pair is gone through.
            double Total(string hide) =>
                CompartmentModel
                    .Parse(
                        $"index x = 1..101\nparam T[x, x] = table(\"t\", absent = 0)\nlet M[p in x, q in x] = {hide}T[p, q])\nlet F[p in x, q in x] = M[p, q] + M[q, p]\n"
                            + $"compartment X = 1\noutput total = sum(p in x, p * sum(q in x, {hide}{term}))) + 0 * F[1, 1]",
                        readTable: (_, _) => new ModelTable(cells)
                    )
                    .Run(1)
                    .Quantity("total")[0];
            Assert.True(Total("(") == Total("max(-1e99, "), term);
        }
    }

    [GeneratedRegex(@"\w+|\.\.|->|==|[^\w ]")]
    private static partial Regex Words();
}
