using Sirkit.Compartments;
using Sirkit.Ensembles;
using Sirkit.Reports;
using Sirkit.Reports.Compartments;

namespace Sirkit.Requests;

/// <summary>Gives one model's result and its view. A brief one leaves out what only a result shown by itself needs.</summary>
internal delegate (T Result, RunView View) Follow<T>(CompartmentModel model, bool isBrief, IProgress<double>? progress, Sharing sharing);

/// <summary>A model's results: once, under every scenario, or at each point of a sweep.</summary>
/// <param name="Report">Of them all.</param>
/// <param name="Main">The one result, or the baseline's; null for a sweep.</param>
/// <param name="View">Its view.</param>
internal sealed record Courses<T>(Report Report, T? Main, RunView? View)
    where T : class
{
    public IReadOnlyList<SweepPoint> Sweep { get; init; } = [];

    public IReadOnlyDictionary<string, ScenarioEffect> Scenarios { get; init; } = new Dictionary<string, ScenarioEffect>().AsReadOnly();
}

/// <summary>Follows a model in whichever of those ways was asked for.</summary>
internal sealed class CourseRunner<T>(Job job, ChosenModel chosen, Follow<T> follow)
    where T : class
{
    /// <summary>For the points of a sweep, if each uses only one.</summary>
    public int? Threads { get; init; } = 1;

    /// <summary>The Monte Carlo error of the difference in cases between the baseline and a scenario.</summary>
    public Func<T, T, double?> AvertedError { get; init; } = (_, _) => null;

    public Courses<T> Run()
    {
        if (chosen.TakesAllScenarios)
            return UnderEachScenario();
        var courses = chosen.IsSwept ? OverSweep() : Once();
        courses.Report.Scenario = chosen.Scenario;
        return courses;
    }

    private Courses<T> Once()
    {
        var (result, view) = chosen.AtEachPoint((model, _, progress, sharing) => follow(model, isBrief: false, progress, sharing))[0];
        return new(RunReport.Describe(view, chosen.Warnings), result, view);
    }

    private Courses<T> OverSweep()
    {
        bool wantsDetails = job.Wants(Extras.Details);
        RunPoint Point(CompartmentModel model, int index, IProgress<double>? progress, Sharing sharing) =>
            new(follow(model, isBrief: true, progress, sharing).View, keepsView: wantsDetails || index == 0);
        var points = chosen.AtEachPoint(Point, Threads);
        var report = RunSweep.Describe(chosen.Sweep, points, chosen.Warnings);
        report.HasDetails = wantsDetails;
        return new(report, null, null) { Sweep = SweepPoint.Of(chosen.Sweep, points) };
    }

    private Courses<T> UnderEachScenario()
    {
        string[] names = chosen.AllScenarios();
        (T Result, RunView View) Under(int index, Sharing sharing) =>
            follow(chosen.Model.WithScenario(names[index]), isBrief: false, job.Progress.Part(index, names.Length), sharing);
        var runs = job.Sharing.AtEach(names.Length, Under);
        var baseline = runs[0];
        ScenarioView Compared(string name, (T Result, RunView View) run) =>
            new(name, run.View, baseline.View.Cases - run.View.Cases, AvertedError(baseline.Result, run.Result));
        var scenarios = names.Zip(runs, Compared).ToList();
        return new(RunReport.Describe(scenarios, chosen.Warnings), baseline.Result, baseline.View)
        {
            Scenarios = scenarios.ToDictionary(each => each.Name, each => new ScenarioEffect(each)).AsReadOnly(),
        };
    }
}
