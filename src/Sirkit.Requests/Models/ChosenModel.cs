using Sirkit.Compartments;
using Sirkit.Compartments.Language;
using Sirkit.Data;
using Sirkit.Ensembles;

namespace Sirkit.Requests;

/// <summary>The model that a request works on, with its parameters set, and the scenario and the sweep that vary them.</summary>
internal sealed class ChosenModel
{
    private readonly Job _job;

    public ChosenModel(
        Job job,
        string name,
        IReadOnlyDictionary<string, ModelValue> set,
        string? scenario,
        IReadOnlyList<SweptValues> swept
    )
    {
        _job = job;
        Scenario = scenario;
        var written = Read(name).Keeping(swept.Select(each => each.Axis.Name));
        var values = set.Select(setting => (setting.Key, setting.Value.On(written.Checked.Calendar, "set")));
        Model = set.Count == 0 ? written : written.With(values);
        Sweep = SweepOf(swept);
        Warnings = [.. written.Warnings, .. Overruled(set.Keys.Concat(Sweep.Names))];
    }

    /// <summary>The work on the model at one point of the sweep.</summary>
    public delegate T Work<T>(CompartmentModel model, int point, IProgress<double>? progress, Sharing sharing);

    /// <summary>Without the scenario.</summary>
    public CompartmentModel Model { get; }

    /// <summary>It has one point, and no axis, if none was asked for.</summary>
    public Sweep Sweep { get; }

    public string? Scenario { get; }

    public List<string> Warnings { get; }

    public bool IsSwept => Sweep.Axes.Count > 0;

    public bool TakesAllScenarios => Scenario == "all";

    public static bool LooksLikePath(string name) => name == "-" || name.AsSpan().ContainsAny('.', '/', '\\');

    /// <summary>The baseline, and then each of the model's own.</summary>
    public string[] AllScenarios() =>
        Model.Checked.Scenarios.Count > 0
            ? [ModelChecker.Baseline, .. Model.Checked.Scenarios.Select(each => each.Name)]
            : throw new InputException("The model has no scenario. Add one, as in 'scenario mild: beta = 0.2'.");

    /// <summary>Under the one scenario, if there is one.</summary>
    public CompartmentModel At(double[] point)
    {
        var model = point.Length == 0 ? Model : Model.With(Sweep.Settings(point));
        return Scenario is null ? model : model.WithScenario(Scenario);
    }

    /// <summary>Asks something of the model under each scenario, or at each point, which any error then names.</summary>
    public IEnumerable<T> OfEach<T>(Func<CompartmentModel, T> ask) =>
        TakesAllScenarios
            ? AllScenarios().Select(name => ask(Model.WithScenario(name)))
            : Sweep.Points.Select(point => Sweep.At(point, () => ask(At(point))));

    /// <summary>Does some work at each point. Unless threads is 1, several points are worked on at once.</summary>
    public T[] AtEachPoint<T>(Work<T> work, int? threads = 1)
    {
        // A rehearsal does the work at only one point, and must find the faults of the others too.
        foreach (double[] point in _job.Sharing.IsRehearsal ? Sweep.Points : [])
            Sweep.At(point, () => At(point));
        var together = threads == 1 || !IsSwept ? null : new Ensemble(1, threads, _job.Progress, _job.CancellationToken);
        T WorkAt(int index, Sharing sharing)
        {
            double[] point = Sweep.Points[index];
            var progress = together is null ? _job.Progress.Part(index, Sweep.Points.Count) : null;
            return Sweep.At(point, () => work(At(point), index, progress, sharing));
        }
        return _job.Sharing.AtEach(Sweep.Points.Count, WorkAt, together);
    }

    private static Sweep SweepOf(IReadOnlyList<SweptValues> swept) =>
        swept.Any(each => each.Axis.IsPercent)
            ? throw new InputException("`sweep` takes a model's parameters as plain numbers, not percentages.")
            : new Sweep([.. swept.Select(each => each.Axis)]);

    // A file comes before a built-in model of the same name.
    private CompartmentModel Read(string name)
    {
        bool isFile = _job.Exists(name);
        if (!isFile && CompartmentModel.BuiltInNames.Contains(name))
            return CompartmentModel.Parse(_job.ReadBuiltIn(name, CompartmentModel.BuiltInText), name);
        if (isFile || LooksLikePath(name))
            return ModelFile.Read(_job.Read(name), Path.GetDirectoryName(name) ?? "", _job.Read);
        string hint = Prose.Suggest(name, CompartmentModel.BuiltInNames);
        throw new InputException($"There is no file or built-in model {Prose.Quote(name)}.{hint} 'sirkit models' lists the built-in ones.");
    }

    private IEnumerable<string> Overruled(IEnumerable<string> changedNames)
    {
        HashSet<int> changed = [.. changedNames.SelectMany(Model.Named).Select(parameter => parameter.Node)];
        var model = Model.Checked;
        foreach (var scenario in model.Scenarios.Where(scenario => TakesAllScenarios || scenario.Name == Scenario))
        {
            var constants = scenario.Settings.Where(setting => !model.Graph.DependenceOf(setting.Value).HasFlag(Dependence.Parameters));
            if (constants.Any(setting => changed.Contains(setting.Parameter)))
                yield return $"The scenario {scenario.Name} sets a parameter that `set` or `sweep` also sets, and the scenario's value is the one used.";
        }
    }
}
