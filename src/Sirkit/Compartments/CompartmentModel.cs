using Sirkit.Compartments.Calibration;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Exact;
using Sirkit.Compartments.Language;
using Sirkit.Compartments.OnNetworks;
using Sirkit.Compartments.Simulation;
using Sirkit.Ensembles;
using Sirkit.Numerics;

namespace Sirkit.Compartments;

/// <summary>A compartmental model, written once as text. It is immutable, and safe to run from many threads.</summary>
public sealed class CompartmentModel
{
    // A scenario that was worked out from an estimate's first guess, which a fit could not then follow.
    private readonly string? _guessed;

    internal CompartmentModel(ModelValues values, string? guessed = null)
    {
        Values = values;
        _guessed = guessed;
    }

    /// <summary>The names of the built-in models. Later versions may add to them.</summary>
    public static IReadOnlyList<string> BuiltInNames { get; } =
    ["sir", "seir", "sitr", "sliar", "seqijr", "sis", "sir-demography", "sis-demography", "seaihrd", "seaihrd-daily", "regions"];

    /// <summary>Things in the text that are allowed but may be mistakes, such as a parameter that nothing uses.</summary>
    public IReadOnlyList<string> Warnings => [.. Checked.Warnings];

    internal ModelValues Values { get; }

    internal CheckedModel Checked => Values.Model;

    /// <summary>Reads a model.</summary>
    /// <param name="text">The model, in the language of .epi files.</param>
    /// <param name="name">What messages call it.</param>
    /// <param name="readTable">Gives the table that the model names, from that name and the number of its indexes.</param>
    /// <exception cref="InputException">The text has faults; the message lists them all, each with its line.</exception>
    public static CompartmentModel Parse(string text, string name = "model", Func<string, int, ModelTable>? readTable = null)
    {
        ArgumentNullException.ThrowIfNull(text);
        ModelTable Read(TableRequest request) =>
            request.HasFileOptions
                ? throw new InputException(
                    "column, sheet, decimal and encoding are for tables in files. Read the model with ModelFile.Read."
                )
                : readTable(request.File, request.Indexes.Count);
        return ParseWith(text, name, new ModelFiles(readTable is null ? null : Read));
    }

    /// <summary>One of <see cref="BuiltInNames"/>.</summary>
    /// <exception cref="InputException">There is no such model.</exception>
    public static CompartmentModel BuiltIn(string name) => Parse(BuiltInText(name), name);

    /// <summary>The model with a parameter replaced, and all that depends on it following. N[child] is one member, and N all of them.</summary>
    /// <exception cref="InputException">There is no such parameter, or the value makes the model impossible.</exception>
    public CompartmentModel With(string parameter, double value) => With([(parameter, value)]);

    /// <summary>
    /// The model under one of its scenarios, whose values are worked out from the parameters as they are now. A second scenario therefore adds
    /// to the first, and "baseline" changes nothing.
    /// </summary>
    /// <exception cref="InputException">There is no such scenario, or it makes the model impossible.</exception>
    public CompartmentModel WithScenario(string name)
    {
        if (name == ModelChecker.Baseline)
            return this;
        var chosen = Checked.Scenarios.Find(scenario => scenario.Name == name) ?? throw NoSuchScenario(name);
        var settings = chosen.Settings.Select(setting => (setting.Parameter, Values.Nodes[setting.Value]));
        return new(Values.With(settings), DependsOnFirstGuess(chosen) ? name : _guessed);
    }

    /// <summary>Runs the model from time 0, deterministically.</summary>
    /// <exception cref="InputException">An option is out of range, the run goes outside a series, or the model has walks or noise.</exception>
    /// <exception cref="ComputationException">A rate turned negative or infinite, or a flow drew on an empty compartment.</exception>
    public Trajectory Run(
        double until,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        options ??= new();
        CheckTimes(until, options.Every, options.Step);
        var engine = ModelEngine.Find(options.Engine);
        if (engine is { IsRandom: true })
            throw new InputException($"The engine {engine.Name} is random. Use Simulate.");
        if (Checked.HasChance)
            throw new InputException("The model has walk() or noise(), so it has no single course. Use Simulate.");
        bool areTolerancesInRange =
            options.RelativeTolerance is >= 1e-13 and <= 0.01 && options.AbsoluteTolerance is null or (>= 1e-100 and <= 1);
        if (engine is null || !areTolerancesInRange)
        {
            throw new InputException(
                "The relative tolerance must be from 1e-13 to 0.01, the absolute from 1e-100 to 1, and the engine a known one."
            );
        }

        return Runner.Run(Values, Rounding.Tidy(until), options, progress, cancellationToken);
    }

