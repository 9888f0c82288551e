using System.Text;

namespace Sirkit.Data.Tables;

/// <summary>A row taken as the table's header.</summary>
internal sealed class Header(RowSource source, int line, string[] names)
{
    private const int RowsSearched = 200;

    private readonly string[] _keys = [.. names.Select(Key)];

    public RowSource Source => source;

    public int Line => line;

    public IReadOnlyList<string> Names => names;

    /// <summary>How well the row matches the layout that it was searched for.</summary>
    public int Score { get; private set; }

    /// <summary>A name without its case, spacing and punctuation.</summary>
    public static string Key(string name)
    {
        var key = new StringBuilder();
        foreach (char letter in name)
        {
            if (char.IsLetterOrDigit(letter))
                key.Append(letter is 'İ' or 'ı' ? 'i' : char.ToLowerInvariant(letter));
        }
        return key.ToString();
    }

    /// <summary>The first row near the top that has most of the wanted columns, or null if there is no text at all.</summary>
    public static Header? Find(RowSource source, TableLayout layout, TableOptions options)
    {
        Header? best = null,
            above = null;
        bool hasDates = false;
        int searched = 0;
        foreach (var row in source.Rows)
        {
            if (row.Count == 0)
                continue;
            var header = new Header(source, row.Line, row.ToArray());
            header.Score =
                layout.Fields.Sum(field =>
                    header.Matches(field, options).Length == 0 ? 0
                    : layout.Keys.Contains(field.Name) ? 3
                    : 2
                ) + layout.Extras.Count(name => header.Matches(name).Length > 0);

            // A series may have no known name at all, but its dates mark its header: they stand in it, or just below it.
            int dates = layout.IsSeries ? header.Names.Take(50).Count(DateColumn.IsDateOrWeek) : 0;
            header.Score += dates > 2 && !header.Names.Any(NumberColumn.LooksNumeric) ? 3 : 0;
            if (
                dates > 0
                && above is { Names.Count: > 1 }
                && !above.Names.Any(name => DateColumn.IsDateOrWeek(name) || NumberColumn.LooksNumeric(name))
                && !hasDates
            )
            {
                (above.Score, hasDates) = (above.Score + 3, header.Names.Count > 1);
                best = above.Score > best!.Score ? above : best;
            }
            above = header;

            // In a series, a wider row with numbers is data with a cell too many, and a narrower one with a known name is a title.
            bool isWider =
                header.Names.Count > best?.Names.Count
                && (layout.IsSeries ? !header.Names.Any(NumberColumn.LooksNumeric) : best.Score == 0);
            if (best is null || header.Score > best.Score || (header.Score == best.Score && isWider))
                best = header;

            // Once there is a header, a row with numbers is the start of the data.
            if (++searched == RowsSearched || (best.Score >= 5 && header.Names.Any(name => name.Length > 0 && name.All(char.IsAsciiDigit))))
                break;
        }
        return best;
    }

    /// <summary>The columns that answer to a field: by the user's mapping if there is one, else by its name, else by an alias.</summary>
    public int[] Matches(Field field, TableOptions options)
    {
        if (options.Columns.FirstOrDefault(mapping => Key(mapping.Key) == field.Name).Value is { } mapped)
            return Matches(mapped);
        int[] taken = [.. options.Columns.Values.SelectMany(Matches)];
        return field
            .Aliases.Prepend(field.Name)
            .Select(name => Matches(name).Except(taken).ToArray())
            .FirstOrDefault(found => found.Length > 0)
            ?? [];
    }

    /// <summary>The columns of this name: exactly, else whatever the case and spacing, else before a unit, as in "interval (days)".</summary>
    public int[] Matches(string name)
    {
        string key = Key(name);
        int[] Where(Func<int, bool> matches) => [.. Enumerable.Range(0, names.Length).Where(matches)];
        if (key.Length == 0)
            return Where(index => name.Length > 0 && names[index] == name);
        int[] alike = Where(index => _keys[index] == key);
        if (alike.Length > 1 && Where(index => names[index] == name) is [var exact] && name != key)
            return [exact];
        return alike.Length > 0
            ? alike
            : Where(index => names[index].AsSpan().IndexOfAny('(', '[') is > 0 and var unit && Key(names[index][..unit]) == key);
    }
}
