using Sirkit.Compartments;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Language;
using Sirkit.Compartments.Simulation;
using Sirkit.Ensembles;
using Sirkit.Reports;
using Sirkit.Reports.Compartments;
using Sirkit.Results;

namespace Sirkit.Requests;

/// <summary>Runs a compartmental model, deterministically or at random.</summary>
public sealed record RunRequest : CourseRequest
{
    private const long UsualRuns = 1000;

    /// <summary>ode (default), rk4, or step for difference equations; or the random gillespie, binomial or dtmc.</summary>
    [Engines("ode (default), rk4, or step for difference equations; or the random gillespie, binomial or dtmc.")]
    public Engine? Engine { get; init; }

    /// <summary>The step of rk4 (default 0.1), step and binomial (1), or dtmc (a safe one).</summary>
    [Setting("The step of rk4 (default 0.1), step and binomial (1), or dtmc (a safe one).", Least = 1e-9, Most = 1e12)]
    public double? Dt { get; init; }

    /// <summary>The ode engine's relative tolerance. Default 1e-8.</summary>
    [Setting("The ode engine's relative tolerance. Default 1e-8.", Least = 1e-13, Most = 0.01)]
    public double? Rtol { get; init; }

    /// <summary>The ode engine's absolute tolerance, in people. By default the infected are followed however few they are.</summary>
    [Setting(
        "The ode engine's absolute tolerance, in people. By default the infected are followed however few they are.",
        Least = 1e-100,
        Most = 1
    )]
    public double? Atol { get; init; }

    /// <summary>The runs of a random engine, or of a model with walks or noise. Default 1,000.</summary>
    [RunsSetting("The runs of a random engine, or of a model with walks or noise. Default 1,000.")]
    public long? Runs { get; init; }

    /// <summary>Fixes the random numbers. Without it, one is drawn and shown.</summary>
    [SeedSetting]
    public long? Seed { get; init; }

    /// <summary>The most threads to use. It never changes a result.</summary>
    [ThreadsSetting]
    public int? Threads { get; init; }

    /// <summary>The events that one run of gillespie or dtmc may take. Default 1e8.</summary>
    [Setting("The events that one run of gillespie or dtmc may take. Default 1e8.", Least = 1, Most = Ensemble.MostRuns)]
    public long? MaxEvents { get; init; }

    /// <inheritdoc cref="Request.Run"/>
    public new RunResult Run(RequestContext? context = null, CancellationToken cancellationToken = default) =>
        (RunResult)base.Run(context, cancellationToken);

    internal override Result Execute(Job job)
    {
        var engine = ModelEngine.Of(Engine ?? default);
        RefuseSettingsOfOthers(engine);
        bool GivesManyRuns(CheckedModel model) => RandomEngine.For(engine.Kind, model) is not null;
        int NumbersKept(CheckedModel model, double outputs) => GivesManyRuns(model) ? Simulator.NumbersKept(model, outputs) : Runner.NumbersKept(model, outputs);
        var (chosen, until) = Prepare(job, engine.DifferenceStep(Dt), NumbersKept);
        bool isRandom = GivesManyRuns(chosen.Model.Checked);
        RefuseSettingsOfRuns(job, isRandom);
        if (until is not { } end)
            throw new InputException("Say how long to run, as in `until: 365`.");
        return isRandom ? Simulate(job, engine, chosen, end) : Solve(job, engine, chosen, end);
    }

    private static string EnginesThat(Func<ModelEngine, bool> can, string conjunction = "and") =>
        Prose.List(ModelEngine.All.Where(can).Select(engine => engine.Name), conjunction);

    private void RefuseSettingsOfOthers(ModelEngine engine)
    {
        if (!engine.TakesStep)
            Refuse($"is for the engines {EnginesThat(each => each.TakesStep)}; {engine.Name} chooses its own steps", nameof(Dt));
        if (!engine.TakesTolerances)
            Refuse($"is for the {EnginesThat(each => each.TakesTolerances, "or")} engine", nameof(Rtol), nameof(Atol));
        if (!engine.CountsEvents)
            Refuse($"is for the engines {EnginesThat(each => each.CountsEvents)}", nameof(MaxEvents));
    }

