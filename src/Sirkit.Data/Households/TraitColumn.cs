using Sirkit.Data.Tables;
using Sirkit.Households.People;

namespace Sirkit.Data.Households;

/// <summary>Reads a trait of households or of people, as numbers or as groups.</summary>
internal sealed class TraitColumn(Column column)
{
    /// <summary>Warns of a column of numbers that a stray word makes one of groups.</summary>
    public bool IsNumeric()
    {
        string[] words = [.. column.Distinct.Where(cell => !Cells.IsMissingNumber(cell) && !NumberColumn.LooksNumeric(cell))];
        int numeric = column.Distinct.Count(NumberColumn.LooksNumeric);
        if (words.Length > 0 && numeric > words.Length)
        {
            column.Table.WarnOnce(
                $"The column {Prose.Quote(column.Name)} is read as categories, not numbers, because it holds {Prose.Quote(words[0])}."
            );
        }

        return words.Length == 0 && numeric > 0;
    }

    public Func<int, double?> Numbers() => column.Numbers();

    /// <summary>"Crowded" and "crowded" are one category, under its first spelling. Null is missing.</summary>
    public Func<int, string?> Labels()
    {
        var spellings = new Dictionary<string, string>(Spelling.Comparer);
        return column.Parse(cell =>
        {
            string label = string.Join(' ', cell.Replace('\0', ' ').Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
            if (Cells.IsMissing(label))
                return null;
            return spellings.TryAdd(label, label) ? label : spellings[label];
        });
    }

    /// <param name="name">As the user gave it.</param>
    /// <param name="reference">The group that the others are set against, which makes groups of numbers too; null for the first.</param>
    public PersonCovariate OfPeople(string name, string? reference)
    {
        var rows = Enumerable.Range(0, column.RowCount);
        bool hasCodes = column.Distinct.Any(cell => cell is ['0', >= '0' and <= '9', ..]);
        if (reference is null && !hasCodes && IsNumeric())
            return new(name, Levels: null, [.. rows.Select(Numbers()).Select(number => number ?? double.NaN)]);

        string?[] labels = [.. rows.Select(Labels())];
        var levels = labels.OfType<string>().Distinct().ToList();
        if (reference is not null)
        {
            string first = levels.Find(level => Spelling.AreAlike(level, reference.Trim()))
                ?? throw column.Table.Error(
                    $"`reference` gives {Prose.Quote(reference)}, but {Prose.Quote(column.Name)} holds {Prose.List(levels.Select(Prose.Quote))}."
                        + Prose.Suggest(reference, levels)
                );
            levels = [first, .. levels.Except([first])];
        }
        var places = levels.Index().ToDictionary(level => level.Item, level => (double)level.Index);
        return new(name, [.. levels], [.. labels.Select(label => label is null ? double.NaN : places[label])]);
    }
}
