using System.CommandLine;
using Sirkit.Reports.Description;
using Sirkit.Reports.Rendering;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Options;

/// <summary>The options that write a simulation's single runs.</summary>
internal sealed class PathFlags(string how)
{
    private const long UsualCount = 1000;

    private readonly Option<long?> _count = Whole("--path-count", "How many of the runs --paths writes. Default 1,000.", 1, 10_000_000);

    public Option<string?> File { get; } = OutputPath("--paths", $"Writes single runs, {how}.", ".csv");

    public Option[] All => [File, _count];

    /// <summary>Checks the file before any work is done.</summary>
    public void Plan(Invocation call)
    {
        if (call.Get(File) is { } path)
            call.Outputs.Plan(path);
        else
            call.Refuse("says how many runs --paths writes, so it needs --paths", _count);
    }

    public void Write(Invocation call, long runs, Func<long, TidyTable> firstRuns)
    {
        if (call.Get(File) is { } path)
        {
            call.Outputs.StageText(path, text =>
                CsvWriter.Write(firstRuns(Math.Min(runs, call.Get(_count) ?? UsualCount)), text, call.CancellationToken)
            );
        }
    }
}
