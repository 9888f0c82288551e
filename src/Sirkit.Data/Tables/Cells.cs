namespace Sirkit.Data.Tables;

/// <summary>The words that cells use for missing, yes and no.</summary>
internal static class Cells
{
    private static readonly HashSet<string> Missing = new(StringComparer.OrdinalIgnoreCase)
    {
        "",
        "NA",
        "N/A",
        "n.a.",
        "#N/A",
        "#NA",
        "NaN",
        "null",
        ".",
        "..",
        "...",
        "-",
        "--",
        "–",
        "—",
        "?",
        "unknown",
        "missing",
    };

    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> MissingSpans = Missing.GetAlternateLookup<
        ReadOnlySpan<char>
    >();

    private static readonly HashSet<string> Yes = new(StringComparer.OrdinalIgnoreCase)
    {
        "yes",
        "y",
        "true",
        "t",
        "1",
        "1.0",
        "1,0",
        "1.00",
        "1,00",
        "positive",
        "pos",
        "ja",
        "wahr",
        "oui",
        "vrai",
        "si",
        "sí",
        "verdadero",
    };

    private static readonly HashSet<string> No = new(StringComparer.OrdinalIgnoreCase)
    {
        "no",
        "n",
        "false",
        "f",
        "0",
        "0.0",
        "0,0",
        "0.00",
        "0,00",
        "negative",
        "neg",
        "nein",
        "falsch",
        "non",
        "faux",
        "falso",
    };

    public static bool IsMissing(ReadOnlySpan<char> cell) => MissingSpans.Contains(cell);

    /// <summary>X hides a number in agencies' tables. Elsewhere it is a tick or a name.</summary>
    public static bool IsMissingNumber(string cell) => IsMissing(cell) || cell is "X" or "x";

    public static bool IsYesOrNo(string cell) => Yes.Contains(cell) || No.Contains(cell);

    public static bool? YesOrNo(string cell) =>
        Yes.Contains(cell) ? true
        : No.Contains(cell) ? false
        : IsMissing(cell) ? null
        : throw new InputException(
            $"{Prose.Quote(cell)} is not yes or no. Write yes/no, true/false or 1/0, or leave the cell empty if it is unknown."
        );
}
