using Sirkit.Tests.Support;

namespace Sirkit.Tests.Data.Sbml;

public class SbmlMathTests
{
    public static TheoryData<string, double> Formulas =>
        new()
        {
            { "(minus x (minus y 1))", -0.5 },
            { "(minus (minus x))", 0.5 },
            { "(minus x -3)", 3.5 },
            { "(minus x (plus y 1))", -2.5 },
            { "(divide x (times y y))", 0.125 },
            { "(divide x (divide y 4))", 1 },
            { "(power (minus y) 2)", 4 },
            { "(minus (power y 2))", -4 },
            { "(power -2 y)", 4 },
            { "(power (power y 3) y)", 64 },
            { "(power y (power 3 y))", 512 },
            { "(power y -1)", 0.5 },
            { "(plus (plus) (times) (times y))", 3 },
            { "(minus (minus 2024 1) 7)", 2016 },
            { "(root y)", Math.Sqrt(2) },
            { "(root (degree 3) (times 4 y))", 2 },
            { "(log (times 50 y))", 2 },
            { "(log (logbase y) 8)", 3 },
            { "(ln <exponentiale/>)", 1 },
            { "(plus (floor (minus x)) (ceiling x) (abs (minus y)))", 2 },
            { "(quotient -7 y)", -3 },
            { "(quotient 7 y)", 3 },
            { "(rem -7 y)", -1 },
            { "(rem 7 (minus y))", 1 },
            { "(plus (min y x 1) (max x) (max x y))", 3 },
            { "(lt 0 x y)", 1 },
            { "(lt 0 y x)", 0 },
            { "(geq y y x)", 1 },
            { "(eq (lt y x) (gt x y))", 1 },
            { "(plus (neq x y) (leq x x))", 2 },
            { "(xor (lt x y) <true/> (gt y x))", 1 },
            { "(xor x y)", 0 },
            { "(plus (xor) (and) (or) (and y))", 2 },
            { "(and x y)", 1 },
            { "(and (or <true/> <false/>) (gt x y))", 0 },
            { "(not (and (lt x y) (gt x y)))", 1 },
            { "(plus (not x) 1)", 1 },
            { "(plus (implies (gt x y) <false/>) (implies (lt x y) <false/>))", 1 },
            { "(piecewise (piece 1 (gt x y)) (piece 2 (lt x y)) (piece 3 <true/>) (otherwise 4))", 2 },
            { "(piecewise (piece 1 (gt x y)) (otherwise 4))", 4 },
            { "(piecewise (piece 7 (lt x <infinity/>)))", 7 },
            { "(times <cn type='e-notation'> 1.5 <sep/> -7 </cn> 1e7)", 1.5 },
            { "(divide x <cn type='rational'>1<sep/>4</cn>)", 2 },
            { "(divide avogadro 1e23)", 6.02214179 },
            { "(semantics x <annotation/>)", 0.5 },
            { "(times (arctan 1) (factorial 4) (divide 1 <pi/>))", 6 },
            { "(tan x)", Math.Tan(0.5) },
            { "(sec x)", 1 / Math.Cos(0.5) },
            { "(csc x)", 1 / Math.Sin(0.5) },
            { "(cot x)", 1 / Math.Tan(0.5) },
            { "(sinh (times x 1e-12))", 0.5e-12 },
            { "(cosh x)", Math.Cosh(0.5) },
            { "(sech x)", 1 / Math.Cosh(0.5) },
            { "(csch x)", 1 / Math.Sinh(0.5) },
            { "(coth x)", 1 / Math.Tanh(0.5) },
            { "(arcsinh (times y -1e9))", Math.Asinh(-2e9) },
            { "(arccosh y)", Math.Acosh(2) },
            { "(arctanh x)", Math.Atanh(0.5) },
            { "(arcsech x)", Math.Acosh(2) },
            { "(arccsch (minus y))", Math.Asinh(-0.5) },
            { "(arccoth y)", Math.Atanh(0.5) },
            { "(@less y x)", 1.5 },
            { "(@twice (plus x 1))", -3 },
        };

    [Theory]
    [MemberData(nameof(Formulas))]
    public void Formula_HasItsValue(string formula, double expected)
    {
        string xml = Xml.Model(
            Xml.Function("twice", "(lambda (bvar y) (@less (minus y) y))"),
            Xml.Function("less", "(lambda (bvar x) (bvar y) (minus x y))"),
            Xml.Parameter("x", 0.5),
            Xml.Parameter("y", 2),
            Xml.Parameter("z"),
            Xml.Rule("z", formula)
        );
        Expect.Relative(expected, Xml.Run(xml, 1)["z"][1], 1e-14);
    }

    [Fact]
    public void LongAndDeepFormulas_AreCutIntoParts()
    {
        string wide = $"(plus {string.Join(' ', Enumerable.Range(1, 3000).Select(k => $"(times {k} time)"))})";
        string deep = Enumerable.Range(0, 148).Aggregate("time", (inner, _) => $"(minus 1 {inner})");
        string pieces = string.Join(' ', Enumerable.Range(1, 200).Select(k => $"(piece {k} (lt (times 60 x) {k}))"));
        string xml = Xml.Model(
            Xml.Parameter("x", 2),
            Xml.Parameter("wide"),
            Xml.Parameter("deep"),
            Xml.Parameter("steps"),
            Xml.Rule("wide", wide),
            Xml.Rule("deep", deep),
            Xml.Rule("steps", $"(piecewise {pieces})")
        );
        var run = Xml.Run(xml, 2);
        Assert.Equal([3000 * 3001, 2, 121], [run["wide"][2], run["deep"][2], run["steps"][2]]);
    }

    [Fact]
    public void ChainOfRules_MayBeLongAndInAnyOrder()
    {
        var steps = Enumerable.Range(1, 20_000).Reverse().ToList();
        string xml = Xml.Model([
            .. steps.Select(k => Xml.Parameter($"p{k}")),
            .. steps.Select(k => Xml.Rule($"p{k}", $"(plus p{k - 1} 1)")),
            Xml.Parameter("p0", 0),
        ]);
        Assert.Equal(20_000, Xml.Run(xml, 1)["p20000"][1]);
    }
}
