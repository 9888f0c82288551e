using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;

namespace Sirkit.Compartments;

/// <summary>When a switch was on in one run.</summary>
/// <param name="Name">The switch's.</param>
/// <param name="Spells">In order. The last ends with the run, if the switch is still on then.</param>
/// <param name="End">Of the run.</param>
internal sealed record SwitchSpells(string Name, IReadOnlyList<Interval> Spells, double End)
{
    public double TimeOn => Spells.Sum(spell => spell.High - spell.Low);

    /// <summary>Of every switch.</summary>
    /// <param name="model">The model.</param>
    /// <param name="initial">Its compartments before any flip.</param>
    /// <param name="flips">In order of time.</param>
    /// <param name="end">Of the run.</param>
    public static SwitchSpells[] Of(CheckedModel model, double[] initial, IEnumerable<Flip> flips, double end)
    {
        var bySlot = flips.ToLookup(flip => flip.Slot);
        var switches = model.Compartments.Index().Where(each => each.Item.Role == Role.Switch);
        return
        [
            .. switches.Select(each => new SwitchSpells(each.Item.Name, Between(initial[each.Index] == 1, bySlot[each.Index], end), end)),
        ];
    }

    /// <summary>Whether a spell lasts until the run ends.</summary>
    public bool IsOpen(Interval spell) => spell.High == End;

    private static List<Interval> Between(bool startsOn, IEnumerable<Flip> flips, double end)
    {
        List<Interval> spells = [];
        double? since = startsOn ? 0 : null;
        foreach (var flip in flips)
        {
            if (flip.IsOn)
            {
                since ??= flip.Time;
                continue;
            }
            if (since < flip.Time)
                spells.Add(new(since.Value, flip.Time));
            since = null;
        }
        if (since is { } last)
            spells.Add(new(last, end));
        return spells;
    }
}
