using Sirkit.Ensembles;
using Sirkit.Networks;
using Sirkit.Numerics;
using Sirkit.Reports;
using Sirkit.Reports.Networks;
using Sirkit.Results;

namespace Sirkit.Requests;

/// <summary>Derives R0, the chance and size of an epidemic, and what immunising does, from a network's degrees.</summary>
public sealed record NetworkAnalyzeRequest : SpreadRequest
{
    private const int UsualLargest = 200;
    private const int UsualGenerations = 20;

    /// <summary>Lists small outbreaks up to this size. Default 200.</summary>
    [Setting("Lists small outbreaks up to this size. Default 200.", Least = 1, Most = 2000)]
    public int? Largest { get; init; }

    /// <summary>Lists the chance of extinction up to this generation. Default 20.</summary>
    [Setting("Lists the chance of extinction up to this generation. Default 20.", Least = 1, Most = 10_000)]
    public int? LastGeneration { get; init; }

    /// <summary>With <c>Edges</c>, the outbreaks to simulate beside the theory. Default 10,000, or fewer on a large network.</summary>
    [RunsSetting("With `edges`, the outbreaks to simulate beside the theory. Default 10,000, or fewer on a large network.")]
    public long? Runs { get; init; }

    /// <inheritdoc cref="Request.Run"/>
    public new NetworkAnalyzeResult Run(RequestContext? context = null, CancellationToken cancellationToken = default) =>
        (NetworkAnalyzeResult)base.Run(context, cancellationToken);

    internal override Result Execute(Job job)
    {
        var sweep = CheckedSweep();
        List<string> warnings = SaysHowItSpreads
            ? []
            : ["Every edge is taken to transmit. Give `transmissibility`, or `rate` and `recovery`."];
        var (degrees, network) = Read(job, warnings);
        RefuseUnused(job, hasEdges: network is not null);
        warnings.AddRange(LengthWarnings(network));
        if (network?.Features.Any() == true)
        {
            warnings.Add(
                $"Theory does not use the {Prose.List(network.Features)} of the contacts: it takes each pair as one plain edge. Only the simulated outbreaks use them."
            );
        }

        var settings = Settings(sweep, degrees.Counts?.Sum(), chance => Transmission.ByGenerations(chance));
        long? seed = network is null ? null : job.Seed(Seed);
        var shape = network is null ? null : NetworkShape.Of(network, NetworkAnalysis.Farthest, job.CancellationToken);

        NetworkAnalysis Analyze(int index, Sharing sharing)
        {
            job.CancellationToken.ThrowIfCancellationRequested();
            var theory = degrees.Analyze(settings[index].Transmission, settings[index].Immunization);
            var threads = new Ensemble(1, Threads, job.Progress.Part(index, settings.Count), job.CancellationToken);
            var real = network is null ? null : Simulate(network, shape!, theory, seed!.Value, threads, sharing);
            return new(
                theory,
                real,
                Largest ?? UsualLargest,
                LastGeneration ?? UsualGenerations,
                Level ?? Usual.Level,
                job.CancellationToken
            );
        }
        if (Sweep.Count == 0)
        {
            var analysis = Analyze(0, job.Sharing);
            return new NetworkAnalyzeResult(TheoryReport.Describe(analysis, warnings))
            {
                Theory = analysis.Theory,
                SimulatedSizes = analysis.Trial?.Sizes,
            };
        }
        var points = job.Sharing.AtEach(settings.Count, (index, sharing) =>
            sharing.Once("analysis", () => TheoryReport.Point(Analyze(index, Sharing.None)), NetworkSweep.Transfer)
        );
        return new NetworkAnalyzeResult(NetworkSweep.Describe(new(network, degrees), sweep, points, seed, warnings))
        {
            Sweep = SweepPoint.Of(sweep, points),
        };
    }

    private void RefuseUnused(Job job, bool hasEdges)
    {
        if (!hasEdges)
        {
            Refuse(
                "is for `edges`; the theory for `degrees` is of an endless network, and draws nothing",
                nameof(Nodes),
                nameof(Runs),
                nameof(Seed)
            );
        }
        if (!IsContinuous)
            Refuse("needs cases who recover, so give `rate` and `recovery`", nameof(Repeat));
        if (Sweep.Count > 0)
            Refuse("sets the length of a list that a sweep leaves out", nameof(Largest), nameof(LastGeneration));
        else if (!hasEdges)
            job.Sharing.RequireWhole("Add `sweep`");
    }

    private RealNetwork Simulate(
        ContactNetwork network,
        NetworkShape shape,
        NetworkTheory theory,
        long seed,
        Ensemble threads,
        Sharing sharing
    )
    {
        long runs = Runs ?? NetworkTrial.UsualRuns(network);
        NetworkTrial Try(Transmission transmission, Ensemble ensemble) =>
            NetworkTrial.Of(network, transmission, theory.Immunization, seed, ensemble);
        var trial = Try(theory.Transmission, threads with { Runs = runs, Job = (sharing, "runs") });
        var fewer = threads with { Runs = Math.Max(10, runs / 5) };
        return new(network, shape, seed, trial, transmission => Try(transmission, fewer));
    }
}

/// <summary>What theory says of a network. A sweep's measures are r0, epidemic_probability and epidemic_size, and with edges simulated_probability and simulated_size.</summary>
public sealed class NetworkAnalyzeResult : Result
{
    internal NetworkAnalyzeResult(Report report)
        : base(report) { }

    /// <summary>For a large random network with these degrees.</summary>
    public NetworkTheory? Theory { get; internal init; }

    /// <summary>The final sizes on the network itself, if its edges were given.</summary>
    public CountDistribution? SimulatedSizes { get; internal init; }
}
