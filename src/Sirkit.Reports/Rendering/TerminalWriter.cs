using Sirkit.Reports.Description;
using Spectre.Console;
using Paragraph = Sirkit.Reports.Description.Paragraph;

namespace Sirkit.Reports.Rendering;

internal static class TerminalWriter
{
    /// <summary>Writes the brief form. Without a terminal's width nothing is wrapped or styled, so that lines can be searched.</summary>
    public static void Write(Report report, TextWriter output, int? terminalWidth)
    {
        var console = CreateConsole(output, terminalWidth);
        var bold = new Style(decoration: Decoration.Bold);
        void Say(string text, Style? style = null) => console.Write(new Text(Printable(text) + "\n", style));

        Say($"{report.Title}: {report.Subject}", bold);
        foreach (var block in report.Brief)
        {
            console.WriteLine();
            if (block is TableBlock table)
                console.Write(ToGrid(table, bold));
            else if (block is Paragraph paragraph)
                Say(paragraph.Text);
        }
        if (report.Findings.Count > 0)
            console.WriteLine();
        foreach (string finding in report.Findings)
            Say(finding);
        if (report.Seed is { } seed)
            Say(Invariant($"Seed: {seed}"));
    }

    public static IAnsiConsole CreateConsole(TextWriter output, int? terminalWidth)
    {
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(output),
                Ansi = terminalWidth is null ? AnsiSupport.No : AnsiSupport.Yes,
                ColorSystem = terminalWidth is null ? ColorSystemSupport.NoColors : ColorSystemSupport.Detect,
                Interactive = terminalWidth is null ? InteractionSupport.No : InteractionSupport.Yes,
                Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
            }
        );
        console.Profile.Width = terminalWidth ?? 100_000;
        console.Profile.Height = 100;
        return console;
    }

    /// <summary>Text without the control characters by which a label from a file could command the terminal.</summary>
    public static string Printable(string text) => string.Create(text.Length, text, (letters, source) =>
        {
            for (int index = 0; index < letters.Length; index++)
            {
                letters[index] =
                    char.IsControl(source[index]) || source[index] is (>= '\u202A' and <= '\u202E') or '\uFFFE' or '\uFFFF'
                        ? ' '
                        : source[index];
            }
        });

    private static Grid ToGrid(TableBlock table, Style header)
    {
        var grid = new Grid();
        for (int column = 0; column < table.Headers.Count; column++)
        {
            bool words = column < table.TextColumns;
            grid.AddColumn(
                new GridColumn
                {
                    Alignment = words ? Justify.Left : Justify.Right,
                    NoWrap = !words,
                    Padding = new Padding(column == 0 ? 0 : 2, 0, 0, 0),
                }
            );
        }
        grid.AddRow([.. table.Headers.Select(cell => new Text(Printable(cell), header))]);
        foreach (var row in table.Rows)
            grid.AddRow([.. row.Select(cell => new Text(Printable(cell)))]);
        return grid;
    }
}
