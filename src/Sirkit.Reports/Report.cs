using System.Text.Json.Nodes;
using Sirkit.Reports.Description;
using Sirkit.Reports.Rendering;

namespace Sirkit.Reports;

/// <summary>A result described once, to be written as text, JSON, CSV or HTML. Nothing in it depends on the locale or the clock.</summary>
public sealed class Report
{
    internal Report(string title, string subject)
    {
        Title = title;
        Subject = subject;
    }

    internal string Title { get; }

    /// <summary>What was analysed, in a line.</summary>
    internal string Subject => Scenario is null ? field : $"{field}, scenario {Scenario}";

    /// <summary>What was found, in plain sentences.</summary>
    internal IReadOnlyList<string> Findings { get; init; } = [];

    /// <summary>What the terminal shows above the findings.</summary>
    internal IReadOnlyList<Block> Brief { get; init; } = [];

    /// <summary>The body of the HTML page. It is built only when it is needed.</summary>
    internal Func<IEnumerable<Block>> Body { get; init; } = () => [];

    internal IReadOnlyList<string> Warnings { get; init; } = [];

    internal long? Seed { get; init; }

    internal Func<JsonObject> Json { get; init; } = () => [];

    internal TidyTable Tidy { get; init; } = new([], []);

    /// <summary>The one of a model's scenarios that was used, if any. It is shown after the subject.</summary>
    internal string? Scenario { get; set; }

    /// <summary>A short table and the findings, as the command prints them. Warnings are not included.</summary>
    public string ToText() => Written(text => TerminalWriter.Write(this, text, terminalWidth: null));

    /// <summary>The whole result, as the command's `json` gives it.</summary>
    public string ToJson() => Written(text => JsonWriter.Write(this, text));

    /// <summary>The main result as a tidy table, as the command's `out` gives it.</summary>
    public string ToCsv() => Written(text => CsvWriter.Write(Tidy, text, CancellationToken.None));

    /// <summary>One page that needs no other file and no network.</summary>
    public string ToHtml() => HtmlWriter.Write(this, new Provenance(null, []));

    private static string Written(Action<TextWriter> write)
    {
        using var text = new StringWriter();
        write(text);
        return text.ToString();
    }
}