    /// <summary>
    /// Simulates the model as a Markov chain on whole people. If it has walks or noise, a deterministic engine will do too, and gives
    /// <see cref="ModelSimulation.Amounts"/>. One seed gives one result, on any number of threads.
    /// </summary>
    /// <exception cref="InputException">Nothing is left to chance, an option is out of range, or the step is too long.</exception>
    /// <exception cref="ComputationException">A rate is not a proper one, the model explodes, or a run takes too many events.</exception>
    public ModelSimulation Simulate(
        Engine engine,
        double until,
        long runs,
        long seed,
        SimulationOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        options ??= new();
        CheckTimes(until, options.Every, options.Step);
        if (RandomEngine.For(engine, Checked) is not { } random || options.MostEvents is < 1 or > Ensemble.MostRuns)
        {
            var kinds = ModelEngine.All.Where(each => each.IsRandom || Checked.HasChance).Select(each => each.Kind.ToString());
            throw new InputException($"The engine must be {Prose.List(kinds, "or")}, and the limit on events from 1 to 1e12.");
        }

        if (options.Network is null ? options.First.Count > 0 : engine != Engine.Gillespie)
            throw new InputException("First cases are named on a network, and a network needs the engine Gillespie.");
        var placement = options.Network is { } network ? new Placement(Values, network, options.First, options.Roster) : null;
        if (placement is not null)
            random = new NetworkEngine(options.Network!, placement);

        var setup = ProcessSetup.Of(placement?.Values ?? Values, Rounding.Tidy(until), options, seed, cancellationToken);
        var ensemble = new Ensemble(runs, options.Threads, progress, cancellationToken) { Job = (options.Sharing, "runs") };
        return new Simulator(random, setup, runs) { KeepsRisks = options.KeepsRisks }.Run(ensemble);
    }

    /// <summary>Solves the model's Markov chain over all the states that it can reach.</summary>
    /// <exception cref="InputException">There are too many states, a stay is not made of stages, or the step is too long.</exception>
    /// <exception cref="ComputationException">In some state a rate is negative or not finite, or draws on an empty compartment.</exception>
    public ExactSolution SolveExactly(
        ExactOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        options ??= new();
        CheckTimes(options.Until ?? 1, options.Every, options.Step);
        return ExactSolver.Solve(Values, options, progress, cancellationToken);
    }

    /// <summary>
    /// Fits the model's estimates to the columns that it observes. An estimate that has been set, by <see cref="With(string, double)"/> or by
    /// a scenario, is held there. One seed gives one result, on any number of threads.
    /// </summary>
    /// <exception cref="InputException">The model has nothing to estimate or observe, the data do not suit it, or an option is out of range.</exception>
    /// <exception cref="ComputationException">No values were found at which the model can give the data.</exception>
    public ModelFit Fit(
        TimeSeries data,
        long seed,
        FitOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        return new Calibrator(ProblemOf(data, options ?? new(), cancellationToken), seed, progress).Fit();
    }

    /// <summary>Derives R0 and what follows from it from the flows.</summary>
    /// <exception cref="InputException">The model is too large.</exception>
    /// <exception cref="ComputationException">The model cannot be run.</exception>
    public ModelAnalysis Analyze(IProgress<double>? progress = null, CancellationToken cancellationToken = default) =>
        new(Values, progress, cancellationToken);

    internal static CompartmentModel ParseWith(string text, string name, ModelFiles files) =>
        new(new ModelValues(new CompiledModel(ModelChecker.Check(text, name, files)), new Dictionary<int, double>()));

    /// <summary>Joins the model to its data, and checks them and the options, without any search.</summary>
    internal FitProblem ProblemOf(TimeSeries data, FitOptions options, CancellationToken cancellationToken)
    {
        options.Check();
        var problem = new FitProblem(Values, data, options, cancellationToken);
        if (_guessed is not null)
        {
            problem.Warnings.Add(
                $"What the scenario {_guessed} sets was worked out from an estimate's first guess and then held there, so this fit cannot be trusted. "
                    + "Fit the model without it, and give it to Forecast."
            );
        }
        return problem;
    }

