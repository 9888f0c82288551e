using System.CommandLine;
using Sirkit.Cli.Options;
using Sirkit.Compartments;
using Sirkit.Compartments.Simulation;
using Sirkit.Ensembles;
using Sirkit.Reports;
using Sirkit.Reports.Compartments;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Commands;

internal sealed class RunCommand : CourseCommand
{
    private const long UsualRuns = 1000;

    private readonly PathFlags _paths = new("output by output");

    private readonly Option<Engine?> _engine = Choice<Engine>(
        "--engine",
        "ode (default), rk4, or step for difference equations; or the random gillespie, binomial or dtmc."
    );

    private readonly Option<double?> _step = Number(
        "--dt",
        "The step of rk4 (default 0.1), step and binomial (1), or dtmc (a safe one).",
        1e-9,
        1e12
    );
    private readonly Option<double?> _relative = Number("--rtol", "The ode engine's relative tolerance. Default 1e-8.", 1e-13, 0.01);
    private readonly Option<double?> _absolute = Number(
        "--atol",
        "The ode engine's absolute tolerance, in people. By default the infected are followed however few they are.",
        1e-100,
        1
    );

    private readonly Option<long?> _runs = CommonOptions.Runs("The runs of a random engine. Default 1,000.");
    private readonly Option<long?> _seed = CommonOptions.Seed();
    private readonly Option<long?> _threads = CommonOptions.Threads();
    private readonly Option<long?> _mostEvents = Whole(
        "--max-events",
        "The events that one run of gillespie or dtmc may take. Default 1e8.",
        1,
        Ensemble.MostRuns
    );

    public RunCommand()
        : base(
            "run",
            "Runs a compartmental model, deterministically or at random.",
            "sirkit run examples/models/lockdown.epi --until 2025-09-01 --scenario all --plot scenarios.svg"
        )
    {
        AddOptions([
            Until,
            _engine,
            Every,
            _step,
            _relative,
            _absolute,
            _runs,
            _seed,
            _threads,
            _mostEvents,
            Level,
            .. _paths.All,
            .. Model.All,
            .. OutputOptions,
            .. ShardOptions,
        ]);
    }

    protected override Report Describe(Invocation call, IProgress<double> progress)
    {
        var engine = call.Get(_engine) ?? Engine.Ode;
        if (engine is Engine.Ode or Engine.Gillespie)
            call.Refuse($"is for the engines rk4, step, binomial and dtmc; {Prose.Hyphenated(engine)} chooses its own steps", _step);
        if (engine != Engine.Ode)
            call.Refuse("is for the ode engine", _relative, _absolute);
        if (engine is not (Engine.Gillespie or Engine.Dtmc))
            call.Refuse("is for the engines gillespie and dtmc", _mostEvents);
        return CompartmentModel.IsRandom(engine) ? Simulate(call, engine, progress) : Solve(call, engine, progress);
    }

    protected override double? DifferenceStep(Invocation call) =>
        call.Get(_engine) is Engine.Step or Engine.Binomial ? call.Get(_step) ?? 1 : null;

    private static double Needed(double? until) => until ?? throw new InputException("Say how long to run, as in --until 365.");

    private Report Solve(Invocation call, Engine engine, IProgress<double> progress)
    {
        call.Refuse("is for the random engines: add --engine gillespie, binomial or dtmc", [_runs, _seed, Level, .. _paths.All]);
        var options = new RunOptions
        {
            Engine = engine,
            Every = call.Get(Every),
            Step = call.Get(_step),
            AbsoluteTolerance = call.Get(_absolute),
        };
        options = options with { RelativeTolerance = call.Get(_relative) ?? options.RelativeTolerance };
        return Describe(
            call,
            progress,
            numbersEach: 1,
            (model, until, _, part, sharing) =>
            {
                double end = Needed(until);
                return new TrajectoryView(
                    sharing.Once(
                        "course",
                        () => model.Run(end, options, part, call.CancellationToken),
                        (archive, run) => Trajectory.Transfer(archive, run, model.Values, engine)
                    )
                );
            },
            threads: (int?)call.Get(_threads)
        );
    }

    private Report Simulate(Invocation call, Engine engine, IProgress<double> progress)
    {
        if (Model.Scenario(call) == "all" || Model.Sweep(call).Axes.Count > 0)
            call.Refuse("writes the runs of one setting, so it cannot go with --sweep or --scenario all", _paths.All);
        _paths.Plan(call);
        long runs = call.Get(_runs) ?? UsualRuns;
        long seed = call.Seed(_seed);
        var options = new SimulationOptions
        {
            Every = call.Get(Every),
            Step = call.Get(_step),
            Threads = (int?)call.Get(_threads),
            MostEvents = call.Get(_mostEvents) ?? SimulationOptions.UsualMostEvents,
        };

        // Settings that are compared share the shortest step that any of them needs, lest the step pass for a difference between them.
        double? shared = null;
        void Survey(CompartmentModel model, double? until) =>
            shared = Math.Min(shared ?? double.MaxValue, DiscreteStep.For(model.Values, Needed(until), options, call.CancellationToken));
        RunView Follow(CompartmentModel model, double? until, bool isBrief, IProgress<double>? part, Sharing sharing)
        {
            var result = model.Simulate(
                engine,
                Needed(until),
                runs,
                seed,
                options with
                {
                    Step = options.Step ?? shared,
                    Sharing = sharing,
                },
                part,
                call.CancellationToken
            );
            _paths.Write(call, runs, count => SimulationView.Paths(result, count, call.CancellationToken));
            return new SimulationView(result, call.Get(Level) ?? CommonOptions.UsualLevel, isBrief, call.CancellationToken);
        }
        return Describe(call, progress, numbersEach: 5, Follow, engine == Engine.Dtmc && options.Step is null ? Survey : null);
    }
}
