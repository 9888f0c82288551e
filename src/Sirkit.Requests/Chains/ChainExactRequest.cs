using Sirkit.Chains;
using Sirkit.Chains.Exact;
using Sirkit.Ensembles;
using Sirkit.Numerics;
using Sirkit.Reports;
using Sirkit.Reports.Chains;
using Sirkit.Results;

namespace Sirkit.Requests;

/// <summary>Gives the exact distributions of an outbreak's size, duration and course.</summary>
public sealed record ChainExactRequest : ChainRequest
{
    // Up to this many people, the transition matrix is in the JSON and the page without being asked for.
    private const int SmallGroupSize = 7;

    /// <summary>Gives only the final size, by a route that takes up to a million susceptibles.</summary>
    [Setting("Gives only the final size, by a route that takes up to a million susceptibles.")]
    public bool SizeOnly { get; init; }

    /// <summary>Lists every chain with its probability.</summary>
    [Setting("Lists every chain with its probability.")]
    public bool Chains { get; init; }

    /// <summary>Gives the transition matrix of a small group.</summary>
    [Setting("Gives the transition matrix, for up to 30 susceptibles.")]
    public bool Matrix { get; init; }

    /// <summary>Evaluates the generating function E[x^size y^duration].</summary>
    [Setting("Evaluates the generating function E[x^size y^duration].", Least = -1, Most = 1, IsList = true, Placeholder = "X,Y")]
    public IReadOnlyList<double> Pgf
    {
        get => field ?? [];
        init => field = SettingValues.Copy(value);
    }

    private static string[] Listings => [nameof(Chains), nameof(Matrix), nameof(Pgf)];

    /// <inheritdoc cref="Request.Run"/>
    public new ChainExactResult Run(RequestContext? context = null, CancellationToken cancellationToken = default) =>
        (ChainExactResult)base.Run(context, cancellationToken);

    internal override Result Execute(Job job)
    {
        if (Pgf.Count is not (0 or 2))
            throw new InputException("`pgf` must be two numbers, as in 0.5,1.");
        double level = Level ?? Usual.Level;
        ChainOutcome Solve(ChainEpidemic epidemic, IProgress<double>? progress, Sharing sharing) =>
            sharing.Once(
                "solution",
                () => SizeOnly ? FinalSize(job, epidemic, level, progress) : Everything(job, epidemic, level, progress),
                (archive, outcome) => ChainOutcome.Transfer(archive, outcome, epidemic, level)
            );
        if (Sweep.Count > 0)
        {
            Refuse("describes a single outbreak, so it cannot go with `sweep`", Listings);
            var (report, points) = OverSweep(job, Solve);
            return new ChainExactResult(report) { Sweep = points };
        }
        job.Sharing.RequireWhole("Add `sweep`");
        var outcome = Once(job, Solve);
        return new ChainExactResult(ChainReport.Describe(outcome, Matrix))
        {
            FinalSize = outcome.FinalSize,
            Solution = outcome.Result,
            Chains = outcome.Chains?.ToDictionary().AsReadOnly(),
            GeneratingFunction = outcome.GeneratingFunction?.Value,
        };
    }

    private ChainOutcome FinalSize(Job job, ChainEpidemic epidemic, double level, IProgress<double>? progress)
    {
        Refuse("needs the whole solution, so it cannot go with `size_only`", Listings);
        if (epidemic.IsSis || epidemic.Generations is not null)
            throw new InputException("`size_only` is for outbreaks without reinfection that are followed to their end. Leave it out.");
        var (sizes, lost) = FinalSizeSolver.Solve(epidemic, progress, job.CancellationToken);
        return new(epidemic, sizes, lost, level);
    }

    private ChainOutcome Everything(Job job, ChainEpidemic epidemic, double level, IProgress<double>? progress)
    {
        if (epidemic.IsSis)
            Refuse("needs the joint distribution of size and duration, which has no end under the sis model", nameof(Pgf));
        var chains = Chains ? SmallGroup.Chains(epidemic) : null;
        bool isSmall = epidemic.Susceptible + epidemic.Infectious <= SmallGroupSize;
        var matrix = Matrix || isSmall ? SmallGroup.Matrix(epidemic) : null;
        var solution = epidemic.Solve(progress, job.CancellationToken);
        return new(solution, level)
        {
            Chains = chains,
            Matrix = matrix,
            GeneratingFunction = Pgf is [var x, var y] ? (x, y, solution.GeneratingFunction(x, y)) : null,
        };
    }
}

/// <summary>An outbreak's exact distributions. A sweep's measures are lambda, mean (of the final size) and major_probability.</summary>
public sealed class ChainExactResult : Result
{
    internal ChainExactResult(Report report)
        : base(report) { }

    /// <summary>All the cases, the first included.</summary>
    public CountDistribution? FinalSize { get; internal init; }

    /// <summary>The whole solution, unless only the size was asked for.</summary>
    public ChainResult? Solution { get; internal init; }

    /// <summary>Each chain's probability, if they were asked for.</summary>
    public IReadOnlyDictionary<Chain, double>? Chains { get; internal init; }

    /// <summary>Its value at the point that was asked for.</summary>
    public double? GeneratingFunction { get; internal init; }
}
