using System.Text;
using Sirkit.Data;
using Sirkit.Tests.Support;
using static Sirkit.Tests.Data.Sbml.Xml;

namespace Sirkit.Tests.Data.Sbml;

public sealed class SbmlModelTests : IDisposable
{
    private const string Boundary = "boundaryCondition='true'";

    private static readonly string Sis = Document(
        "level='3' version='2'",
        "name='A \"small\"&#10;SIS' timeUnits='day'",
        "<unitDefinition id='day'><listOfUnits><unit kind='second' multiplier='864' scale='2' exponent='1'/></listOfUnits></unitDefinition>",
        Function("mix", "(lambda (bvar x) (bvar y) (bvar n) (divide (times x y) n))"),
        Species("S", 9, "name='Susceptible people'"),
        Species("I", 1),
        Parameter("beta", 1.5),
        Parameter("N"),
        Rule("N", "(plus S I)"),
        Reaction("infection", "S I > I I", "(times c beta (@mix S I N))"),
        Reaction("recovery", "I > S", "(times k I)", locals: Local("k", 0.5))
    );

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Fact]
    public void Models_PrintsAReadableFile_ThatRunsTheSame()
    {
        const string Expected = """
            title "A 'small' SIS"
            unit days

            # Translated from SBML.
            # The size of c is 1, and is left out of the formulas.

            param beta = 1.5
            param recovery_k = 0.5

            compartment S = 9                                 # Susceptible people
            compartment I = 1
            # For R0 and the final size, name the infected compartments in a line such as: infected E, I

            output N = S + I

            infection: S -> I @ beta * (S * I / N)
            recovery: I -> S @ recovery_k * I

            """;
        _work["sis.xml"] = Sis;
        Assert.Equal(Expected, _work.Run("models ~/sis.xml").Output);
        Assert.Equal(Expected, (string)_work.Run("models - --json", Sis).Json["models"]["-"]["text"]);
        Assert.Equal(Run(Expected, 5), Run(Sis, 5));
        Assert.Equal("", _work.Run("run ~/sis.xml --until 5").Error);
        Expect.Relative(20.0 / 3 / (1 + 17.0 / 3 * System.Math.Exp(-5)), Run(Sis, 5)["I"][5], 1e-7);
    }

    [Fact]
    public void Models_RefusesWhatIsNotSbml()
    {
        _work.Run("models examples/models/ward.epi").Refuses("not SBML");
        _work.Run("models seri").Refuses("Did you mean");
    }

    [Fact]
    public void ModelFile_KnowsSbmlByItsContent_InAnyEncoding()
    {
        string xml = "<?xml version='1.0' encoding='UTF-16'?>" + Decay(Reaction("r", "A > B", "(times k A)"));
        _work.Save("model.epi", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(xml)]);
        var model = ModelFile.Read(Path.Combine(_work.Folder, "model.epi"));
        Expect.Relative(6 * System.Math.Exp(-2), model.With("k", 2).Run(1).Compartment("A")[1], 1e-7);
        var left = model.SolveExactly(new() { Until = 1 }).Compartment("A")[1];
        Expect.Relative(System.Math.Exp(-3), left.Probability(6), 1e-8);
    }

    [Fact]
    public void Shards_MergeToTheSingleRun()
    {
        _work["sis.xml"] = Sis;
        const string Command = "run ~/sis.xml --until 5 --engine gillespie --runs 2000 --seed 3";
        _work.Run($"{Command} --shard 1/2 --part ~/1.part").Says(0);
        _work.Run($"{Command} --shard 2/2 --part ~/2.part").Says(0);
        string single = _work.Run($"{Command} --json").Json["series"].ToJsonString();
        Assert.Equal(single, _work.Run("merge ~/1.part ~/2.part --json").Json["series"].ToJsonString());
    }

    [Fact]
    public void ErrorInARun_QuotesTheTranslation() =>
        _work.Run("run - --until 1 --set beta=-1", Sis).Says(3, "standard input (translated), line 16", "infection: S -> I");

    [Theory]
    [InlineData(true, "r: A -> B @ k * A\nr_back: B -> A @ B\n")]
    [InlineData(false, "r: A -> B @ max(k * A - B, 0)\nr_back: B -> A @ max(-(k * A - B), 0)\n")]
    public void LawOfEitherSign_IsTwoFlows(bool reversible, string flows)
    {
        string xml = Decay(Reaction("r", "A > B", "(minus (times k A) B)", reversible));
        Assert.Contains(flows, Text(xml), StringComparison.Ordinal);
        Expect.Relative(4 + 2 * System.Math.Exp(-1.5), Run(xml, 1)["A"][1], 1e-7);
        Expect.Relative(
            12 - 6 * System.Math.Exp(-1),
            Run(xml.Replace("initialAmount='0'", "initialAmount='6'"), 1, "--set k=0")["A"][1],
            1e-7
        );
    }

    [Theory]
    [InlineData("(times (minus 1 k) A)")]
    [InlineData("(times A (plus 1 (times k (cos time))))")]
    [InlineData("(divide (times k A) (minus 10 B))")]
    [InlineData("(divide (power A 2) (plus k A))")]
    [InlineData("(piecewise (piece (times k A) (lt time 3)) (otherwise 0))")]
    public void LawThatKeepsItsSign_IsOneFlow(string law)
    {
        string text = Text(Decay(Reaction("r", "A > B", law, reversible: true)));
        Assert.Contains("r: A -> B @", text, StringComparison.Ordinal);
        Assert.DoesNotContain("r_back", text, StringComparison.Ordinal);
    }

    [Fact]
    public void SpeciesThatMayGoBelowZero_IsAVariable_AndSoAreThoseThatItDrives()
    {
        string xml = Decay(
            Reaction("r", "A > B", "2"),
            Species("C", 0),
            Reaction("s", " > C", "A"),
            Species("D", 0),
            Reaction("u", " > D", "k")
        );
        var run = Run(xml, 8);
        Assert.Equal([-10, 16, -16, 4], "ABCD".Select(name => System.Math.Round(run[$"{name}"][8], 6)));
        Assert.Contains("compartment D", Text(xml), StringComparison.Ordinal);
        _work.Run("run - --until 1", xml).Warns("r might take A below 0 (line 13 of the SBML)", "never random");
    }

    [Fact]
    public void Concentrations_FollowTheirCompartments()
    {
        string xml = Model(
            "<compartment id='c' size='2'/>",
            "<compartment id='d' size='1'/>",
            "<compartment id='unused' size='7'/>",
            "<species id='A' compartment='c' initialConcentration='3'/>",
            "<species id='B' compartment='d' initialAmount='0'/>",
            "<species id='C' compartment='c' initialConcentration='3' hasOnlySubstanceUnits='true'/>",
            "<species id='D' compartment='d' initialConcentration='5' constant='true'/>",
            "<species id='E' compartment='c' initialAmount='8'/>",
            Rate("d", "1"),
            Rate("E", "1"),
            Reaction("r", "A > B", "A")
        );
        var run = Run(xml, 1);
        double left = System.Math.Exp(-0.5);
        double[] expected = [3 * left, 3 * (1 - left), 6, 2.5, 5];
        Assert.All("ABCDE".Zip(expected), pair => Expect.Relative(pair.Second, run[$"{pair.First}"][1], 1e-7));
        Expect.Relative(3 * System.Math.Exp(-0.25), Run(xml, 1, "--set c=4")["A"][1], 1e-7);
        Assert.Equal("", _work.Run("run - --until 1", xml).Error);
    }

    [Fact]
    public void InitialAssignments_ReadWhatVariesAtTheStart_AndFollowSettings()
    {
        string xml = Decay(
            Parameter("all"),
            Parameter("first", 99),
            Rule("all", "(plus A B time r)"),
            Initial("first", "all"),
            Initial("B", "(times k A)"),
            Species("F", 0),
            Rule("F", "first"),
            Reaction("r", "A > B", "(times k A)")
        );
        Assert.Equal([12, 12], Run(xml, 1)["F"]);
        Assert.Equal([30, 30], Run(xml, 1, "--set k=2")["F"]);
        Expect.Relative(10 + 3 * System.Math.Exp(-0.5), Run(xml, 1)["all"][1], 1e-7);
    }

    [Fact]
    public void BoundarySpecies_IsLeftAloneByReactions_AndALocalParameterHidesAGlobal()
    {
        var run = Run(Decay(Species("F", 3, Boundary), Reaction("r", "F > B", "(times k F)", locals: Local("k", 2))), 1);
        Assert.Equal(3, run["F"][1]);
        Expect.Relative(6, run["B"][1], 1e-9);
    }

    [Fact]
    public void Stoichiometry_MayBeAFraction_AFormula_OrAnIdWithARule()
    {
        static string Making(string product) => Reaction("r", $" > <speciesReference species='B' {product}", "1");
        string level2 = Making($"><stoichiometryMath>{Xml.Math("(times 4 time)")}</stoichiometryMath></speciesReference>");
        Expect.Relative(0.25, Run(Decay(Making("stoichiometry='0.25'/>")), 1)["B"][1], 1e-9);
        Expect.Relative(2, Run(Document("level='2' version='4'", "", Species("B", 0), level2), 1)["B"][1], 1e-9);
        Expect.Relative(1, Run(Document("level='2' version='4'", "", Species("B", 0), Making("/>")), 1)["B"][1], 1e-9);
        Expect.Relative(3, Run(Decay(Making("id='n'/>"), Rule("n", "(times 6 time)")), 1)["B"][1], 1e-9);
    }

    [Fact]
    public void ConversionFactor_OfASpecies_ComesBeforeTheModels()
    {
        string xml = Document(
            "level='3' version='1'",
            "conversionFactor='f'",
            Parameter("f", 2),
            Parameter("g", 5),
            Species("A", 1),
            Species("B", 0, "conversionFactor='g'"),
            Reaction("r", "A > B", "A")
        );
        Expect.Relative(2.5 * (1 - System.Math.Exp(-2)), Run(xml, 1)["B"][1], 1e-7);
    }

    [Fact]
    public void IdsThatTheLanguageHasTaken_AreRenamed_WithAWarning()
    {
        string xml = Model(Parameter("pi", 3), Parameter("t_", 2), Species("t", 0), Reaction("r", " > t", "(times pi t_ time)"));
        Expect.Relative(3, Run(xml, 1)["t__2"][1], 1e-9);
        _work.Run("run - --until 1", xml).Warns("'pi' is a word of the model language, so here it is pi_");
    }

    [Fact]
    public void EveryWordOfTheLanguage_MayBeAnId()
    {
        string[] words =
        [
            .. Sirkit.Compartments.Language.Lexer.Keywords,
            .. "and or not on off changes moves after share in over sum total if min exp table mon e1 E weight".Split(' '),
        ];
        foreach (string word in words)
        {
            string setting = Event($"(and (gt time 1) {word})", $"{word} = {word}");
            string asSpecies = Model(Species(word, 0), Reaction("r", $" > {word} {word}", "1"), Reaction("s", $"{word} > ", word), setting);
            string asVariable = Model(Parameter(word, 0), Rate(word, $"(minus 2 {word})"), setting);
            string asReaction = Model(Species("X", 0), Reaction(word, " > X", "2"), Reaction("s", "X > ", "X"));
            Assert.All([asSpecies, asVariable, asReaction], xml =>
                Expect.Relative(2 - 2 * System.Math.Exp(-2), Run(xml, 2).First().Value[2], 1e-6)
            );
        }
    }

    private static string Decay(params string[] more) => Model([Species("A", 6), Species("B", 0), Parameter("k", 0.5), .. more]);

    private static string Local(string id, double value) =>
        $"<listOfLocalParameters><localParameter id='{id}' value='{value}'/></listOfLocalParameters>";
}
