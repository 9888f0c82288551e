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

    /// <summary>A name without its case, spacing, punctuation and Unicode form.</summary>
    public static string Key(string name)
    {
        var key = new StringBuilder();
        foreach (char letter in Spelling.Decomposed(name).Replace("I\u0307", "i", StringComparison.Ordinal))
        {
            if (char.IsLetterOrDigit(letter) || Spelling.IsAccent(letter))
                key.Append(letter == 'ı' ? 'i' : char.ToLowerInvariant(letter));
        }
        return key.ToString();
    }

    /// <summary>For a table without one: it stands above the first row, and names the columns 1, 2 and so on.</summary>
    public static Header OfNumbers(RowSource source, int firstLine, int columns) =>
        new(source, firstLine - 1, [.. Enumerable.Range(1, columns).Select(number => Invariant($"{number}"))]);

    /// <summary>The first row near the top that has most of the wanted columns, or null if there is no text at all.</summary>
    public static Header? Find(RowSource source, TableLayout layout, TableOptions options)
    {
        Header? best = null;
        Header? above = null;
        bool hasDates = false;
        bool hasRowNames = false;
        int searched = 0;
        foreach (var row in source.Rows)
        {
            if (row.Count == 0)
                continue;
            var header = new Header(source, row.Line, row.ToArray());
            int known = layout
                .Fields.Where(field => header.Matches(field, options).Length > 0)
                .Sum(field => layout.Keys.Contains(field.Name) ? 3 : 2);
            header.Score = known + layout.Extras.Count(name => header.Matches(name).Length > 0);

            // A series may have no known name at all, but its dates mark its header: they stand in it, or just below it.
            int dates = layout.IsSeries ? header.Names.Take(50).Count(DateText.IsDateOrWeek) : 0;
            header.Score += dates > 2 && !header.Names.Any(NumberColumn.LooksNumeric) ? 3 : 0;
            if (
                dates > 0
                && above is { Names.Count: > 1 }
                && !above.Names.Any(name => DateText.IsDateOrWeek(name) || NumberColumn.LooksNumeric(name))
                && !hasDates
            )
            {
                above.Score = above.Score + 3;
                hasDates = header.Names.Count > 1;
                best = above.Score > best!.Score ? above : best;
            }
            bool followsBest = above is not null && above == best;
            if (layout.MayHaveBanner && followsBest && header.CountsUpBelow(best!))
                header.Score = Math.Max(header.Score, best!.Score + 1);

            // A row of dashes or symbols below the header gives units, not names.
            if (above is null || header.Names.Any(name => name.Any(char.IsLetterOrDigit)))
                above = header;

            // In a series, a wider row with numbers is data with a cell too many, and a narrower one with a known name is a title.
            bool isWider =
                header.Names.Count > best?.Names.Count
                && (layout.IsSeries ? !header.Names.Any(NumberColumn.LooksNumeric) : best.Score == 0);

            // Below R's header, each row has its name and then its numbers.
            if (followsBest && header.Names.Count == best!.Names.Count + 1 && NumberColumn.LooksNumeric(header.Names[^1]))
                hasRowNames = layout.Labels.Count > 0;
            isWider &= !hasRowNames;
            if (best is null || header.Score > best.Score || (header.Score == best.Score && isWider))
                best = header;

            // Once there is a header, a row with numbers is the start of the data.
            if (++searched == RowsSearched || (best.Score >= 5 && header.Names.Any(name => name.Length > 0 && name.All(char.IsAsciiDigit))))
                break;
        }
        return best;
    }

    // As "size, 0, 1, 2" does below ", secondary cases".
    private bool CountsUpBelow(Header banner)
    {
        int[] numbers =
        [
            .. names.Skip(1).TakeWhile(name => int.TryParse(name, null, out _)).Select(name => int.Parse(name, provider: null)),
        ];
        return banner.Names.Count == 2
            && !NumberColumn.LooksNumeric(names[0])
            && numbers.Length > (banner.Names[0].Length == 0 ? 1 : 2)
            && numbers.SequenceEqual(numbers.Select((_, place) => numbers[0] + place));
    }

    /// <summary>The place of the column with this number from 1; null if the text is no such number.</summary>
    public int? Numbered(string text) =>
        int.TryParse(text, null, out int number) && number >= 1 && number <= names.Length ? number - 1 : null;

    /// <summary>R's write.table starts each row with its name, and leaves the header a cell short. This gives those names a column.</summary>
    public Header WithRowNames()
    {
        var rows = source.Rows.Where(row => row.Line > line && row.Count > 0).Take(RowsSearched).Select(row => row.Copy()).ToList();
        bool areWider = rows.Count > 1 && rows.TrueForAll(row => row.Count == names.Length + 1);
        if (!areWider || source.Delimiter is null || rows.DistinctBy(row => row[0].ToString()).Count() < rows.Count)
            return this;

        // Between commas, the cell too many may as well come from a decimal comma.
        return source.Delimiter != ',' || rows.TrueForAll(row => row.IsQuoted) ? new(source, line, ["", .. names]) { Score = Score } : this;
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
