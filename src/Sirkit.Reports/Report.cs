using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;
using Sirkit.Reports.Rendering;

namespace Sirkit.Reports;

/// <summary>A result described once, to be written as text, JSON, CSV, charts or HTML. Nothing in it depends on the locale or the clock.</summary>
public sealed class Report
{
    private readonly string _subject;
    private readonly IReadOnlyList<string> _findings = [];
    private readonly IReadOnlyList<string> _warnings = [];

    internal Report(string title, string subject)
    {
        Title = title;
        _subject = subject;
    }

    /// <summary>What was found, in plain sentences.</summary>
    public IReadOnlyList<string> Findings
    {
        get => [.. _findings.Select(Reword)];
        internal init => _findings = value;
    }

    /// <summary>Reasons to treat the result with care. Show them with it.</summary>
    public IReadOnlyList<string> Warnings
    {
        get => [.. _warnings.Select(Reword)];
        internal init => _warnings = value;
    }

    /// <summary>The seed that repeats the result; null if it took no random numbers.</summary>
    public long? Seed { get; internal init; }

    /// <summary>The main result as a tidy table.</summary>
    public TidyTable Table
    {
        get => Detail(field);
        internal init;
    } = new([], []);

    /// <summary>The names of the charts, in the order of the page.</summary>
    public IReadOnlyList<string> Charts => [.. Page.OfType<ChartBlock>().Select(chart => chart.Name)];

    internal string Title { get; }

    /// <summary>What was analysed, in a line.</summary>
    internal string Subject => Scenario is null ? _subject : $"{_subject}, scenario {Scenario}";

    /// <summary>How many findings head the page, where its body has the others.</summary>
    internal int LeadingFindings { get; init; } = int.MaxValue;

    /// <summary>What the terminal shows above the findings.</summary>
    internal IReadOnlyList<Block> Brief { get; init; } = [];

    /// <summary>The body of the HTML page. It is built only when it is needed.</summary>
    internal Func<IEnumerable<Block>> Body { private get; init; } = () => [];

    /// <summary>Gives one of the classes whose names end in Json.</summary>
    internal Func<object> Json
    {
        get => Detail(field);
        init;
    } = () => new();

    /// <summary>The one of a model's scenarios that was used, if any. It is shown after the subject.</summary>
    internal string? Scenario { get; set; }

    /// <summary>It is put off, since it takes a hash of each input.</summary>
    internal Func<Provenance>? Provenance { get; set; }

    /// <summary>False where the work that only the details need was left undone.</summary>
    internal bool HasDetails { get; set; } = true;

    /// <summary>What each message passes through.</summary>
    internal Func<string, string> Reword { get; private set; } = message => message;

    internal IEnumerable<Block> Page => Detail(Body)();

    /// <summary>The same report with each message passed through a function, such as one that spells settings as a program's users do.</summary>
    public Report WithMessages(Func<string, string> reword)
    {
        ArgumentNullException.ThrowIfNull(reword);
        var copy = (Report)MemberwiseClone();
        copy.Reword = message => reword(Reword(message));
        return copy;
    }

    /// <summary>A short table and the findings, as the command prints them. Warnings are not included.</summary>
    public string ToText() => Written(text => WriteText(text));

    /// <summary>The whole result.</summary>
    public string ToJson() => Written(WriteJson);

    /// <summary>The <see cref="Table"/>.</summary>
    public string ToCsv() => Written(text => Table.WriteCsv(text));

    /// <summary>One page that needs no other file and no network.</summary>
    public string ToHtml() => HtmlWriter.Write(this);

    /// <summary>One of the <see cref="Charts"/>, or else the main one.</summary>
    /// <exception cref="InputException">There is no such chart.</exception>
    public string ToSvg(string? chart = null)
    {
        var chosen = ChartNamed(chart);
        return ChartImage.Svg(chosen.Chart(), Reword(chosen.Caption), "chart") + "\n";
    }

    /// <summary>As <see cref="ToSvg"/>, with Latin, Greek and Cyrillic letters only.</summary>
    /// <exception cref="InputException">There is no such chart.</exception>
    public byte[] ToPng(string? chart = null) => ChartImage.Png(ChartNamed(chart).Chart());

    /// <summary>As <see cref="ToText"/>. Given a terminal's width, it is wrapped and styled for that.</summary>
    public void WriteText(TextWriter output, int? terminalWidth = null)
    {
        ArgumentNullException.ThrowIfNull(output);
        TerminalWriter.Write(this, output, terminalWidth);
    }

    /// <summary>As <see cref="ToJson"/>, without holding a large result as one string.</summary>
    public void WriteJson(TextWriter output)
    {
        ArgumentNullException.ThrowIfNull(output);
        JsonWriter.Write(this, output);
    }

    private static string Written(Action<TextWriter> write)
    {
        using var text = new StringWriter();
        write(text);
        return text.ToString();
    }

    private T Detail<T>(T detail) =>
        HasDetails ? detail : throw new InvalidOperationException("The request was run for its text alone. Ask for its details.");

    private ChartBlock ChartNamed(string? name)
    {
        var charts = Page.OfType<ChartBlock>().ToList();
        if (charts.Count == 0)
            throw new InputException("This result has no chart. Leave out `plot`.");
        if (name is null)
            return charts.Find(chart => chart.IsMain) ?? charts[0];
        string names = Prose.List(charts.Select(chart => chart.Name), "or", most: 40);
        return charts.Find(chart => chart.Name == name) ?? throw new InputException($"`chart` must be {names}, not {Prose.Quote(name)}.");
    }
}