    private void RefuseSettingsOfRuns(Job job, bool isRandom)
    {
        if (isRandom)
        {
            Refuse("is for a single course; the runs of a model with walks have fixed tolerances", nameof(Rtol), nameof(Atol));
        }
        else
        {
            const string needsRandom = "is for the random engines: add `engine: gillespie`, binomial or dtmc";
            Refuse(needsRandom, nameof(Runs), nameof(Seed), nameof(Level));
            job.RefuseExtra(Extras.Paths, $"`paths` {needsRandom}.");
        }
        if (Scenario == "all" || Sweep.Count > 0)
            job.RefuseExtra(Extras.Paths, "`paths` writes the runs of one setting, so it cannot go with `sweep` or `scenario: all`.");
    }

    private RunResult Solve(Job job, ModelEngine engine, ChosenModel chosen, double until)
    {
        var options = new RunOptions
        {
            Engine = engine.Kind,
            Every = Every,
            Step = Dt,
            AbsoluteTolerance = Atol,
        };
        options = options with { RelativeTolerance = Rtol ?? options.RelativeTolerance };
        (Trajectory, RunView) Follow(CompartmentModel model, bool isBrief, IProgress<double>? progress, Sharing sharing)
        {
            var trajectory = sharing.Once(
                "course",
                () => model.Run(until, options, progress, job.CancellationToken),
                (archive, run) => Trajectory.Transfer(archive, run, model.Values, options, job.CancellationToken)
            );
            return (trajectory, new TrajectoryView(trajectory));
        }
        var courses = new CourseRunner<Trajectory>(job, chosen, Follow) { Threads = Threads }.Run();
        return new(courses.Report, courses.Scenarios) { Trajectory = courses.Main, Sweep = courses.Sweep };
    }

    private RunResult Simulate(Job job, ModelEngine engine, ChosenModel chosen, double until)
    {
        long seed = job.Seed(Seed);
        var options = new SimulationOptions
        {
            Every = Every,
            Step = Dt,
            Threads = Threads,
            MostEvents = MaxEvents ?? SimulationOptions.UsualMostEvents,
        };

        // Settings that are compared share the shortest step that any of them needs, lest the step pass for a difference between them.
        if (engine.ChoosesStep && Dt is null && (chosen.IsSwept || chosen.TakesAllScenarios))
        {
            var steps = chosen.OfEach(model => engine.CommonStep([model.Values], until, options, job.CancellationToken));
            options = options with { Step = steps.Min() };
        }
        (ModelSimulation, RunView) Follow(CompartmentModel model, bool isBrief, IProgress<double>? progress, Sharing sharing)
        {
            var simulation = model.Simulate(
                engine.Kind,
                until,
                Runs ?? UsualRuns,
                seed,
                options with
                {
                    Sharing = sharing,
                },
                progress,
                job.CancellationToken
            );
            var further = isBrief ? null : new FurtherRuns(simulation, job.CancellationToken);
            double level = Level ?? Usual.Level;
            if (simulation.Amounts is null)
                return (simulation, new SimulationView(simulation, level, further));
            return (simulation, new AmountsView(simulation, level, further));
        }
        var courses = new CourseRunner<ModelSimulation>(job, chosen, Follow)
        {
            AvertedError = (baseline, scenario) => PairedRuns.CasesError(baseline, scenario, job.CancellationToken),
        }.Run();
        return new(courses.Report, courses.Scenarios)
        {
            Simulation = courses.Main,
            SingleRuns = courses.View is DistributionView view ? view.Paths : null,
            Sweep = courses.Sweep,
        };
    }
}

/// <summary>A model's course. A sweep's measures are cases, and from a random engine final_size, both on average.</summary>
public sealed class RunResult : Result
{
    internal RunResult(Report report, IReadOnlyDictionary<string, ScenarioEffect> scenarios)
        : base(report) => Scenarios = scenarios;

    /// <summary>From a deterministic engine, unless the model has walks or noise. With all scenarios it is the baseline's.</summary>
    public Trajectory? Trajectory { get; internal init; }

    /// <summary>From a random engine, or a model with walks or noise. With all scenarios it is the baseline's.</summary>
    public ModelSimulation? Simulation { get; internal init; }

    /// <summary>With all scenarios, the effect of each, the baseline included; otherwise none.</summary>
    public IReadOnlyDictionary<string, ScenarioEffect> Scenarios { get; }

    /// <summary>The first runs, output by output. They are run again as the rows are read.</summary>
    /// <exception cref="InputException">The engine is not random, or the result is a sweep.</exception>
    public TidyTable Paths(long count) =>
        SingleRuns?.Invoke(count) ?? throw new InputException("Only the simulation of one setting has single runs.");

    internal Func<long, TidyTable>? SingleRuns { private get; init; }
}
