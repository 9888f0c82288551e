using System.Text.RegularExpressions;

namespace Sirkit.Data.Tables;

/// <summary>Turns a pattern as spreadsheets, R or Python have it into one for .NET, where mm would be minutes and DD plain letters.</summary>
internal static partial class DatePattern
{
    private static readonly Dictionary<string, string> Strftime = new()
    {
        ["%Y"] = "yyyy",
        ["%y"] = "yy",
        ["%m"] = "MM",
        ["%b"] = "MMM",
        ["%B"] = "MMMM",
        ["%d"] = "dd",
        ["%e"] = "d",
        ["%a"] = "ddd",
        ["%A"] = "dddd",
        ["%H"] = "HH",
        ["%I"] = "hh",
        ["%M"] = "mm",
        ["%S"] = "ss",
        ["%p"] = "tt",
        ["%z"] = "K",
        ["%F"] = "yyyy-MM-dd",
        ["%T"] = "HH:mm:ss",
    };

    /// <exception cref="InputException">It has no year or no month.</exception>
    public static string ForDotNet(string format)
    {
        if (DateText.Orders.Contains(format, StringComparer.OrdinalIgnoreCase))
            return format.ToLowerInvariant();
        string pattern = Directive().Replace(format, directive => Strftime.GetValueOrDefault(directive.Value, directive.Value));
        var parts = Part().Matches(pattern).ToList();
        bool hasMeridiem = parts.Exists(part => part.Value[0] == 't');
        int place = 0;
        pattern = Part().Replace(pattern, _ => Translate(parts, place++, hasMeridiem));

        string letters = string.Concat(Part().Matches(pattern).Select(part => part.Value[0]));
        if (!letters.Contains('y', StringComparison.Ordinal) || !letters.Contains('M', StringComparison.Ordinal))
        {
            throw new InputException(
                $"`date_format: {Prose.Quote(format)}` has no {(letters.Contains('y', StringComparison.Ordinal) ? "month" : "year")}. "
                    + "Add it to the dates and to the pattern, as in dd/mm/yyyy."
            );
        }
        return pattern;
    }

    private static string Translate(List<Match> parts, int place, bool hasMeridiem)
    {
        var part = parts[place];
        var before = parts.ElementAtOrDefault(place - 1);
        var after = parts.ElementAtOrDefault(place + 1);
        bool isMinutes = before?.Value[0] is 'h' or 'H' || after?.Value[0] is 's' or 'S';
        char? letter = char.ToLowerInvariant(part.Value[0]) switch
        {
            'm' => isMinutes ? 'm' : 'M',
            'h' => hasMeridiem ? 'h' : 'H',
            ('d' or 'y' or 's') and var lower => lower,
            _ => null,
        };
        if (letter is null)
            return part.Value;

        // Between separators, a day, month or hour may lack its leading zero.
        bool standsAlone = before?.Index + before?.Length != part.Index && after?.Index != part.Index + part.Length;
        bool mayBeShort = part.Length == 2 && standsAlone && letter is 'd' or 'M' or 'h' or 'H';
        return new string(letter.Value, mayBeShort ? 1 : part.Length);
    }

    [GeneratedRegex("%[A-Za-z]")]
    private static partial Regex Directive();

    // Quoted or escaped text, or a run of one letter.
    [GeneratedRegex("""'[^']*'|"[^"]*"|\\.|([A-Za-z])\1*""")]
    private static partial Regex Part();
}
