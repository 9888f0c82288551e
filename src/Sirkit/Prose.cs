using System.Globalization;
using System.Text;

namespace Sirkit;

/// <summary>Numbers and lists as they stand in messages, the same in every locale.</summary>
internal static class Prose
{
    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(long count, string singular, string? plural = null) =>
        $"{Count(count)} {(count == 1 ? singular : plural ?? singular + "s")}";

    /// <summary>Rounds to significant digits, keeping trailing zeros and every digit before the point.</summary>
    public static string Number(double value, int digits = 3)
    {
        if (double.IsNaN(value))
            return "unknown";
        if (double.IsInfinity(value))
            return value > 0 ? "infinity" : "-infinity";

        if (value is 0 or 1)
            return value == 0 ? "0" : "1";
        int decimals = DecimalsFor(value, digits);
        return decimals > digits + 4 || Math.Abs(value) >= 1e15
            ? value.ToString("0." + new string('0', digits - 1) + "e0", CultureInfo.InvariantCulture)
            : Fixed(value, decimals);
    }

    /// <summary>As <see cref="Number"/>, with the further digits that keep a probability short of 1 from reading as 1.</summary>
    public static string Probability(double value) =>
        value is > 0.99 and < 1 ? Fixed(value, Math.Min(12, DecimalsFor(1 - value, 2))) : Number(value);

    public static string Fixed(double value, int decimals)
    {
        if (!double.IsFinite(value))
            return Number(value);
        double unsigned = Math.Abs(value) < 0.5 * Math.Pow(10, -decimals) ? 0 : value;
        return unsigned.ToString(
            (Math.Abs(value) >= 1e4 ? "N" : "F") + decimals.ToString(CultureInfo.InvariantCulture),
            CultureInfo.InvariantCulture
        );
    }

    public static string Percent(double share) =>
        share switch
        {
            1 => "100%",
            > 0.999 and < 1 => "over 99.9%",
            _ => Number(100 * share) + "%",
        };

    /// <summary>A confidence level as it was asked for: 95%, 97.5%.</summary>
    public static string Level(double level) => Invariant($"{100 * level:0.####}%");

    /// <summary>"a", "a and b", "a, b and c"; beyond <paramref name="most"/> items, "a, b and 7 more".</summary>
    public static string List(IEnumerable<string> items, string conjunction = "and", int most = 12)
    {
        var all = items.ToList();
        if (all.Count > most)
            return $"{string.Join(", ", all.Take(most))} {conjunction} {Count(all.Count - most)} more";
        return all.Count < 2 ? string.Concat(all) : $"{string.Join(", ", all.SkipLast(1))} {conjunction} {all[^1]}";
    }

    /// <summary>An enumeration's member as the command line and JSON write it: ShiftedExponential is shifted-exponential.</summary>
    public static string Hyphenated(Enum value) => Hyphenated(value.ToString());

    public static string Hyphenated(string name)
    {
        var words = new StringBuilder();
        foreach (char letter in name)
        {
            if (char.IsUpper(letter) && words.Length > 0)
                words.Append('-');
            words.Append(char.ToLowerInvariant(letter));
        }
        return words.ToString();
    }

    /// <summary>A user's text in quotes, cut to a length that fits a message.</summary>
    public static string Quote(string text) => $"'{(text.Length > 60 ? text[..57] + "..." : text).ReplaceLineEndings(" ")}'";

    /// <summary>" Did you mean ...?" to follow a sentence, or nothing if no name is close.</summary>
    public static string Suggest(string typed, IEnumerable<string> names, bool quoted = true) =>
        Nearest(typed, names) is { } nearest ? $" Did you mean {(quoted ? Quote(nearest) : nearest)}?" : "";

    /// <summary>The name that <paramref name="typed"/> is most likely a misspelling of, if one is close.</summary>
    public static string? Nearest(string typed, IEnumerable<string> names) =>
        names
            .Where(name => Math.Abs(name.Length - typed.Length) <= 2)
            .Select(name => (Name: name, Distance: EditDistance(typed.ToUpperInvariant(), name.ToUpperInvariant())))
            .Where(match => match.Distance <= Math.Min(2, Math.Max(match.Name.Length, typed.Length) / 2))
            .OrderBy(match => match.Distance)
            .Select(match => match.Name)
            .FirstOrDefault();

    private static int DecimalsFor(double value, int digits) => Math.Max(0, digits - 1 - (int)Math.Floor(Math.Log10(Math.Abs(value))));

    private static int EditDistance(string first, string second)
    {
        int[] row = [.. Enumerable.Range(0, second.Length + 1)];
        foreach (char letter in first)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= second.Length; j++)
                (diagonal, row[j]) = (row[j], Math.Min(Math.Min(row[j], row[j - 1]) + 1, diagonal + (letter == second[j - 1] ? 0 : 1)));
        }
        return row[^1];
    }
}
