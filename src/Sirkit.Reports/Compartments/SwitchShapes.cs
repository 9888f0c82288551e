using Sirkit.Compartments;
using Sirkit.Numerics;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;
using Sirkit.Results;

namespace Sirkit.Reports.Compartments;

/// <summary>When a model's switches are on, as tables and as the shading of charts.</summary>
internal static class SwitchShapes
{
    private const int MostShaded = 4;
    private const int MostShades = 2000;
    private const int Strengths = 20;

    private static readonly int[] Colours = [Layer.Slate, 4, 2, 3];

    /// <summary>From flip to flip.</summary>
    public static Layer[] Shading(IEnumerable<SwitchSpells> switches, string where = "") =>
        Lanes(switches.Select(each => ($"{each.Name} on{where}", each.Spells.Select(spell => new Shade(spell.Low, spell.High, 1)))));

    /// <summary>As strong as the share of runs with the switch on, about each output.</summary>
    public static Layer[] Shading(IEnumerable<SwitchShares> switches) =>
        Lanes(switches.Select(each => ($"{each.Name} on (darker: likelier)", Shades(each))));

    /// <summary>Each switch in short, and then their spells if any has several.</summary>
    public static IEnumerable<Block> Tables(IReadOnlyList<SwitchSpells> switches, RunView run)
    {
        string[] Row(SwitchSpells each) =>
            [
                each.Name,
                Prose.Count(each.Spells.Count),
                Prose.Number(each.TimeOn, 4),
                each.Spells.Count > 0 ? run.When(each.Spells[0].Low) : "never",
                each.Spells.Count > 0 ? EndOf(each, each.Spells[^1], run) : EstimateBlocks.None,
            ];
        string[] headers = ["Switch", "Spells", CourseShapes.InUnit("Time on", run.Model.Unit), "First on", "Last off"];
        var summary = Table(headers, switches, Row, "The times are those of the flips themselves, and not of the outputs.");
        return switches.Any(each => each.Spells.Count > 1) ? [.. summary, Spells(switches, run)] : summary;
    }

    public static IEnumerable<Block> Table(IReadOnlyList<SwitchShares> switches, RunView run)
    {
        string[] Row(SwitchShares each) =>
            [
                each.Name,
                Prose.Number(each.TimeOn, 4),
                Prose.Percent(each.Highest.Share),
                each.Highest.Share > 0 ? run.When(each.Highest.Time) : EstimateBlocks.None,
                Prose.Percent(each.Shares[^1]),
            ];
        string[] headers = ["Switch", CourseShapes.InUnit("Mean time on", run.Model.Unit), "Highest chance on", "At", "On at the end"];
        return Table(headers, switches, Row, "These are judged from the outputs. If spells are short, lower `every`.");
    }

    private static IEnumerable<Block> Table<T>(string[] headers, IReadOnlyList<T> switches, Func<T, string[]> row, string note)
    {
        if (switches.Count == 0)
            yield break;
        var rows = switches.Take(QuantityShapes.MostRows).Select(row).Concat(QuantityShapes.More(switches.Count, headers.Length - 1));
        string shaded = switches.Count > MostShaded ? $" Charts shade only the first {MostShaded} that are ever on." : "";
        yield return new TableBlock(headers, [.. rows]) { Note = note + shaded };
    }

    private static TableBlock Spells(IReadOnlyList<SwitchSpells> switches, RunView run)
    {
        var spells = switches.SelectMany(each => each.Spells, (each, spell) => (Switch: each, Spell: spell)).ToList();
        string[] Row(SwitchSpells each, Interval spell) =>
            [each.Name, run.When(spell.Low), EndOf(each, spell, run), Prose.Number(spell.High - spell.Low, 4)];
        var rows = spells.OrderBy(each => each.Spell.Low).Take(QuantityShapes.MostRows).Select(each => Row(each.Switch, each.Spell));
        string[] headers = ["Spell of", "On", "Off", CourseShapes.InUnit("Length", run.Model.Unit)];
        return new(headers, [.. rows, .. QuantityShapes.More(spells.Count, headers.Length - 1)]);
    }

    private static string EndOf(SwitchSpells each, Interval spell, RunView run) => each.IsOpen(spell) ? "still on" : run.When(spell.High);

    // A switch with more spells than a chart could tell apart is not shaded.
    private static Layer[] Lanes(IEnumerable<(string Label, IEnumerable<Shade> Shades)> switches)
    {
        var shaded = switches
            .Select(each => (each.Label, Shades: each.Shades.ToArray()))
            .Where(each => each.Shades.Length is > 0 and <= MostShades)
            .Take(MostShaded)
            .ToList();
        return [.. shaded.Select((each, lane) => new Shading(each.Label, each.Shades, Colours[lane], lane, shaded.Count))];
    }

    // Neighbouring outputs that look alike make one shade.
    private static IEnumerable<Shade> Shades(SwitchShares each)
    {
        var times = each.Times;
        List<Shade> shades = [];
        for (int output = 0; output < times.Count; output++)
        {
            double strength = Math.Round(Strengths * each.Shares[output]) / Strengths;
            double from = (times[Math.Max(0, output - 1)] + times[output]) / 2;
            double to = (times[output] + times[Math.Min(times.Count - 1, output + 1)]) / 2;
            if (shades.Count > 0 && shades[^1].Strength == strength)
                shades[^1] = shades[^1] with { To = to };
            else
                shades.Add(new(from, to, strength));
        }
        return shades.Where(shade => shade.Strength > 0);
    }
}
