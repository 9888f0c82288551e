using System.CommandLine;
using Sirkit.Cli.Options;
using Sirkit.Compartments;
using Sirkit.Compartments.Calibration;
using Sirkit.Compartments.Language;
using Sirkit.Data.Series;
using Sirkit.Reports;
using Sirkit.Reports.Calibration;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Commands;

internal sealed class FitCommand : ReportingCommand
{
    private readonly ModelFlags _model = new("Forecasts under one of the model's scenarios too, or with 'all', under every one.");
    private readonly Argument<string> _data = CommonOptions.Data();
    private readonly SeriesFlags _series = new();
    private readonly FitFileFlags _files = new();
    private readonly Option<bool> _strict = Flag("--strict", "Ends with exit code 3, and writes nothing, if the fit does not converge.");

    private readonly Option<string?> _until = Text("--until", "T", "Forecasts to this time or date.");
    private readonly Option<string?> _fitUntil = Text(
        "--fit-until",
        "T",
        "Holds the rows after this time or date out, and scores the forecast on them."
    );

    private readonly Option<FitMethod?> _method = Choice<FitMethod>(
        "--method",
        "ml (default) for maximum likelihood or least squares, or mcmc."
    );

    private readonly Option<Engine?> _engine = Parsed<Engine?>(
        "--engine",
        "NAME",
        "ode (default), or step for difference equations.",
        text => Choose(text, [Engine.Ode, Engine.Step], engine => Prose.Hyphenated(engine))
    );

    private readonly Option<double?> _step = Number("--dt", "The step of the step engine. Default 1.", 1e-9, 1e12);
    private readonly Option<double?> _level = CommonOptions.Level();

    private readonly Option<long?> _starts = Whole(
        "--starts",
        "The searches to make. Default 6 for each estimate, from 18 to 60, and more if few of them agree.",
        1,
        100_000
    );
    private readonly Option<long?> _chains = Whole("--mcmc-chains", "The chains of mcmc. Default 4.", 2, 64);
    private readonly Option<long?> _draws = Whole(
        "--draws",
        "The steps of each chain after its warm-up. Default 2,500 for each estimate, from 6,000 to 60,000.",
        200,
        1_000_000_000
    );
    private readonly Option<long?> _seed = CommonOptions.Seed();
    private readonly Option<long?> _threads = CommonOptions.Threads();

    public FitCommand()
        : base(
            "fit",
            "Fits a compartmental model to a time series, says what the data leave open, and forecasts.",
            "sirkit fit examples/eyam/plague.epi examples/eyam/parish.csv --report eyam.html"
        )
    {
        Arguments.Add(_model.Model);
        Arguments.Add(_data);
        AddOptions([
            _until,
            _fitUntil,
            .. _files.All,
            _strict,
            _method,
            _engine,
            _step,
            _starts,
            _chains,
            _draws,
            _seed,
            _threads,
            _level,
            .. _model.WithoutSweep,
            .. _series.All,
            .. OutputOptions,
            .. ShardOptions,
        ]);
    }

    protected override Report Describe(Invocation call, IProgress<double> progress)
    {
        if (call.Get(_engine) != Engine.Step)
            call.Refuse("is for --engine step; ode chooses its own steps", _step);
        if (call.Get(_method) != FitMethod.Mcmc)
            call.Refuse("is for --method mcmc", _chains, _draws, _files.Draws);
        List<string> warnings = [];
        var model = _model.Read(call, warnings);
        _files.Plan(call);
        if (call.Has(_files.Model))
            FittedText.CheckSettings(model.Values);
        var series = SeriesReader.Read(call.Read(call.Get(_data)), model, _series.Read(call), call.CancellationToken);
        double? Time(Option<string?> option) =>
            call.Get(option) is { } text ? ModelFlags.Value(option.Name, text, Alignment.StartOf(model.Checked, series)) : null;
        var options = new FitOptions
        {
            Engine = call.Get(_engine) ?? Engine.Ode,
            Step = call.Get(_step),
            Method = call.Get(_method) ?? FitMethod.Ml,
            Level = call.Get(_level) ?? CommonOptions.UsualLevel,
            FitUntil = Time(_fitUntil),
            Starts = (int?)call.Get(_starts),
            Chains = (int?)call.Get(_chains) ?? new FitOptions().Chains,
            Draws = call.Get(_draws),
            Threads = (int?)call.Get(_threads),
            Sharing = call.Sharing,
        };
        var problem = new FitProblem(model.Values, series, options, call.CancellationToken);
        double until = Time(_until) ?? problem.Alignment.Data.Max(datum => datum.Reading.Time);
        Forecaster.TimesTo(problem, until, parts: 1);
        string[] scenarios = Scenarios(call, model, until > problem.End);

        // The short table can do without the bands.
        bool hasBands = until > problem.End || WantsWhole(call);
        var fit = new Calibrator(problem, call.Seed(_seed), progress.Between(0, hasBands ? 0.65 : 1)).Fit();
        if (call.Get(_strict) && !fit.Converged)
            throw new ComputationException(FitCautions.NotConverged(fit).First());
        ModelForecast[] forecasts = hasBands
            ?
            [
                .. scenarios.Select(
                    (name, index) => fit.Forecast(until, name, index == 0 ? progress.Between(0.65, 0.85) : null, call.CancellationToken)
                ),
            ]
            : [];
        var view = new CalibrationView(fit, forecasts, call.CancellationToken);
        _files.Stage(call, view, call.Get(_model.Model)!);
        return CalibrationReport.Describe(view, warnings, progress.Between(0.85, 1));
    }

    private string[] Scenarios(Invocation call, CompartmentModel model, bool looksAhead)
    {
        if (_model.Scenario(call) is not { } chosen)
            return [ModelChecker.Baseline];
        if (!looksAhead)
        {
            throw new InputException(
                "--scenario is for the forecast, so it needs an --until after the data. To change the model that is fitted, use --set."
            );
        }

        string[] names = chosen == "all" ? ModelFlags.AllScenarios(model) : [.. new[] { ModelChecker.Baseline, chosen }.Distinct()];
        Array.ForEach(names, name => model.WithScenario(name));
        return names;
    }
}
