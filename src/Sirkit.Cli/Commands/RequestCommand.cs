using Sirkit.Cli.Options;
using Sirkit.Cli.Output;
using Sirkit.Cli.Shards;
using Sirkit.Reports;
using Sirkit.Requests;

namespace Sirkit.Cli.Commands;

/// <summary>The command for a kind of request. It parses the settings, runs the request, and prints and writes the report.</summary>
/// <param name="kind">The request.</param>
/// <param name="example">A command line that works.</param>
/// <param name="ownOutputs">Makes the options for what its result can write besides the report.</param>
internal sealed class RequestCommand(RequestKind kind, string example, Func<OutputFlags[]>? ownOutputs = null)
    : SirkitCommand(kind.Name.Split(' ')[^1], OptionNames.In(kind.Description), example)
{
    private SettingSymbols Settings => field ??= new(kind);

    private ReportFlags Report => field ??= new();

    private OutputFlags[] Outputs => field ??= [Report, .. ownOutputs?.Invoke() ?? []];

    private ShardFlags Shards => field ??= new();

    public override void AddSymbols()
    {
        Settings.AddTo(this);
        AddOptions(Outputs.SelectMany(outputs => outputs.All));
        if (kind.IsShareable)
            AddOptions(Shards.All);
    }

    public override void Run(Invocation call)
    {
        var request = Settings.Read(call.Parsed);
        if (kind.IsShareable && Shards.IsAsked(call))
            Share(call, request);
        else
            Show(call, context => request.Run(context, call.CancellationToken));
    }

    /// <summary>The number of threads that the line asks for, if its request takes one.</summary>
    public string? Threads(Invocation call) => Settings.Texts(call.Parsed).FirstOrDefault(text => text.Key == "threads").Value;

    /// <summary>Gets a result of this command's kind, and prints and writes it as the line asks.</summary>
    public void Show(Invocation call, Func<RequestContext, Result> work)
    {
        using var files = call.Outputs;
        var extras = Plan(call);
        Result result;
        Report report;
        using (var progress = new ProgressBar(call.Terminal))
        {
            result = work(call.Context(extras, progress));
            report = result.Report.WithMessages(OptionNames.In);
            foreach (var outputs in Outputs)
                outputs.Stage(call, result, report);
        }
        var written = files.Commit();
        Print(call, result, report);
        foreach (string warning in report.Warnings)
            call.Terminal.Tell($"warning: {warning}");
        call.Terminal.TellWritten(written);
    }

    private Extras Plan(Invocation call) => Outputs.Aggregate(Extras.None, (extras, outputs) => extras | outputs.Plan(call));

    private void Share(Invocation call, Request request)
    {
        using var files = call.Outputs;
        var extras = Plan(call);
        Notice? notice;
        using (var progress = new ProgressBar(call.Terminal))
            notice = Shards.Run(call, request, call.Context(extras, progress));
        var written = files.Commit();
        notice?.Write(call.Terminal.Output, asJson: call.Get(Report.Json));
        call.Terminal.TellWritten(written);
    }

    private void Print(Invocation call, Result result, Report report)
    {
        // Simulated data go to standard output as the table itself, ready for a pipe, unless --out takes them.
        bool isData = result is NetworkGenerateResult or HouseholdsSimulateResult { Study: not null };
        var terminal = call.Terminal;
        if (call.Get(Report.Json))
        {
            report.WriteJson(terminal.Output);
        }
        else if (isData && !call.Has(Report.Table))
        {
            report.Table.WriteCsv(terminal.Output);
            terminal.Output.Flush();
            terminal.Tell(Invariant($"Simulated with seed {report.Seed}."));
        }
        else
        {
            report.WriteText(terminal.Output, terminal.OutputWidth);
        }
        terminal.Output.Flush();
    }
}
