using CsCheck;
using Sirkit.Compartments;
using Sirkit.Data;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Compartments;

public class LanguageTests
{
    private const string Head = "index age = child, adult\nparam gamma = 0.1, N[age] = [1, 2]\ncompartment S = 9, I = 1, P[age] = 1\n";

    [Theory]
    [InlineData("2 + 3 * 4 ^ 2", 50)]
    [InlineData("10 + -2 ^ 2", 6)]
    [InlineData("2 ^ 3 ^ 2", 512)]
    [InlineData("8 / 4 / 2 - 2 ^ -1", 0.5)]
    [InlineData("if(1 < 3 < 2, 5, 7) + (2 >= 2) + (1 != 1)", 8)]
    [InlineData("max(1, 4, 2) + min(3, 2) + abs(-1) + sqrt(4) + log(exp(1)) + cos(pi) + sin(0)", 9)]
    [InlineData("2024-03-01", 60)]
    [InlineData("β * e + .5e1", 11)]
    [InlineData("(1 +  # a comment\n 2\n) *\n 2", 6)]
    [InlineData("sum(a in age, b in age, C[a, b] * (a != b)) + C[child, \"65+\"]", 7)]
    public void Expression_HasItsUsualValue(string expression, double expected) =>
        Expect.Near(
            expected,
            CompartmentModel
                .Parse(
                    $"compartment X = {expression}\nparam β = 2, e = β + 1, C[age, age] = [[1, 2], [3, 4]]\nindex age = child, \"65+\"\nstart 2024-01-01"
                )
                .Run(1)
                .Compartment("X")[0],
            1e-13
        );

    [Theory]
    [InlineData("S -> I @ gama * S", "Did you mean 'gamma'?")]
    [InlineData("S -> J @ S", "no compartment 'J'")]
    [InlineData("S -> I @ 2 S", "needs its '*'")]
    [InlineData("S -> I @ (S * I", "never closed")]
    [InlineData("S -> I", "'@' and a rate")]
    [InlineData("S -> S @ 1", "to itself")]
    [InlineData("S -> I @ ln(S)", "logarithm is log")]
    [InlineData("S -> I @ N", "has groups")]
    [InlineData("S -> I @ N[a]", "sum(a in age")]
    [InlineData("P[chlid] -> P[adult] @ 1", "Did you mean 'child'?")]
    [InlineData("f: S -> I @ new(f)", "only 'observe'")]
    [InlineData("parm x = 1", "Did you mean 'param'?")]
    [InlineData("param gamma = 2", "also defined on line 2")]
    [InlineData("param x = 1 / 0", "not a finite number")]
    [InlineData("param x = S", "Use 'let'")]
    [InlineData("param x[age] = [1, 2, 3]", "this has 3")]
    [InlineData("let x = y, y = 2 * x", "in terms of itself")]
    [InlineData("let x = schedule(1, 20: 2, 10: 3)", "must rise")]
    [InlineData("let x = schedule(1, 2024-02-01: 2)", "'start 2024-01-07'")]
    [InlineData("let x = 2024-2-1", "not a date")]
    [InlineData("at 01/02/2024: S -> I moves 1", "Write a date as")]
    [InlineData("compartment Z = -1", "0 or more")]
    [InlineData("estimate x = 9 in [0, 5]", "within bounds")]
    [InlineData("I -> S after [0.5, 0.52]", "add up to 1.02")]
    [InlineData("I -> S after gamma(mean = 5)", "lacks its shape")]
    [InlineData("observe cases ~ poison(I)", "Did you mean 'poisson'?")]
    [InlineData("scenario a: S = 1", "no parameter 'S'")]
    public void Fault_NamesItsLineAndCause(string line, string words) =>
        Expect.Refused(() => CompartmentModel.Parse(Head + line, "m.epi"), "m.epi, line 4", words);

    [Theory]
    [InlineData("I -> S after fixed(3)\nI -> after fixed(2)", "must add up to 1")]
    [InlineData("observe a = I\nobserve b ~ poisson(I)", "do not mix")]
    public void Fault_BetweenTwoLines_IsFound(string lines, string words) =>
        Expect.Refused(() => CompartmentModel.Parse(Head + lines), "line 5", words);

