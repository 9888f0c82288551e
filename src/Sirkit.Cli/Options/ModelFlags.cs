using System.CommandLine;
using Sirkit.Compartments;
using Sirkit.Compartments.Language;
using Sirkit.Data;
using Sirkit.Ensembles;
using Sirkit.Reports;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Options;

/// <summary>The model that a command works on, and the options that change its parameters.</summary>
internal sealed class ModelFlags(string scenarioHelp)
{
    private readonly Option<KeyValuePair<string, string>[]> _set = Repeated<KeyValuePair<string, string>>(
        "--set",
        "NAME=VALUE",
        "Replaces a parameter; all that depends on it follows. May be repeated.",
        text => [ParsePair(text, "NAME=VALUE")]
    );

    private readonly Option<SweepAxis[]> _sweep = SweepFlag.Create("a parameter");
    private readonly Option<string?> _scenario = Text("--scenario", "NAME", scenarioHelp);

    public Argument<string?> Model { get; } =
        new("MODEL") { Description = "A .epi file, - for standard input, or a name from 'sirkit models'." };

    public Option[] All => [_set, _scenario, _sweep];

    public Option[] WithoutSweep => [_set, _scenario];

    /// <summary>The baseline, and then each of the model's own.</summary>
    public static string[] AllScenarios(CompartmentModel model) =>
        model.Checked.Scenarios.Count > 0
            ? [ModelChecker.Baseline, .. model.Checked.Scenarios.Select(each => each.Name)]
            : throw new InputException("The model has no scenario. Add one, as in 'scenario mild: beta = 0.2'.");

    /// <summary>A number, arithmetic on numbers, or a date.</summary>
    public static double Value(string option, string text, DateOnly? start)
    {
        try
        {
            return ModelChecker.Evaluate(text, start);
        }
        catch (InputException error)
        {
            throw new InputException($"{option}: {error.Message}", error);
        }
    }

    public string? Scenario(Invocation call) => call.Get(_scenario);

    /// <summary>Makes a result under one scenario say so.</summary>
    public Report Labelled(Invocation call, Report report)
    {
        report.Scenario = Scenario(call);
        return report;
    }

    /// <summary>The model with --set applied. A file comes before a built-in model of the same name.</summary>
    public CompartmentModel Read(Invocation call, List<string> warnings)
    {
        string name = call.Get(Model)!;
        if (
            !call.Exists(name)
            && name != "-"
            && name.AsSpan().IndexOfAny('.', '/', '\\') < 0
            && !CompartmentModel.BuiltInNames.Contains(name)
        )
        {
            throw new InputException(
                $"There is no file or built-in model {Prose.Quote(name)}.{Prose.Suggest(name, CompartmentModel.BuiltInNames)} 'sirkit models' lists the built-in ones."
            );
        }

        var model =
            !call.Exists(name) && CompartmentModel.BuiltInNames.Contains(name)
                ? CompartmentModel.Parse(call.ReadBuiltIn(name, CompartmentModel.BuiltInText), name)
                : ModelFile.Read(call.Read(name), Path.GetDirectoryName(name) ?? "", call.Read);
        warnings.AddRange(model.Warnings);

        var settings = call.Get(_set) ?? [];
        if (settings.CountBy(setting => setting.Key).FirstOrDefault(count => count.Value > 1).Key is { } repeated)
            throw new InputException($"--set gives {Prose.Quote(repeated)} more than one value. For several, use --sweep.");
        model =
            settings.Length == 0
                ? model
                : model.With(settings.Select(setting => (setting.Key, Value("--set", setting.Value, model.Checked.Start))));

        HashSet<int> changed =
        [
            .. settings
                .Select(setting => setting.Key)
                .Concat(Sweep(call).Names)
                .SelectMany(model.Named)
                .Select(parameter => parameter.Node),
        ];
        foreach (var scenario in model.Checked.Scenarios.Where(scenario => Scenario(call) == "all" || Scenario(call) == scenario.Name))
        {
            if (
                scenario.Settings.Any(setting =>
                    changed.Contains(setting.Parameter) && !model.Checked.Graph.DependenceOf(setting.Value).HasFlag(Dependence.Parameters)
                )
            )
            {
                warnings.Add(
                    $"The scenario {scenario.Name} sets a parameter that --set or --sweep also sets, and the scenario's value is the one used."
                );
            }
        }
        return model;
    }

    public Sweep Sweep(Invocation call) =>
        call.Get(_sweep) is var axes && axes?.Any(axis => axis.IsPercent) == true
            ? throw new InputException("--sweep takes a model's parameters as plain numbers, not percentages.")
            : new Sweep(axes ?? []);

    /// <summary>The model at each point of the sweep, which is a single point if none was asked for, under any one scenario. Unless threads is 1, points are worked on at once.</summary>
    public T[] AtEachPoint<T>(
        Invocation call,
        CompartmentModel model,
        IProgress<double>? progress,
        Sharing sharing,
        Func<CompartmentModel, int, IProgress<double>?, Sharing, T> work,
        int? threads = 1
    )
    {
        var sweep = Sweep(call);
        var together = threads == 1 || sweep.Axes.Count == 0 ? null : new Ensemble(1, threads, progress, call.CancellationToken);
        CompartmentModel At(double[] point) =>
            (point.Length == 0 ? model : model.With(sweep.Settings(point))) is var set && Scenario(call) is { } scenario
                ? set.WithScenario(scenario)
                : set;
        foreach (double[] point in sharing.IsRehearsal ? sweep.Points : [])
            sweep.At(point, () => At(point));
        return sharing.AtEach(
            sweep.Points.Count,
            (index, own) =>
                sweep.At(sweep.Points[index], () =>
                    work(At(sweep.Points[index]), index, together is null ? progress.Part(index, sweep.Points.Count) : null, own)
                ),
            together
        );
    }
}
