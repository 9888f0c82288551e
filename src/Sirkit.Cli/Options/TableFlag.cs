using System.CommandLine;
using Sirkit.Reports;
using Sirkit.Requests;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Options;

/// <summary>An option that writes one further table of a result.</summary>
internal sealed class TableFlag(string name, string description, Extras extra, Func<Result, TidyTable> table) : OutputFlags
{
    private readonly Option<string?> _file = OutputPath(name, description, ".csv");

    public override Option[] All => Files;

    protected override Option<string?>[] Files => [_file];

    public static TableFlag Sources() =>
        new("--sources", "With onsets: writes who may have infected each case.", Extras.Sources, result =>
            ((HouseholdsFitResult)result).Sources()
        );

    public static TableFlag Quantiles() =>
        new("--quantiles", "Writes the forecast's quantiles as forecast hubs take them.", Extras.Quantiles, result =>
            result is FitResult fit ? fit.Quantiles() : ((ForecastResult)result).Quantiles()
        );

    public static TableFlag Places() =>
        new("--places", "Writes each place's attack rate and time of arrival.", Extras.Places, result => ((RunResult)result).Places());

    public override void Stage(Invocation call, Result result, Report report) => StageTable(call, _file, () => table(result));

    protected override Extras Needs(Invocation call) => call.Has(_file) ? extra : Extras.None;
}