    [Fact]
    public void Faults_ComeTogether_WithCarets_AndWithoutEchoes() =>
        Assert.Equal(
            """
            m, line 1: This '(' is never closed.
                param beta = (1 + 2
                             ^
            m, line 3: 'SS' is not defined. Did you mean 'S'?
                S -> @ SS * beta
                       ^^
            """,
            Assert
                .Throws<InputException>(() => CompartmentModel.Parse("param beta = (1 + 2\ncompartment S = beta\nS -> @ SS * beta", "m"))
                .Message
        );

    [Fact]
    public void With_ReplacesAParameter_AndWhatDependsOnIt()
    {
        var model = CompartmentModel.Parse(
            "index g = a, b\nparam N[g] = [1, 2], k = 2 * N[b]\ncompartment X = k + N[a]\nscenario half: k = k / 2, N = [10, 0]"
        );
        static double Start(CompartmentModel each) => each.Run(1).Compartment("X")[0];
        Assert.Equal(
            [5, 7, 15, 12, 13],
            new[]
            {
                model,
                model.With("N[b]", 3),
                model.With("N", 5),
                model.WithScenario("half"),
                model.With("N", 3).WithScenario("half"),
            }.Select(Start)
        );
        Expect.Refused(() => model.With("X", 1), "compartment");
    }

    [Theory]
    [InlineData("from,old,young\nold,4,3\nyoung,2,1")]
    [InlineData("from,old,YOUNG\nold,4,3\nYoung,2,1")]
    [InlineData("Contacts\n;young;old\nyoung;1,0;2,0\nold;3,0;4,0")]
    [InlineData("from,to,contacts\nyoung,young,1\nyoung,old,2\nold,young,3\nold,old,4")]
    public void Table_IsMatchedByLabel_RowFirst(string table)
    {
        using var work = new Workspace();
        (work["c.csv"], work["m.epi"]) = (
            table,
            "index age = young, old\nparam C[age, age] = table(\"c.csv\")\ncompartment X[a in age, b in age] = C[a, b]"
        );
        Assert.Equal(2, ModelFile.Read(Path.Combine(work.Folder, "m.epi")).Run(1).Compartment("X[young,old]")[0]);
        work["c.csv"] = table.Replace("old", "elderly", StringComparison.Ordinal);
        Expect.Refused(() => ModelFile.Read(Path.Combine(work.Folder, "m.epi")), "line 2", "'old'");
    }

    [Fact]
    public void AbsurdText_IsRefused_NotCrashedOn()
    {
        string labels = string.Join(',', Enumerable.Range(0, 2000).Select(k => $"g{k}"));
        foreach (
            string text in new[]
            {
                "param x = " + new string('(', 100_000),
                "param x = " + new string('-', 100_000) + "1",
                "param x = 1" + string.Concat(Enumerable.Repeat("+1", 100_000)),
                string.Concat(Enumerable.Range(0, 100_000).Select(k => $"let x{k} = x{k + 1} + 1\n")),
                $"index g = {labels}\ncompartment S[g, g, g] = 1",
                $"index g = {labels}\ncompartment S[g] = 1\nS[a] -> S[b] @ 1",
            }
        )
        {
            Expect.Refused(() => CompartmentModel.Parse(text), "line");
        }
    }

    [Fact]
    public void AnyMutationOfAModel_GivesAModelOrAClearError()
    {
        string[] models =
        [
            .. CompartmentModel.BuiltInNames.Select(CompartmentModel.BuiltInText),
            .. new[] { "lockdown", "hospital", "rollout", "cholera" }.Select(name =>
                File.ReadAllText(Studies.Example($"models/{name}.epi"))
            ),
        ];
        string[] pieces =
        [
            .. "( ) [ ] , : = -> @ ~ ^ - * \" # 0 1e400 . t S I[r] in at after moves share sum( schedule( total( table( if( estimate observe index let + switch on off when variable changes output unit and or not mod( weekday( series( 2024-01-01 β \0 \ud83d".Split(
                ' '
            ),
            "\n",
            " ",
            "",
        ];
        Gen.Select(Seeded.OneOf(models), Gen.Select(Gen.Double[0, 1], Gen.Int[0, 6], Seeded.OneOf(pieces)).Array[1, 4])
            .ForSeededCases(Fuzzing.Cases(20_000), each =>
            {
                string text = each.Item2.Aggregate(each.Item1, (edited, edit) =>
                    (int)(edit.Item1 * (edited.Length - 6)) is var at ? edited[..at] + edit.Item3 + edited[(at + edit.Item2)..] : edited
                );
                var error = Record.Exception(() => CompartmentModel.Parse(text));
                Assert.True(error is null or InputException, $"{error}\n{text}");
            });
    }
}
