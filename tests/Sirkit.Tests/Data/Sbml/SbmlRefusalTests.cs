using System.Text.RegularExpressions;
using Sirkit.Data.Sbml;
using Sirkit.Tests.Support;
using static Sirkit.Tests.Data.Sbml.Xml;

namespace Sirkit.Tests.Data.Sbml;

public class SbmlRefusalTests
{
    private const string Packages = "http://www.sbml.org/sbml/level3/version1";

    public static TheoryData<string, string> Parts =>
        new()
        {
            { $"<algebraicRule>{Xml.Math("x")}</algebraicRule>", "an algebraic rule" },
            { $"<constraint>{Xml.Math("(lt x 1)")}</constraint>", "a constraint" },
            { Event("(gt time 1)", "x = 2", more: $"<delay>{Xml.Math("1")}</delay>"), "the delay of the event" },
            { Event("(gt time 1)", "c = 2; A = 1"), "an event resizes" },
            { Reaction("r", "A > ", "A").Replace("reversible", "fast='true' reversible"), "the fast reaction 'r'" },
            { Reaction("r", "<speciesReference species='A'/> > ", "A"), "stoichiometry is missing" },
            { Reaction("r", "<speciesReference species='A' stochiometry='2'/> > ", "A"), "no attribute 'stochiometry'" },
            { Reaction("r", "x > ", "1"), "no species 'x'" },
            { Regex.Replace(Reaction("r", "A > ", "A"), "<kineticLaw>.*</kineticLaw>", ""), "no kinetic law" },
            { Rate("x", "<apply> <csymbol definitionURL='http://www.sbml.org/sbml/symbols/delay'>d</csymbol> x 1 </apply>"), "'delay'" },
            { Rate("x", "(arcsin x)"), "arcsin of anything but a number" },
            { Rate("x", "(diff x)"), "'diff'" },
            { Rate("x", "(divide 1 2 3)"), "'divide' with 3 arguments" },
            { Rate("x", "<cn base='16'>10</cn>"), "base" },
            { Rate("x", "<cn>1,5</cn>"), "'1,5' is not a number" },
            { Rate("x", new string('1', 251)), "up to 250 characters" },
            { $"<parameter {string.Concat(Enumerable.Range(0, 101).Select(k => $"a{k}='>' "))}/>", "up to 100 attributes" },
            { Rate("x", "nothing"), "'nothing' is not defined" },
            { Rate("x", "(@f 1)"), "no function 'f'" },
            { Rate("x", "1") + Rule("x", "1"), "a second rule" },
            { Parameter("A", 1), "also used on line" },
            { Parameter("a b", 1), "is not an id" },
            { "<species id='B' compartment='c'/>", "species 'B' has no value" },
            { "<parameter id='k' value='1'><d:uncertainty xmlns:d='urn:other'/></parameter>", "'uncertainty' of 'urn:other'" },
        };

