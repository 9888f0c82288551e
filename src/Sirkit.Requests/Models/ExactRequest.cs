using Sirkit.Compartments;
using Sirkit.Ensembles;
using Sirkit.Reports;
using Sirkit.Reports.Compartments;
using Sirkit.Results;

namespace Sirkit.Requests;

/// <summary>Solves a small model's Markov chain: its final size and time to extinction, and with an end, its course.</summary>
public sealed record ExactRequest : CourseRequest
{
    /// <summary>Solves the chain in discrete time, with at most one event in a step.</summary>
    [Setting("Solves the chain in discrete time, with at most one event in a step.", Least = 1e-9, Most = 1e12)]
    public double? Dt { get; init; }

    /// <inheritdoc cref="Request.Run"/>
    public new ExactResult Run(RequestContext? context = null, CancellationToken cancellationToken = default) =>
        (ExactResult)base.Run(context, cancellationToken);

    internal override Result Execute(Job job)
    {
        if (Until is null)
            Refuse("spaces the outputs over time, so it needs `until`", nameof(Every));
        var (chosen, until) = Prepare(job, differenceStep: null, numbersKept: (model, _) =>
            5 * (model.Compartments.Count + model.Flows.Count + model.Quantities.Count)
        );
        var options = new ExactOptions
        {
            Until = until,
            Every = Every,
            Step = Dt,
        };
        (ExactSolution, RunView) Follow(CompartmentModel model, bool isBrief, IProgress<double>? progress, Sharing sharing)
        {
            var solution = sharing.Once(
                "solution",
                () => model.SolveExactly(options, progress, job.CancellationToken),
                (archive, stored) => ExactSolution.Transfer(archive, stored, model.Values)
            );
            var further = isBrief ? null : new FurtherRuns(solution, job.CancellationToken);
            return (solution, new ExactView(solution, Level ?? Usual.Level, further));
        }
        var courses = new CourseRunner<ExactSolution>(job, chosen, Follow).Run();
        return new ExactResult(courses.Report, courses.Scenarios) { Solution = courses.Main, Sweep = courses.Sweep };
    }
}

/// <summary>A model's exact solution. A sweep's measures are cases, final_size and mean_time_to_extinction, all on average.</summary>
public sealed class ExactResult : Result
{
    internal ExactResult(Report report, IReadOnlyDictionary<string, ScenarioEffect> scenarios)
        : base(report) => Scenarios = scenarios;

    /// <summary>With all scenarios it is the baseline's.</summary>
    public ExactSolution? Solution { get; internal init; }

    /// <summary>With all scenarios, the effect of each, the baseline included; otherwise none.</summary>
    public IReadOnlyDictionary<string, ScenarioEffect> Scenarios { get; }
}
