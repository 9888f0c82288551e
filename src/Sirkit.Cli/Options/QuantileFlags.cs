using System.CommandLine;
using Sirkit.Reports;
using Sirkit.Requests;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Options;

/// <summary>The file that a forecast hub takes.</summary>
internal sealed class QuantileFlags : OutputFlags
{
    private readonly Option<string?> _quantiles = OutputPath(
        "--quantiles",
        "Writes the forecast's quantiles as forecast hubs take them.",
        ".csv"
    );

    public override Option[] All => Files;

    protected override Option<string?>[] Files => [_quantiles];

    public override void Stage(Invocation call, Result result, Report report) =>
        StageTable(call, _quantiles, result is FitResult fit ? fit.Quantiles : ((ForecastResult)result).Quantiles);

    protected override Extras Needs(Invocation call) => call.Has(_quantiles) ? Extras.Quantiles : Extras.None;
}
