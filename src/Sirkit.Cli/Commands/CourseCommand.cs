using System.CommandLine;
using Sirkit.Cli.Options;
using Sirkit.Compartments;
using Sirkit.Compartments.Calibration;
using Sirkit.Ensembles;
using Sirkit.Reports;
using Sirkit.Reports.Compartments;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Commands;

/// <summary>A command that follows a model through time: once, under every scenario, or at each point of a sweep.</summary>
internal abstract class CourseCommand : ReportingCommand
{
    private const double MostNumbersInAll = 1e8;

    protected CourseCommand(string name, string description, string example)
        : base(name, description, example) => Arguments.Add(Model.Model);

    /// <summary>Gives one model's result. A brief one leaves out what only a result shown by itself needs.</summary>
    protected delegate RunView Follow(CompartmentModel model, double? until, bool isBrief, IProgress<double>? progress, Sharing sharing);

    protected ModelFlags Model { get; } = new("Takes one of the model's scenarios, or with 'all', every one beside the baseline.");

    protected Option<string?> Until { get; } = Text("--until", "T", "The time, or the date, to go to.");

    protected Option<double?> Every { get; } = Number("--every", "The time between outputs. Default 1.", 1e-9, 1e12);

    protected Option<double?> Level { get; } = CommonOptions.Level();

    /// <summary>The step, if people move as in difference equations.</summary>
    protected virtual double? DifferenceStep(Invocation call) => null;

    /// <param name="call">The command line.</param>
    /// <param name="progress">Told the fraction done.</param>
    /// <param name="numbersEach">How many numbers are kept of a compartment or flow at an output.</param>
    /// <param name="follow">The work.</param>
    /// <param name="survey">Shown every model, if there are several, before the work on any.</param>
    /// <param name="threads">For the points of a sweep, if each uses only one.</param>
    protected Report Describe(
        Invocation call,
        IProgress<double> progress,
        int numbersEach,
        Follow follow,
        Action<CompartmentModel, double?>? survey = null,
        int? threads = 1
    )
    {
        List<string> warnings = [];
        var model = Model.Read(call, warnings);
        warnings.AddRange(FittedText.OtherEngine(model.Checked.Source, DifferenceStep(call)));
        double? until = call.Get(Until) is { } text ? ModelFlags.Value("--until", text, model.Checked.Start) : null;
        if (until <= 0)
            throw new InputException("--until must be after the start, t = 0.");
        var sweep = Model.Sweep(call);
        string? scenario = Model.Scenario(call);
        string[] scenarios = scenario == "all" ? ModelFlags.AllScenarios(model) : [];
        int width = numbersEach * (model.Checked.Compartments.Count + model.Checked.Flows.Count);
        if (until / (call.Get(Every) ?? 1) * width * Math.Max(scenarios.Length, sweep.Points.Count) > MostNumbersInAll)
        {
            throw new InputException(
                $"The output would hold more than {Prose.Count((long)MostNumbersInAll)} numbers. Raise --every, or ask for less."
            );
        }

        if (scenario != "all")
        {
            if (survey is not null && sweep.Axes.Count > 0)
            {
                Model.AtEachPoint(call, model, null, Sharing.None, (each, _, _, _) =>
                {
                    survey(each, until);
                    return each;
                });
            }
            if (sweep.Axes.Count == 0)
            {
                var run = Model.AtEachPoint(call, model, progress, call.Sharing, (each, _, part, sharing) =>
                    follow(each, until, isBrief: false, part, sharing)
                );
                return Model.Labelled(call, RunReport.Describe(run[0], warnings));
            }
            bool wantsWhole = WantsWhole(call);
            RunPoint Point(CompartmentModel each, int index, IProgress<double>? part, Sharing sharing) =>
                new(follow(each, until, isBrief: true, part, sharing), wantsWhole || index == 0);
            return Model.Labelled(
                call,
                RunSweepReport.Describe(sweep, Model.AtEachPoint(call, model, progress, call.Sharing, Point, threads), warnings)
            );
        }
        if (sweep.Axes.Count > 0)
            throw new InputException("--sweep goes with one scenario at a time, not with all.");
        Array.ForEach(scenarios, name => survey?.Invoke(model.WithScenario(name), until));
        return RunReport.Describe(
            call.Sharing.AtEach(scenarios.Length, (index, sharing) =>
                (
                    scenarios[index],
                    follow(model.WithScenario(scenarios[index]), until, isBrief: false, progress.Part(index, scenarios.Length), sharing)
                )
            ),
            warnings
        );
    }
}