    internal static string BuiltInText(string name)
    {
        using var text = new StreamReader(
            typeof(CompartmentModel).Assembly.GetManifestResourceStream($"models/{name}.epi")
                ?? throw new InputException(
                    $"There is no built-in model {Prose.Quote(name)}.{Prose.Suggest(name, BuiltInNames)} They are {Prose.List(BuiltInNames)}."
                )
        );
        return text.ReadToEnd();
    }

    /// <summary>Replaces several parameters at once, so that only the final values need make sense together.</summary>
    internal CompartmentModel With(IEnumerable<(string Parameter, double Value)> settings)
    {
        var changes = settings.ToList();
        var model = Keeping(
            changes
                .Where(change => change.Value != 0 || !Checked.SparseParameters.ContainsKey(change.Parameter))
                .Select(change => change.Parameter)
        );
        var nodes = changes.SelectMany(change => model.Named(change.Parameter).Select(parameter => (parameter.Node, change.Value)));
        return new(model.Values.With(nodes), _guessed);
    }

    /// <summary>The same model, in which these parameters or members can be set though a sparse table left them out.</summary>
    internal CompartmentModel Keeping(IEnumerable<string> names)
    {
        if (Checked.Recheck is not { } recheck)
            return this;
        bool IsLeftOut(string name) =>
            Checked.SparseParameters.ContainsKey(name.Split('[')[0])
            && !Checked.Parameters.Exists(parameter => ModelParameter.Bare(parameter.Name) == name);
        string[] wanted = [.. names.Select(ModelParameter.Bare).Where(IsLeftOut).Except(Checked.KeptParameters)];
        if (wanted.Length == 0)
            return this;
        if (Array.Find(wanted, name => Checked.SparseParameters.GetValueOrDefault(name)?.Combinations > Shape.MostMembers) is { } vast)
        {
            throw new InputException(
                $"{vast} has too many members to give them all a value other than 0. To scale those that it lists, multiply it by a parameter in the model, and set that."
            );
        }
        var whole = recheck([.. Checked.KeptParameters, .. wanted]);
        whole.Warnings.Clear();
        whole.Warnings.AddRange(Checked.Warnings);
        var set = Checked
            .Parameters.Where(each => Values.Settings.ContainsKey(each.Node))
            .ToDictionary(each => each.Name, each => Values.Settings[each.Node]);
        var settings = whole.Parameters.Where(each => set.ContainsKey(each.Name)).ToDictionary(each => each.Node, each => set[each.Name]);
        return new(new ModelValues(new CompiledModel(whole), settings), _guessed);
    }

    internal List<ModelParameter> Named(string name)
    {
        string bare = ModelParameter.Bare(name);
        var found = Checked.Parameters.FindAll(parameter => parameter.Family == name || ModelParameter.Bare(parameter.Name) == bare);
        if (found.Count > 0 || Checked.SparseParameters.ContainsKey(name))
            return found;
        string[] families = [.. Checked.Parameters.Select(parameter => parameter.Family).Distinct()];
        string hint = Checked.Kinds.TryGetValue(name, out var kind)
            ? $" It is a {Prose.Hyphenated(kind)}; give its value a name with 'param', and set that."
            : Prose.Suggest(name, families.Concat(Checked.Parameters.Select(parameter => parameter.Name)));
        throw new InputException(
            $"{Checked.Source.Name} has no parameter {Prose.Quote(name)}.{hint}{(families.Length > 0 ? $" Its parameters are {Prose.List(families)}." : "")}"
        );
    }

    private static void CheckTimes(double until, double? every, double? step)
    {
        if (until is not (>= 1e-9 and <= 1e12) || every is not (null or (> 0 and <= 1e12)) || step is not (null or (> 0 and <= 1e12)))
            throw new InputException("The end of a run, the time between outputs and the step must each be above 0, and at most 1e12.");
    }

    private InputException NoSuchScenario(string name)
    {
        string[] names = [.. Checked.Scenarios.Select(scenario => scenario.Name)];
        string hint = names.Length > 0 ? $"The model has {Prose.List(names)}." : "Add one to the model, as in 'scenario mild: beta = 0.2'.";
        return new InputException($"There is no scenario {Prose.Quote(name)}. {hint}");
    }

    private bool DependsOnFirstGuess(Scenario scenario)
    {
        HashSet<int> guesses = [.. Values.Unset().Select(estimate => estimate.Node)];
        var expressions = scenario.Settings.Select(setting => setting.Value);
        return guesses.Count > 0 && Checked.Graph.NeededWithDefinitions(expressions, Values.Settings.ContainsKey).Any(guesses.Contains);
    }
}
