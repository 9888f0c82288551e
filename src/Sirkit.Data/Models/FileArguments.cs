using System.Text.RegularExpressions;

namespace Sirkit.Data.Models;

/// <summary>The readers name the command's settings, which a model's table(), labels() and series() take as arguments.</summary>
internal static partial class FileArguments
{
    public static TableOptions TableOptions(string? sheet, string? encoding, string? decimalMark) =>
        new()
        {
            Sheet = sheet,
            Encoding = encoding,
            DecimalMark = MarkOf(decimalMark),
        };

    /// <summary>A reader's message, as it applies to table().</summary>
    public static string OfTable(string message) => Respelt(TableSetting(), message, "table");

    /// <summary>A reader's message, as it applies to labels().</summary>
    public static string OfLabels(string message) => Respelt(TableSetting(), message, "labels");

    /// <summary>A reader's message, as it applies to series().</summary>
    public static string OfSeries(string message)
    {
        string withTime = message.Replace("`column: time=HEADER`", "time = \"HEADER\"", StringComparison.Ordinal);
        string respelt = Respelt(SeriesSetting(), withTime, "series");
        return respelt.Contains('`', StringComparison.Ordinal)
            ? $"{respelt} series() has no such setting, but 'sirkit data' has, and its `out` writes a file that series() can read."
            : respelt;
    }

    private static DecimalMark? MarkOf(string? word) =>
        word switch
        {
            null => null,
            "point" or "." => DecimalMark.Point,
            "comma" or "," => DecimalMark.Comma,
            _ => throw new InputException($"decimal must be point or comma, not {Prose.Quote(word)}."),
        };

    private static string Respelt(Regex setting, string message, string function) =>
        setting.Replace(message, match =>
            match.Groups["value"].Success
                ? $"{match.Groups["name"]} = \"{match.Groups["value"]}\""
                : $"the argument {match.Groups["name"]} of {function}()"
        );

    [GeneratedRegex("`(?<name>sheet|decimal|encoding)(: (?<value>point|comma|windows-1252))?`")]
    private static partial Regex TableSetting();

    [GeneratedRegex("`(?<name>sheet|decimal|encoding|date_format)(: (?<value>[^`]+))?`")]
    private static partial Regex SeriesSetting();
}
