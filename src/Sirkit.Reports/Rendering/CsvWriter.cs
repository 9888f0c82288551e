using System.Buffers;
using System.Globalization;

namespace Sirkit.Reports.Rendering;

internal static class CsvWriter
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\t\r\n");

    public static void Write(TidyTable table, TextWriter output, CancellationToken cancellationToken)
    {
        foreach (var row in table.Rows.Prepend([.. table.Headers]))
        {
            cancellationToken.ThrowIfCancellationRequested();
            output.Write(string.Join(',', row.Select(Cell)));
            output.Write('\n');
        }
    }

    private static string Cell(object? value) =>
        value switch
        {
            null => "",
            double number => double.IsFinite(number) ? (number + 0.0).ToString("R", CultureInfo.InvariantCulture) : "",
            string text => Text(text),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
        };

    // A spreadsheet runs text that starts like a formula, unless an apostrophe leads it.
    private static string Text(string text)
    {
        if (
            text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..]
            && !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _)
        )
        {
            text = "'" + text;
        }

        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
