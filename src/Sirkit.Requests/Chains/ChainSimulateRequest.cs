using Sirkit.Chains;
using Sirkit.Chains.Simulation;
using Sirkit.Ensembles;
using Sirkit.Reports;
using Sirkit.Reports.Chains;
using Sirkit.Results;

namespace Sirkit.Requests;

/// <summary>Simulates many outbreaks and summarises them.</summary>
public sealed record ChainSimulateRequest : ChainRequest
{
    private const long UsualRuns = 10_000;

    /// <summary>The outbreaks to simulate. Default 10,000.</summary>
    [RunsSetting("The outbreaks to simulate. Default 10,000.")]
    public long? Runs { get; init; }

    /// <summary>Fixes the random numbers. Without it, one is drawn and shown.</summary>
    [SeedSetting]
    public long? Seed { get; init; }

    /// <summary>The most threads to use. It never changes a result.</summary>
    [ThreadsSetting]
    public int? Threads { get; init; }

    /// <inheritdoc cref="Request.Run"/>
    public new ChainSimulateResult Run(RequestContext? context = null, CancellationToken cancellationToken = default) =>
        (ChainSimulateResult)base.Run(context, cancellationToken);

    internal override Result Execute(Job job)
    {
        long seed = job.Seed(Seed);
        ChainOutcome Simulate(ChainEpidemic epidemic, IProgress<double>? progress, Sharing sharing)
        {
            var ensemble = new Ensemble(Runs ?? UsualRuns, Threads, progress, job.CancellationToken) { Job = (sharing, "runs") };
            return new(new ChainSimulator(epidemic, seed).Run(ensemble), Level ?? Usual.Level) { Seed = seed };
        }
        if (Sweep.Count > 0)
        {
            job.RefuseExtra(Extras.Paths, "`paths` describes a single outbreak, so it cannot go with `sweep`.");
            var (report, points) = OverSweep(job, Simulate);
            return new ChainSimulateResult(report) { Sweep = points };
        }
        var outcome = Once(job, Simulate);
        return new ChainSimulateResult(ChainReport.Describe(outcome, printMatrix: false))
        {
            Simulation = outcome.Result,
            SingleRuns = count => ChainReport.Paths(outcome, count),
        };
    }
}

/// <summary>Simulated outbreaks. A sweep's measures are lambda, mean (of the final size) and major_probability.</summary>
public sealed class ChainSimulateResult : Result
{
    internal ChainSimulateResult(Report report)
        : base(report) { }

    /// <summary>Their sizes and durations.</summary>
    public ChainResult? Simulation { get; internal init; }

    /// <summary>The first runs, generation by generation. They are run again as the rows are read.</summary>
    /// <exception cref="InputException">The result is a sweep.</exception>
    public TidyTable Paths(long count) =>
        SingleRuns?.Invoke(count) ?? throw new InputException("Only the simulation of one setting has single runs.");

    internal Func<long, TidyTable>? SingleRuns { private get; init; }
}
