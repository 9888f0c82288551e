using Sirkit.Data.Tables;

namespace Sirkit.Data.Households;

/// <summary>Reads who is infected and who is primary, from yes and no, a laboratory's results, roles, or the user's own words.</summary>
internal sealed class StatusWords(Table table, IReadOnlyDictionary<string, bool?> own)
{
    private static readonly HashSet<string> Positive = Keys(
        "detected, reactive, infected, confirmed, case, ill, positiv, positif, positivo, nachgewiesen"
    );

    private static readonly HashSet<string> Negative = Keys(
        "not detected, undetected, none detected, non-reactive, not reactive, uninfected, not infected, non-case, not ill, negativ, négatif, "
            + "negativo, nicht nachgewiesen"
    );

    private static readonly HashSet<string> Unclear = Keys(
        "inconclusive, indeterminate, equivocal, borderline, invalid, void, pending, untested, not tested, not done, no result, not known, "
            + "no sample, not sampled, refused, unk"
    );

    private static readonly HashSet<string> Primary = Keys(
        "index, index case, primary, primary case, co-primary, co-primary case, co-index"
    );
    private static readonly HashSet<string> Secondary = Keys("secondary, secondary case, tertiary");
    private static readonly HashSet<string> Contact = Keys("contact, household contact, hh contact, non-index, member, household member");

    private readonly Dictionary<string, bool?> _own = own.DistinctBy(word => word.Key.Trim(), Spelling.Comparer)
        .ToDictionary(word => word.Key.Trim(), word => word.Value, Spelling.Comparer);

    /// <summary>Null where it is unknown.</summary>
    public Func<int, bool?> Infected()
    {
        var column = table.Require("infected");
        bool usesSigns = column.Distinct.Contains("+");
        return column.Parse(cell => Read(cell, usesSigns, yes: [Positive, Primary, Secondary], no: [Negative]));
    }

    /// <summary>Null if the file has no such column.</summary>
    public Func<int, bool?>? IsPrimary()
    {
        if (table["primary"] is not { } column)
            return null;

        // One column may give both: index, secondary or not infected.
        if (column == table["infected"])
            return column.Parse(cell => (bool?)Primary.Contains(Header.Key(cell)));
        bool usesSigns = column.Distinct.Contains("+");
        bool? Mark(string cell) => Read(cell, usesSigns, yes: [Primary], no: [Secondary, Contact]);
        var marks = column.Parse(Mark);

        // Where nobody is marked no, an empty cell is the way to say it.
        return column.Distinct.Any(cell => Mark(cell) == false) ? marks : row => marks(row) ?? (column[row].Length == 0 ? false : null);
    }

    /// <summary>Whether a cell surely says yes. It never refuses one.</summary>
    public bool Affirms(string cell) =>
        _own.TryGetValue(cell, out bool? meaning)
            ? meaning == true
            : Cells.YesOrNo(cell) ?? (Primary.Contains(Header.Key(cell)) || Positive.Contains(Header.Key(cell)));

    /// <summary>Whether a cell says "index" or the like, or a word that the user has mapped to yes.</summary>
    public bool NamesPrimary(string cell) => _own.GetValueOrDefault(cell) == true || Primary.Contains(Header.Key(cell));

    public void WarnOfUnusedWords()
    {
        var cells = new[] { table["infected"], table["primary"] }.SelectMany(column => column?.Distinct ?? []);
        if (_own.Keys.Except(cells, Spelling.Comparer).ToList() is [_, ..] unused)
            table.Warnings.Add($"`word` names {Prose.List(unused.Select(Prose.Quote))}, but nobody's status or role is written so.");
    }

    private static HashSet<string> Keys(string words) => [.. words.Split(',').Select(Header.Key)];

    private bool? Read(string cell, bool usesSigns, HashSet<string>[] yes, HashSet<string>[] no)
    {
        if (_own.TryGetValue(cell, out bool? meaning))
            return meaning;
        if (usesSigns && cell is "+" or "-" or "−" or "–")
            return cell == "+";
        if (Cells.IsYesOrNo(cell) || Cells.IsMissing(cell))
            return Cells.YesOrNo(cell);

        string key = Header.Key(cell);
        if (yes.Concat(no).FirstOrDefault(words => words.Contains(key)) is { } found)
            return yes.Contains(found);
        return Unclear.Contains(key)
            ? null
            : throw new InputException(
                $"{Prose.Quote(cell)} is not yes or no. Say what it means, as in `word: {Prose.Quote(cell + "=yes")}`, no or unknown."
            );
    }
}
