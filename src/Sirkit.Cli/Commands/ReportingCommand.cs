using System.CommandLine;
using Sirkit.Cli.Options;
using Sirkit.Cli.Output;
using Sirkit.Cli.Shards;
using Sirkit.Reports;
using Sirkit.Reports.Rendering;

namespace Sirkit.Cli.Commands;

/// <summary>A command that describes its result once, and has it printed and written in whatever forms were asked for.</summary>
internal abstract class ReportingCommand(string name, string description, string example) : SirkitCommand(name, description, example)
{
    private readonly OutputFlags _output = new();
    private readonly ShardFlags _shards = new();

    protected Option[] OutputOptions => _output.All;

    /// <summary>For a command that passes <see cref="Invocation.Sharing"/> on to its work.</summary>
    protected Option[] ShardOptions => _shards.All;

    public sealed override void Run(Invocation call)
    {
        using var outputs = call.Outputs;
        _output.Plan(call);
        bool isWhole = !_shards.IsAsked(call);
        Report? report;
        using (var progress = new ProgressBar(call.Terminal))
        {
            if (isWhole)
                _output.Stage(call, report = Describe(call, progress));
            else
                report = _shards.Run(call, () => Describe(call, progress));
        }
        if (report is null)
            return;
        var written = outputs.Commit();

        if (call.Get(_output.Json))
            JsonWriter.Write(report, call.Terminal.Output);
        else if (PrintsTable(call) && !call.Has(_output.Table))
            PrintTable(report, call);
        else
            TerminalWriter.Write(report, call.Terminal.Output, call.Terminal.OutputWidth);
        call.Terminal.Output.Flush();
        foreach (string warning in report.Warnings)
            call.Terminal.Tell($"warning: {warning}");
        if (written.Count > 0)
            call.Terminal.Tell($"Wrote {Prose.List(written)}.");
    }

    protected abstract Report Describe(Invocation call, IProgress<double> progress);

    /// <summary>Whether anything more than the short text is asked for.</summary>
    protected bool WantsWhole(Invocation call) => OutputOptions.Any(call.Has);

    /// <summary>Whether the result is simulated data, which go to standard output as CSV unless --out takes them.</summary>
    protected virtual bool PrintsTable(Invocation call) => false;

    private static void PrintTable(Report report, Invocation call)
    {
        CsvWriter.Write(report.Tidy, call.Terminal.Output, CancellationToken.None);
        call.Terminal.Output.Flush();
        call.Terminal.Tell(Invariant($"Simulated with seed {report.Seed}."));
    }
}
