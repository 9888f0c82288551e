using Sirkit.Tests.Support;
using static Sirkit.Tests.Data.Sbml.Xml;

namespace Sirkit.Tests.Data.Sbml;

public class SbmlEventTests
{
    private const string Fleeting = "persistent='false'";
    private const string Late = "useValuesFromTriggerTime='false'";

    [Theory]
    [InlineData("(geq time 1)", "true", new[] { 1.0, 2, 2 })]
    [InlineData("(gt time 1)", "false", new[] { 1.0, 1, 2 })]
    [InlineData("(geq time 0)", "true", new[] { 1.0, 1, 1 })]
    [InlineData("(geq time 0)", "false", new[] { 2.0, 2, 2 })]
    [InlineData("(gt time 0)", "true", new[] { 1.0, 2, 2 })]
    [InlineData("(eq time 1)", "true", new[] { 1.0, 2, 2 })]
    [InlineData("<true/>", "false", new[] { 2.0, 2, 2 })]
    [InlineData("(gt y 1)", "false", new[] { 2.0, 2, 2 })]
    [InlineData("(or (lt time 0.5) (gt time 1.5))", "false", new[] { 2.0, 2, 3 })]
    public void Event_FiresEachTimeItsTriggerTurnsTrue(string trigger, string initialValue, double[] expected) =>
        Assert.Equal(expected, Run(With(Event(trigger, "x = (plus x 1)", $"initialValue='{initialValue}'")), 2)["x"]);

    [Fact]
    public void Assignments_AreSimultaneous_AndMaySetOffOthers()
    {
        string noDelay = $"<delay>{Xml.Math("0")}</delay>";
        var run = Run(With(Event("(geq time 1)", "x = y; y = x", more: noDelay), Event("(gt x 4)", "y = (times 10 y)")), 1);
        Assert.Equal([5, 10], [run["x"][1], run["y"][1]]);
    }

    [Fact]
    public void Event_SetsAConcentration()
    {
        string xml = Model(
            "<compartment id='c' size='4'/>",
            Species("A", 4),
            Reaction("r", "A > ", "(times c A)"),
            Event("(lt A 0.5)", "A = 1")
        );
        Expect.Relative(2 * System.Math.Exp(-1), Run(xml, 1)["A"][1], 1e-6);
    }

    [Theory]
    [InlineData("0.5", "compartment A", 0.5)]
    [InlineData("2", "variable A", -1)]
    public void EventThatSetsARate_KeepsTheFlows_IfItKeepsTheSign(string closure, string statement, double rate)
    {
        string xml = Model(
            Parameter("u", 0),
            Species("A", 1),
            Species("B", 0),
            Reaction("r", "A > B", "(times (minus 1 u) A)"),
            Event("(gt time 1)", $"u = {closure}")
        );
        Assert.Contains(statement, Text(xml), StringComparison.Ordinal);
        Expect.Relative(System.Math.Exp(-1 - 2 * rate), Run(xml, 3)["A"][3], 1e-6);
    }

    [Fact]
    public void Priorities_AreRefusedOnlyWhereTheyCouldMatter()
    {
        static string Ranked(int time, string setting) =>
            Event($"(geq time {time})", setting, more: $"<priority>{Xml.Math("1")}</priority>");
        Assert.Equal(7, Run(With(Ranked(1, "x = 3"), Ranked(1, "y = 7")), 1)["y"][1]);
        Assert.Equal(3, Run(With(Ranked(1, "x = 3"), Ranked(2, "y = x")), 2)["y"][2]);
        Expect.Refused(() => Text(With(Ranked(1, "x = 3"), Ranked(1, "x = 7"))), "priority");
        Expect.Refused(() => Text(With(Ranked(1, "x = 3"), Ranked(1, "y = 7"), Event("(gt x y)", "y = 0"))), "priority");
    }

    [Fact]
    public void EventsThatWouldNoticeEachOther_AreRefusedIfTheyCanCoincide()
    {
        static string Counting(string trigger) => Event(trigger, "x = (plus x 1)", ofEvent: Late);
        Assert.Equal(3, Run(With(Counting("(geq time 1)"), Counting("(geq time 2)")), 2)["x"][2]);
        Expect.Refused(() => Text(With(Counting("(geq time 5)"), Counting("(leq y time)"))), "useValuesFromTriggerTime");

        string first = Event("(and (gt time 1) (eq x 1))", "y = 0", Fleeting);
        string second = Event("(and (gt time 1) (eq y 5))", "x = 0", Fleeting);
        Expect.Refused(() => Text(With(first, second)), "persistent");

        string on = Event("(and (geq time 1) (eq x 1))", "x = 2", Fleeting);
        string off = Event("(and (geq time 2) (eq x 2))", "x = 3", Fleeting);
        Assert.Equal([1, 2, 3], Run(With(on, off), 2)["x"]);
    }

    private static string With(params string[] events) => Model([Parameter("x", 1), Parameter("y", 5), .. events]);
}