    [Theory]
    [MemberData(nameof(Parts))]
    public void WhatCannotBeTranslated_IsRefusedByName_AtItsLine(string part, string words)
    {
        string xml = Model(Species("A", 1), Parameter("x", 1), part);
        string blamed = words.Contains("resizes") ? Species("A", 1) : part;
        int line = xml.AsSpan(0, xml.IndexOf(blamed, StringComparison.Ordinal)).Count('\n') + 1;
        string message = Assert.Throws<InputException>(() => Text(xml)).Message;
        Assert.Contains(words, message, StringComparison.Ordinal);
        Assert.StartsWith($"m.xml, line {line}:", message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("level='1' version='2'", "level '1'")]
    [InlineData("level='3' version='9'", "version '9'")]
    [InlineData($"level='3' version='1' xmlns:p='{Packages}/comp/version1' p:required='true'", "package 'comp'")]
    [InlineData($"level='3' version='1' xmlns:p='{Packages}/fbc/version2' p:required='false'", "package 'fbc'")]
    public void OtherKindsOfSbml_AreRefused(string attributes, string words) =>
        Expect.Refused(() => Text(Document(attributes, "", Species("A", 1))), "line 1", words);

    [Fact]
    public void Drawings_Notes_AndAnnotations_ChangeNothing()
    {
        string plain = Document($"level='3' version='1' xmlns:p='{Packages}/layout/version1' p:required='false'", "", Species("A", 1));
        string more = "<p:listOfLayouts><p:layout/></p:listOfLayouts><notes><p>A</p></notes><annotation><model/></annotation></model>";
        Assert.Equal(Text(plain), Text(plain.Replace("</model>", more)));
    }

    [Fact]
    public void Entities_AreNeverRead()
    {
        using var work = new Workspace();
        work["value.txt"] = "7";
        string doctype = $"<?xml version='1.0'?>\n<!DOCTYPE sbml [<!ENTITY e SYSTEM '{Path.Combine(work.Folder, "value.txt")}'>]>";
        Expect.Refused(() => Text(doctype + Model(Parameter("x", 1), Rate("x", "<cn>&e;</cn>"))), "line 2", "No DTD");
        Expect.Refused(() => Text("\n<html/>"), "line 2", "not SBML");
        Expect.Refused(() => Text(Model(Species("A", 1))[..^3]), "not well-formed");
    }

    [Fact]
    public void Circles_Depth_AndGrowth_AreRefused()
    {
        static string Calling(string function, params string[] more) => Model([Parameter("x", 1), Rate("x", $"(@{function} x)"), .. more]);
        static string[] Ladder(int steps, string body) =>
            [
                Function("f0", "(lambda (bvar y) (plus y y))"),
                .. Enumerable.Range(1, steps).Select(k => Function($"f{k}", $"(lambda (bvar y) {body.Replace("@", $"@f{k - 1}")})")),
            ];
        Expect.Refused(() => Text(Model(Parameter("x"), Parameter("y"), Rule("x", "y"), Initial("y", "x"))), "in terms of itself");
        Expect.Refused(() => Text(Calling("f", Function("f", "(lambda (bvar y) (@f y))"))), "calls itself");
        Expect.Refused(() => Text(Calling("f60", Ladder(60, "(@ (@ y))"))), "more than 5,000,000 terms");
        Expect.Refused(() => Text(Calling("f5000", Ladder(5000, "(@ y)"))), "nested more than 300");
        string deep = string.Concat(Enumerable.Repeat("(abs ", 50_000)) + "x" + new string(')', 50_000);
        Expect.Refused(() => Text(Model(Parameter("x", 1), Rate("x", deep))), "nested more than 300");
    }

    [Fact]
    public void MutatedFiles_AreRunOrRefused()
    {
        string sound = Model(
            "<compartment id='c' size='2'/>",
            Function("f", "(lambda (bvar y) (divide y (plus 1 (root (degree 3) y))))"),
            Species("A", 5),
            Species("B", 0, "hasOnlySubstanceUnits='true'"),
            Parameter("k", 1),
            Parameter("x"),
            Initial("B", "(times 2 A)"),
            Rule("x", "(piecewise (piece <cn type='rational'>1<sep/>2</cn> (lt time 1)) (otherwise k))"),
            Reaction("r", "A > B B", "(minus (times x (@f A)) B)", reversible: true),
            Event("(gt A 6)", "k = 0; B = 1", "initialValue='false'")
        );
        var pieces = Regex.Split(sound, @"(<(?:ci|cn)>.*?</c.>|<[^<>]*/>|(?<==')[^']*)");
        var random = new Random(2026);
        int ran = 0;
        for (int trial = 0; trial < Fuzzing.Cases(1500); trial++)
        {
            string[] mutated = [.. pieces];
            for (int change = random.Next(2); change < 2; change++)
                mutated[random.Next(pieces.Length - 1) | 1] = random.Next(5) == 0 ? "" : pieces[random.Next(pieces.Length - 1) | 1];
            string xml = string.Concat(mutated);
            ran += Fuzzing.Survives(stop => new SbmlTranslation(xml, "m.xml").Parse().Run(1, cancellationToken: stop), xml) ? 1 : 0;
        }
        Assert.InRange(ran, Fuzzing.Cases(50), Fuzzing.Cases(1450));
    }
}
