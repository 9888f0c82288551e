using Sirkit.Compartments;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Language;
using Sirkit.Compartments.Places;
using Sirkit.Compartments.Simulation;
using Sirkit.Data.Maps;
using Sirkit.Ensembles;
using Sirkit.Reports.Compartments;
using Sirkit.Reports.Networks;
using Sirkit.Reports.Places;
using Sirkit.Results;

namespace Sirkit.Requests;

/// <summary>Runs a compartmental model, deterministically or at random, well mixed or on a contact network.</summary>
public sealed partial record RunRequest : CourseRequest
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

    /// <summary>The runs of a random engine, or of a model with walks or noise. Default 1,000, or fewer on a large network.</summary>
    [RunsSetting("The runs of a random engine, or of a model with walks or noise. Default 1,000, or fewer on a large network.")]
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

    /// <summary>Draws the model's places on a map: a GeoJSON file, or a table of their coordinates.</summary>
    [Setting("Draws the model's places on a map: a GeoJSON file, or a table of their coordinates.", Placeholder = "FILE")]
    public string? Map { get; init; }

    /// <inheritdoc cref="Request.Run"/>
    public new RunResult Run(RequestContext? context = null, CancellationToken cancellationToken = default) =>
        (RunResult)base.Run(context, cancellationToken);

    internal override Result Execute(Job job)
    {
        RefuseSettingsOfNetworks(job);
        var engine = ModelEngine.Of(IsOnNetwork ? Compartments.Engine.Gillespie : Engine ?? default);
        RefuseSettingsOfOthers(engine);
        bool GivesManyRuns(CheckedModel model) => RandomEngine.For(engine.Kind, model) is not null;
        int NumbersKept(CheckedModel model, double outputs) =>
            GivesManyRuns(model) ? Simulator.NumbersKept(model, outputs) : Runner.NumbersKept(model, outputs);
        var (chosen, until) = Prepare(job, engine.DifferenceStep(Dt), NumbersKept);
        bool isRandom = GivesManyRuns(chosen.Model.Checked);
        RefuseSettingsOfRuns(job, isRandom);
        if (until is not { } end)
            throw new InputException("Say how long to run, as in `until: 365`.");
        var geography = GeographyOf(job, chosen);
        return isRandom ? Simulate(job, engine, chosen, end, geography) : Solve(job, engine, chosen, end, geography);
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
        {
            job.RefuseExtra(Extras.Paths, "`paths` writes the runs of one setting, so it cannot go with `sweep` or `scenario: all`.");
            job.RefuseExtra(
                Extras.People | Extras.Tree | Extras.Places,
                "`people`, `tree` and `places` are of one setting, so they cannot go with `sweep` or `scenario: all`."
            );
        }
    }

    // Null for a model without places, and for a sweep.
    private Geography? GeographyOf(Job job, ChosenModel chosen)
    {
        if (chosen.IsSwept)
        {
            Refuse("draws one setting, so it cannot go with `sweep`", nameof(Map));
            return null;
        }
        var model = chosen.Model.Checked;
        var geography = Map is null ? Geography.Of(model) : MapReader.Read(job.Read(Map), model, chosen.Warnings, job.CancellationToken);
        if (geography is null)
            job.RefuseExtra(Extras.Places, RunResult.NeedsPlaces);
        return geography;
    }

    private RunResult Solve(Job job, ModelEngine engine, ChosenModel chosen, double until, Geography? geography)
    {
        var options = new RunOptions
        {
            Engine = engine.Kind,
            Every = Every,
            Step = Dt,
            AbsoluteTolerance = Atol,
            Geography = geography,
        };
        options = options with { RelativeTolerance = Rtol ?? options.RelativeTolerance };
        (Trajectory, RunView) Follow(CompartmentModel model, bool isBrief, IProgress<double>? progress, Sharing sharing)
        {
            var trajectory = sharing.Once(
                "course",
                () => model.Run(until, options, progress, job.CancellationToken),
                (archive, run) => Trajectory.Transfer(archive, run, model.Values, options, job.CancellationToken)
            );
            var places = geography is null
                ? null
                : new PlacesView(trajectory.SpreadOver(geography), model.Checked, until, isOfMeans: false);
            return (trajectory, new TrajectoryView(trajectory) { Places = places });
        }
        var courses = new CourseRunner<Trajectory>(job, chosen, Follow) { Threads = Threads }.Run();
        return new(courses.Report, courses.Scenarios)
        {
            Trajectory = courses.Main,
            Sweep = courses.Sweep,
            View = courses.View,
        };
    }

    private RunResult Simulate(Job job, ModelEngine engine, ChosenModel chosen, double until, Geography? geography)
    {
        long seed = job.Seed(Seed);
        var options = new SimulationOptions
        {
            Every = Every,
            Step = Dt,
            Threads = Threads,
            MostEvents = MaxEvents ?? SimulationOptions.UsualMostEvents,
            First = [.. First.Select(name => name.Trim())],
            KeepsRisks = !chosen.IsSwept,
        };
        var network = IsOnNetwork ? new ModelNetwork(job, Network, NodesFile, chosen, seed) : null;
        long runs = Runs ?? Math.Min(UsualRuns, network?.UsualRuns ?? UsualRuns);
        if (network is { IsSmallAndDrawn: true } && runs > 1)
            chosen.Warnings.Add("All the runs share one random network, and small ones differ much. Another `seed` draws another.");

        // Settings that are compared share the shortest step that any of them needs, lest the step pass for a difference between them.
        if (engine.ChoosesStep && Dt is null && (chosen.IsSwept || chosen.TakesAllScenarios))
        {
            var steps = chosen.OfEach(model => engine.CommonStep([model.Values], until, options, job.CancellationToken));
            options = options with { Step = steps.Min() };
        }
        (ModelSimulation, RunView) Follow(CompartmentModel model, bool isBrief, IProgress<double>? progress, Sharing sharing)
        {
            var placed = network?.For(model);
            var own = options with { Sharing = sharing, Network = placed?.Network, Roster = placed?.Roster };
            var simulation = model.Simulate(engine.Kind, until, runs, seed, own, progress, job.CancellationToken);
            var view = ViewOf(job, simulation, isBrief);
            if (geography is not null && simulation.Simulator.FollowsGroups)
            {
                view.Places = new PlacesView(
                    PlaceSpread.OfMeans(geography, simulation.Times, view.Mean),
                    model.Checked,
                    until,
                    isOfMeans: true
                );
            }
            else if (geography is not null && !chosen.Warnings.Contains(RunResult.TooManyPlaces))
            {
                chosen.Warnings.Add(RunResult.TooManyPlaces);
            }

            return (simulation, view);
        }
        var courses = new CourseRunner<ModelSimulation>(job, chosen, Follow)
        {
            AvertedError = (baseline, scenario) => PairedRuns.CasesError(baseline, scenario, job.CancellationToken),
        }.Run();
        return new(courses.Report, courses.Scenarios)
        {
            Simulation = courses.Main,
            View = courses.View,
            Sweep = courses.Sweep,
        };
    }

    private DistributionView ViewOf(Job job, ModelSimulation simulation, bool isBrief)
    {
        var further = isBrief ? null : new FurtherRuns(simulation, job.CancellationToken);
        double level = Level ?? Usual.Level;
        if (simulation.Amounts is not null)
            return new AmountsView(simulation, level, further);
        if (simulation.OnNetwork is not { } plan)
            return new SimulationView(simulation, level, further);
        var outcome = isBrief ? null : new ModelOnNetwork(simulation, Threads, job.CancellationToken);
        return new SimulationView(simulation, level, further)
        {
            Network = new NetworkRunView(plan.Network, plan.RatesAtStart(), outcome, level),
        };
    }
}
