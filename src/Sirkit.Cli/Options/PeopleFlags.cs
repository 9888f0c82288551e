using System.CommandLine;
using Sirkit.Reports;
using Sirkit.Requests;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Options;

/// <summary>The files that only runs on a network write.</summary>
internal sealed class PeopleFlags : OutputFlags
{
    private const int UsualCount = 100;

    private readonly Option<string?> _people = OutputPath("--people", "Writes each person's chance of infection on a network.", ".csv");
    private readonly Option<string?> _tree = OutputPath("--tree", "Writes who infected whom on a network.", ".csv");
    private readonly Option<int?> _count = Count("--tree-count", "How many of the runs --tree writes. Default 100.", 10_000_000);

    public override Option[] All => [_people, _tree, _count];

    protected override Option<string?>[] Files => [_people, _tree];

    public override void Stage(Invocation call, Result result, Report report)
    {
        int count = call.Get(_count) ?? UsualCount;
        StageTable(call, _people, () => result is RunResult run ? run.People() : ((NetworkSimulateResult)result).People());
        StageTable(call, _tree, () => result is RunResult run ? run.Tree(count) : ((NetworkSimulateResult)result).Tree(count));
    }

    protected override Extras Needs(Invocation call)
    {
        if (!call.Has(_tree))
            call.Refuse("says how many runs --tree writes, so it needs --tree", _count);
        return (call.Has(_people) ? Extras.People : Extras.None) | (call.Has(_tree) ? Extras.Tree : Extras.None);
    }
}
