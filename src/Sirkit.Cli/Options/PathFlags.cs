using System.CommandLine;
using Sirkit.Reports;
using Sirkit.Requests;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Options;

/// <summary>The options that write a simulation's single runs.</summary>
internal sealed class PathFlags(string how) : OutputFlags
{
    private const int UsualCount = 1000;

    private readonly Option<string?> _file = OutputPath("--paths", $"Writes single runs, {how}.", ".csv");
    private readonly Option<int?> _count = Count("--path-count", "How many of the runs --paths writes. Default 1,000.", 10_000_000);

    public override Option[] All => [_file, _count];

    protected override Option<string?>[] Files => [_file];

    public override void Stage(Invocation call, Result result, Report report)
    {
        int count = call.Get(_count) ?? UsualCount;
        StageTable(call, _file, () => result is RunResult run ? run.Paths(count) : ((ChainSimulateResult)result).Paths(count));
    }

    protected override Extras Needs(Invocation call)
    {
        if (call.Has(_file))
            return Extras.Paths;
        call.Refuse("says how many runs --paths writes, so it needs --paths", _count);
        return Extras.None;
    }
}
