namespace Sirkit.Data.Tables;

/// <summary>The words that cells use for missing, yes and no, and a spreadsheet's errors.</summary>
internal static class Cells
{
    /// <summary>Stands for a formula that has no value.</summary>
    public const string Uncalculated = "#UNCALCULATED!";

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

    /// <summary>Such as #REF!, #NAME? or LibreOffice's Err:502. #N/A is not among them, since it is how spreadsheets say missing.</summary>
    public static bool IsError(ReadOnlySpan<char> cell) =>
        (cell is ['#', >= 'A' and <= 'Z', _, .., '!' or '?'] && !cell.ContainsAnyInRange('a', 'z'))
        || cell is ['E', 'r', 'r', ':', '5', _, _];

    public static string ErrorCause(string cell) =>
        cell == Uncalculated
            ? "The cell has a formula without a value. Open the workbook in a spreadsheet, recalculate it and save it."
            : $"The cell holds the error {cell}. Correct its formula, or empty it if the value is unknown.";

    public static bool HasLetter(ReadOnlySpan<char> cell)
    {
        foreach (char letter in cell)
        {
            if (char.IsLetter(letter))
                return true;
        }
        return false;
    }

    public static bool IsYesOrNo(string cell) => Yes.Contains(cell) || No.Contains(cell);

    /// <summary>Null for any other text.</summary>
    public static bool? YesOrNo(string cell) => IsYesOrNo(cell) ? Yes.Contains(cell) : null;
}
