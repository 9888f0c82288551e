using System.CommandLine;
using Sirkit.Reports;
using Sirkit.Requests;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Options;

/// <summary>The file that only a fit of onsets writes.</summary>
internal sealed class SourceFlags : OutputFlags
{
    private readonly Option<string?> _sources = OutputPath("--sources", "With onsets: writes who may have infected each case.", ".csv");

    public override Option[] All => Files;

    protected override Option<string?>[] Files => [_sources];

    public override void Stage(Invocation call, Result result, Report report) =>
        StageTable(call, _sources, ((HouseholdsFitResult)result).Sources);

    protected override Extras Needs(Invocation call) => call.Has(_sources) ? Extras.Sources : Extras.None;
}
