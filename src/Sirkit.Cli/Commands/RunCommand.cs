using System.CommandLine;
using Sirkit.Cli.Options;
using Sirkit.Compartments;
using Sirkit.Compartments.Language;
using Sirkit.Reports;
using Sirkit.Reports.Compartments;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Commands;

internal sealed class RunCommand : ReportingCommand
{
    private const double MostNumbersInAll = 1e8;

    private readonly ModelFlags _model = new("Runs one of the model's scenarios, or with 'all', every one beside the baseline.");
    private readonly Option<string?> _until = Text("--until", "T", "The time, or the date, to run to.");
    private readonly Option<Engine?> _engine = Choice<Engine>("--engine", "ode (default), rk4, or step for difference equations.");

    private readonly Option<double?> _every = Number("--every", "The time between outputs. Default 1.", 1e-9, 1e12),
        _step = Number("--dt", "The step of rk4 (default 0.1) or step (default 1).", 1e-9, 1e12),
        _relative = Number("--rtol", "The ode engine's relative tolerance. Default 1e-8.", 1e-13, 0.01),
        _absolute = Number(
            "--atol",
            "The ode engine's absolute tolerance, in people. By default the infected are followed however few they are.",
            1e-100,
            1
        );

    public RunCommand()
        : base(
            "run",
            "Runs a compartmental model.",
            "sirkit run examples/models/lockdown.epi --until 2025-09-01 --scenario all --plot scenarios.svg"
        )
    {
        Arguments.Add(_model.Model);
        AddOptions([_until, _engine, _every, _step, _relative, _absolute, .. _model.All, .. OutputOptions]);
    }

    protected override Report Describe(Invocation call, IProgress<double> progress)
    {
        var options = new RunOptions
        {
            Engine = call.Get(_engine) ?? Engine.Ode,
            Every = call.Get(_every),
            Step = call.Get(_step),
        };
        options = options with
        {
            RelativeTolerance = call.Get(_relative) ?? options.RelativeTolerance,
            AbsoluteTolerance = call.Get(_absolute),
        };
        if (options.Engine == Engine.Ode)
            call.Refuse("is for the engines rk4 and step; ode chooses its own steps", _step);
        else
            call.Refuse("is for the ode engine", _relative, _absolute);

        List<string> warnings = [];
        var model = _model.Read(call, warnings);
        double until = ModelFlags.Value(
            "--until",
            call.Get(_until) ?? throw new InputException("Say how long to run, as in --until 365."),
            model
        );
        if (until <= 0)
            throw new InputException("--until must be after the start, t = 0.");
        var (sweep, scenario) = (_model.Sweep(call), _model.Scenario(call));
        string[] scenarios = scenario == "all" ? [ModelChecker.Baseline, .. model.Checked.Scenarios.Select(each => each.Name)] : [];
        if (
            until
                / (options.Every ?? 1)
                * (model.Checked.Compartments.Count + model.Checked.Flows.Count)
                * Math.Max(scenarios.Length, sweep.Points.Count)
            > MostNumbersInAll
        )
        {
            throw new InputException(
                $"The output would hold more than {Prose.Count((long)MostNumbersInAll)} numbers. Raise --every, or ask for less."
            );
        }

        Trajectory Run(CompartmentModel each, IProgress<double>? part) => each.Run(until, options, part, call.CancellationToken);

        if (scenario != "all")
        {
            var runs = _model.AtEachPoint(call, model, progress, Run);
            return sweep.Axes.Count == 0 ? RunReport.Describe(runs[0], scenario, warnings) : RunReport.Describe(sweep, runs, warnings);
        }
        if (scenarios.Length == 1 || sweep.Axes.Count > 0)
        {
            throw new InputException(
                scenarios.Length == 1
                    ? "The model has no scenario. Add one, as in 'scenario mild: beta = 0.2'."
                    : "--sweep goes with one scenario at a time, not with all."
            );
        }

        return RunReport.Describe(
            [.. scenarios.Select((name, index) => (name, Run(model.WithScenario(name), progress.Part(index, scenarios.Length))))],
            warnings
        );
    }
}
