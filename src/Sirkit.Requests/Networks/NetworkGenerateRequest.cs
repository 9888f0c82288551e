using Sirkit.Networks;
using Sirkit.Reports;
using Sirkit.Reports.Networks;

namespace Sirkit.Requests;

/// <summary>Draws a random network with given degrees.</summary>
public sealed record NetworkGenerateRequest : NetworkRequest
{
    /// <summary>Fixes the random numbers. Without it, one is drawn and shown.</summary>
    [SeedSetting]
    public long? Seed { get; init; }

    /// <inheritdoc cref="Request.Run"/>
    public new NetworkGenerateResult Run(RequestContext? context = null, CancellationToken cancellationToken = default) =>
        (NetworkGenerateResult)base.Run(context, cancellationToken);

    internal override Result Execute(Job job)
    {
        List<string> warnings = [];
        var (degrees, given) = Read(job, warnings);
        if (given is not null)
            warnings.Add("Only the list's degrees are kept. The nodes are numbered afresh, so their numbers are not its names.");
        long seed = job.Seed(Seed);
        var network = degrees.Generate(given is null ? Nodes : null, seed, job.CancellationToken);
        return new NetworkGenerateResult(GenerateReport.Describe(network, seed, warnings), network);
    }
}

/// <summary>A random network. The report's table is its edge list.</summary>
public sealed class NetworkGenerateResult : Result
{
    internal NetworkGenerateResult(Report report, ContactNetwork network)
        : base(report) => Network = network;

    /// <summary>The network.</summary>
    public ContactNetwork Network { get; }
}
