using System.CommandLine;
using Sirkit.Cli.Options;
using Sirkit.Compartments;
using Sirkit.Compartments.Analysis;
using Sirkit.Compartments.Calibration;
using Sirkit.Reports;
using Sirkit.Reports.Compartments;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Commands;

internal sealed class AnalyzeCommand : ReportingCommand
{
    private readonly ModelFlags _model = new("Analyses one of the model's scenarios.");

    private readonly Option<double?> _before = Number(
        "--susceptible-before",
        "With --susceptible-after, gives R0 from an observed final size. No model is needed.",
        0,
        1e15
    );
    private readonly Option<double?> _after = Number("--susceptible-after", "Those still susceptible when the epidemic was over.", 0, 1e15);
    private readonly Option<double?> _population = Number(
        "--population",
        "Everyone in that epidemic. Default: the model's population, or else those susceptible before.",
        0,
        1e15
    );

    public AnalyzeCommand()
        : base(
            "analyze",
            "Derives R0, the growth rate, the final size and the equilibria from a model's flows.",
            "sirkit analyze seir --set beta=0.0005 --report seir.html"
        )
    {
        _model.Model.Arity = ArgumentArity.ZeroOrOne;
        Aliases.Add("analyse");
        Arguments.Add(_model.Model);
        AddOptions([.. _model.All, _before, _after, _population, .. OutputOptions, .. ShardOptions]);
    }

    protected override Report Describe(Invocation call, IProgress<double> progress)
    {
        if (call.Get(_model.Model) is null)
        {
            call.Refuse("needs a model", [.. _model.All, .. ShardOptions]);
            return AnalysisReport.Describe(
                ObservedR0(call, null) ?? throw new InputException($"MODEL is missing. {_model.Model.Description}")
            );
        }
        if (_model.Scenario(call) == "all")
            throw new InputException("analyze takes one scenario at a time. To compare them all, use sirkit run.");

        List<string> warnings = [];
        var model = _model.Read(call, warnings);
        warnings.AddRange(FittedText.OtherEngine(model.Checked.Source, step: null));
        var sweep = _model.Sweep(call);
        if (sweep.Axes.Count > 0)
        {
            call.Refuse("describes one epidemic, so it cannot go with --sweep", _before, _after, _population);
            var points = _model.AtEachPoint(call, model, progress, call.Sharing, (each, _, part, sharing) =>
                sharing.Once<AnalysisPoint>("analysis", () => new(each.Analyze(part, call.CancellationToken)), AnalysisPoint.Transfer)
            );
            return _model.Labelled(call, AnalysisSweepReport.Describe(model.Checked, sweep, points, warnings));
        }
        call.Sharing.RequireWhole("Add --sweep");
        double? observed = ObservedR0(call, model);
        var results = _model.AtEachPoint(call, model, progress, call.Sharing, (each, _, part, _) =>
            each.Analyze(part, call.CancellationToken)
        );
        return _model.Labelled(call, AnalysisReport.Describe(results[0], observed, warnings, call.CancellationToken));
    }

    private double? ObservedR0(Invocation call, CompartmentModel? model)
    {
        if (call.Get(_before) is { } before && call.Get(_after) is { } after)
            return Reproduction.FromFinalSize(before, after, call.Get(_population) ?? model?.Values.Initial().Sum() ?? before);
        call.Refuse("needs both --susceptible-before and --susceptible-after", _before, _after, _population);
        return null;
    }
}
