using System.Text.RegularExpressions;
using Sirkit.Data.Sbml;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Data.Sbml;

/// <summary>Writes small SBML files. A formula is given as (times k S), in which a word with a bracket is XML as it stands.</summary>
internal static partial class Xml
{
    public const string UnitCell = "<compartment id='c' size='1'/>";

    private static readonly string[] Containers = ["piecewise", "piece", "otherwise", "lambda", "bvar", "degree", "logbase", "semantics"];

    /// <summary>Each part goes on a line of its own in its list. The compartment c, of size 1, is there unless another is.</summary>
    public static string Model(params string[] parts) => Document("level='3' version='2'", "", parts);

    public static string Document(string sbml, string model, params string[] parts)
    {
        var all = parts.Any(part => part.StartsWith("<compartment ", StringComparison.Ordinal)) ? parts : parts.Append(UnitCell);
        var lists = all.GroupBy(ListOf).Select(list => $"<{list.Key}>\n{string.Join('\n', list)}\n</{list.Key}>\n");
        return $"<sbml xmlns='http://www.sbml.org/sbml/level3/version2/core' {sbml}>\n<model {model}>\n{string.Concat(lists)}</model></sbml>";
    }

    public static string Math(string formula)
    {
        Stack<string> open = [];
        string Word(Match match) =>
            match.Value switch
            {
                ")" => $"</{open.Pop()}>",
                ['(', .. var head] => Opening(head, open),
                "time" or "avogadro" => $"<csymbol definitionURL='http://www.sbml.org/sbml/symbols/{match.Value}'>s</csymbol>",
                ['<', ..] or " " => match.Value,
                [>= '0' and <= '9' or '-', ..] => $"<cn> {match.Value} </cn>",
                _ => $"<ci> {match.Value} </ci>",
            };
        return $"<math xmlns='http://www.w3.org/1998/Math/MathML'>{Words().Replace(formula, Word)}</math>";
    }

    public static string Species(string id, double amount, string more = "") =>
        $"<species id='{id}' compartment='c' initialAmount='{amount}' {more}/>";

    public static string Parameter(string id, double? value = null) =>
        value is null ? $"<parameter id='{id}'/>" : $"<parameter id='{id}' value='{value}'/>";

    public static string Rule(string id, string formula) => $"<assignmentRule variable='{id}'>{Math(formula)}</assignmentRule>";

    public static string Rate(string id, string formula) => $"<rateRule variable='{id}'>{Math(formula)}</rateRule>";

    public static string Initial(string id, string formula) => $"<initialAssignment symbol='{id}'>{Math(formula)}</initialAssignment>";

    public static string Function(string id, string lambda) => $"<functionDefinition id='{id}'>{Math(lambda)}</functionDefinition>";

    /// <summary>The ends are as in "A A > B". One that starts with a bracket is a species reference as it stands.</summary>
    public static string Reaction(string id, string ends, string law, bool reversible = false, string locals = "")
    {
        string[] sides = ends.Split(" > ");
        static string References(string side) =>
            side.StartsWith('<') ? side : Regex.Replace(side, @"\w+", "<speciesReference species='$0' stoichiometry='1'/>");
        return $"<reaction id='{id}' reversible='{(reversible ? 1 : 0)}'><listOfReactants>{References(sides[0])}</listOfReactants>"
            + $"<listOfProducts>{References(sides[1])}</listOfProducts><kineticLaw>{Math(law)}{locals}</kineticLaw></reaction>";
    }

    /// <summary>The settings are as in "x = (plus x 1); y = 0".</summary>
    public static string Event(string trigger, string settings, string ofTrigger = "", string ofEvent = "", string more = "")
    {
        var assignments = settings
            .Split("; ")
            .Select(setting => setting.Split(" = "))
            .Select(setting => $"<eventAssignment variable='{setting[0]}'>{Math(setting[1])}</eventAssignment>");
        return $"<event {ofEvent}><trigger {ofTrigger}>{Math(trigger)}</trigger>{more}"
            + $"<listOfEventAssignments>{string.Concat(assignments)}</listOfEventAssignments></event>";
    }

    public static string Text(string xml) => new SbmlTranslation(xml, "m.xml").Text;

    /// <summary>Each series at t = 0, 1, 2 and so on.</summary>
    public static Dictionary<string, double[]> Run(string xml, int until, string options = "")
    {
        using var work = new Workspace();
        var series = work.Run($"run - --until {until} --every 1 --json {options}", xml).Json["series"].AsObject();
        return series.ToDictionary(each => each.Key, each => each.Value["mean"].AsArray().Select(value => (double)value).ToArray());
    }

    private static string Opening(string head, Stack<string> open)
    {
        open.Push(Containers.Contains(head) ? head : "apply");
        if (Containers.Contains(head))
            return $"<{head}>";
        return head.StartsWith('@') ? $"<apply><ci>{head[1..]}</ci>" : $"<apply><{head}/>";
    }

    private static string ListOf(string part) =>
        Regex.Match(part, @"\w+").Value switch
        {
            "species" => "listOfSpecies",
            "assignmentRule" or "rateRule" or "algebraicRule" => "listOfRules",
            var name => $"listOf{char.ToUpperInvariant(name[0])}{name[1..]}s",
        };

    [GeneratedRegex(@"<(cn|csymbol)\b.*?</\1>|<[^>]*>|\([@\w]+|\)|[^\s()]+")]
    private static partial Regex Words();
}
