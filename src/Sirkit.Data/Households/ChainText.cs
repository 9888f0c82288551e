using System.Globalization;
using Sirkit.Chains;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Households;

internal static class ChainText
{
    private static readonly string[] Separators = ["-->", "->", "=>", "-", "→", "⟶", "⇒", ">", ",", ";", "–", "—", "−", "‐", "‑", "_"];

    /// <summary>Reads 1-2-1, 1-2-1-0, {1,2,1} or 1 → 2 → 1. Null if the cell is missing.</summary>
    public static Chain? Parse(string cell)
    {
        if (Cells.IsMissingNumber(cell))
            return null;
        string bare = cell.Trim('\'');
        string text = bare is ['{', .., '}'] or ['(', .., ')'] or ['[', .., ']'] ? bare[1..^1] : bare;

        // A spreadsheet shows the chain 1 as a number, perhaps with decimals.
        text = text.Split('.') is [var whole, { Length: > 0 } zeros] && zeros.All(digit => digit == '0') ? whole : text;
        string[] parts = text.Split(Separators, StringSplitOptions.TrimEntries);
        parts = parts.Length == 1 ? text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) : parts;
        bool numbers = parts.Length > 0 && parts.All(part => part.Length is > 0 and < 10 && part.All(char.IsAsciiDigit));

        // 01-02-01 has a leading zero, 1-2-2001 a year, and 36893 is a date's serial.
        if (numbers ? parts.Any(part => part is ['0', _, ..] || (part.Length > 3 && part != "1000")) : DateText.LooksLikeDate(cell))
        {
            throw new InputException(
                $"{Prose.Quote(cell)} looks like a chain that a spreadsheet turned into a date, and the chain cannot be recovered from it. "
                    + "Format the column as text and type the chains again, or write them as {1,2,1}."
            );
        }
        return numbers
            ? new Chain([.. parts.Select(part => int.Parse(part, CultureInfo.InvariantCulture))])
            : throw new InputException($"{Prose.Quote(cell)} is not a chain. Write the cases in each generation, as in 1-2-1.");
    }
}
