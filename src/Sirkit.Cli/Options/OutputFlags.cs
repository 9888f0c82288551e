using System.CommandLine;
using Sirkit.Reports;
using Sirkit.Requests;

namespace Sirkit.Cli.Options;

/// <summary>Options that have something of a result written to a file.</summary>
internal abstract class OutputFlags
{
    public abstract Option[] All { get; }

    /// <summary>The options among them that name files.</summary>
    protected abstract Option<string?>[] Files { get; }

    /// <summary>Checks the files before any work is done, and says what they need of the result.</summary>
    public Extras Plan(Invocation call)
    {
        var needs = Needs(call);
        foreach (string path in Files.Select(call.Get).OfType<string>())
            call.Outputs.Plan(path);
        return needs;
    }

    /// <summary>Writes the files, under temporary names.</summary>
    public abstract void Stage(Invocation call, Result result, Report report);

    protected static void StageTable(Invocation call, Option<string?> option, Func<TidyTable> table)
    {
        if (call.Get(option) is { } path)
            call.Outputs.StageText(path, text => table().WriteCsv(text, call.CancellationToken));
    }

    protected abstract Extras Needs(Invocation call);
}
