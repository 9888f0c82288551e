using System.CommandLine;
using Sirkit.Reports;
using Sirkit.Requests;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Options;

/// <summary>The file that only a model of places writes.</summary>
internal sealed class PlaceFlags : OutputFlags
{
    private readonly Option<string?> _places = OutputPath("--places", "Writes each place's attack rate and time of arrival.", ".csv");

    public override Option[] All => Files;

    protected override Option<string?>[] Files => [_places];

    public override void Stage(Invocation call, Result result, Report report) => StageTable(call, _places, ((RunResult)result).Places);

    protected override Extras Needs(Invocation call) => call.Has(_places) ? Extras.Places : Extras.None;
}
