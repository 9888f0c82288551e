using System.Text;
using Sirkit.Reports.Description;
using Spectre.Console;
using Paragraph = Sirkit.Reports.Description.Paragraph;

namespace Sirkit.Reports.Rendering;

internal static class TerminalWriter
{
    /// <summary>Writes the brief form. Without a terminal's width nothing is wrapped or styled, so that lines can be searched.</summary>
    public static void Write(Report report, TextWriter output, int? terminalWidth)
    {
        void Say(string text, bool isBold = false)
        {
            if (terminalWidth is null)
                output.WriteLine(Printable(text));
            else
                WriteWrapped(text, isBold, output, terminalWidth);
        }

        Say($"{report.Title}: {report.Subject}", isBold: true);
        foreach (var block in report.Brief)
        {
            output.WriteLine();
            if (
                block is TableBlock plain
                && terminalWidth is null
                && plain.Rows.Prepend(plain.Headers).All(row => row.All(cell => Ascii.IsValid(cell)))
            )
            {
                WritePlain(plain, output);
            }
            else if (block is TableBlock table)
            {
                WriteTable(table, output, terminalWidth);
            }
            else if (block is Paragraph paragraph)
            {
                Say(report.Reword(paragraph.Text));
            }
        }
        if (report.Findings.Count > 0)
            output.WriteLine();
        foreach (string finding in report.Findings)
            Say(finding);
        if (report.Seed is { } seed)
            Say(Invariant($"Seed: {seed}"));
    }

    private static IAnsiConsole CreateConsole(TextWriter output, int? terminalWidth)
    {
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(output),
                Ansi = terminalWidth is null ? AnsiSupport.No : AnsiSupport.Yes,
                ColorSystem = terminalWidth is null ? ColorSystemSupport.NoColors : ColorSystemSupport.Detect,
                Interactive = InteractionSupport.No,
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

    private static void WriteWrapped(string text, bool isBold, TextWriter output, int? terminalWidth) =>
        CreateConsole(output, terminalWidth)
            .Write(new Text(Printable(text) + "\n", isBold ? new Style(decoration: Decoration.Bold) : (Style?)null));

    // What the grid would give where nothing wraps and every letter is one wide, without the time that it takes to load and to measure.
    private static void WritePlain(TableBlock table, TextWriter output)
    {
        var widths = new int[table.Headers.Count];
        foreach (var row in table.Rows.Prepend(table.Headers))
        {
            for (int column = 0; column < widths.Length; column++)
                widths[column] = Math.Max(widths[column], row[column].Length);
        }
        foreach (var row in table.Rows.Prepend(table.Headers))
        {
            output.WriteLine(
                Printable(
                    string.Join(
                        "  ",
                        row.Select(
                            (cell, column) => column < table.TextColumns ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column])
                        )
                    )
                )
            );
        }
    }

    private static void WriteTable(TableBlock table, TextWriter output, int? terminalWidth)
    {
        if (TablePanels.Of(table, terminalWidth ?? int.MaxValue) is not { } panels)
        {
            WriteAsList(table, output, terminalWidth);
            return;
        }
        foreach (var (index, panel) in panels.Index())
        {
            if (index > 0)
                output.WriteLine();
            WriteGrid(panel, output, terminalWidth);
        }
    }

    private static void WriteAsList(TableBlock table, TextWriter output, int? terminalWidth)
    {
        foreach (var row in table.Rows)
        {
            foreach (var (column, cell) in row.Index().Where(cell => cell.Item.Length > 0))
                WriteWrapped($"{(column == 0 ? "" : "  ")}{table.Headers[column]}: {cell}", isBold: column == 0, output, terminalWidth);
        }
    }

    private static void WriteGrid(TableBlock table, TextWriter output, int? terminalWidth)
    {
        var grid = new Grid();
        var header = new Style(decoration: Decoration.Bold);
        for (int column = 0; column < table.Headers.Count; column++)
        {
            bool words = column < table.TextColumns;
            grid.AddColumn(
                new GridColumn
                {
                    Alignment = words ? Justify.Left : Justify.Right,
                    NoWrap = true,
                    Padding = new Padding(column == 0 ? 0 : 2, 0, 0, 0),
                }
            );
        }
        grid.AddRow([.. table.Headers.Select(cell => new Text(Printable(cell), header))]);
        foreach (var row in table.Rows)
            grid.AddRow([.. row.Select(cell => new Text(Printable(cell)))]);
        CreateConsole(output, terminalWidth).Write(grid);
    }
}
