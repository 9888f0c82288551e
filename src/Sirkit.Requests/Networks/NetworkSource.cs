using Sirkit.Data;
using Sirkit.Data.Networks.Formats;
using Sirkit.Networks;

namespace Sirkit.Requests;

/// <summary>Reads the network that a request's settings give.</summary>
/// <param name="Degrees">A law or a file.</param>
/// <param name="Edges">A file.</param>
/// <param name="Table">How to read either.</param>
/// <param name="Contacts">What else to read of the edges.</param>
internal sealed record NetworkSource(string? Degrees, string? Edges, TableOptions Table, ContactOptions Contacts)
{
    private const int FewNodes = 5000;

    /// <summary>The settings that only edges have.</summary>
    public static string[] ContactSettings => ["Weights", "Directed", "Times", "TimeUnit", "ContactLength", "Repeat"];

    public static bool IsFile(Job job, string degrees) =>
        job.Exists(degrees)
        || degrees == "-"
        || (!degrees.Contains('(', StringComparison.Ordinal) && Path.HasExtension(degrees) && char.IsLetter(degrees[^1]));

    /// <summary>Whether runs that share one random network may mislead.</summary>
    public static bool IsSmall(ContactNetwork network, long runs) => network.NodeCount < FewNodes && runs > 1;

    /// <summary>The degrees, and the network itself if an edge list gave them.</summary>
    public (DegreeDistribution Degrees, ContactNetwork? Network) Read(Job job, List<string> warnings)
    {
        if (Edges is not null && Degrees is null)
        {
            var network = GraphFormats.Read(job.Read(Edges), Table, Contacts, job.CancellationToken);
            warnings.AddRange(network.Warnings);
            return (network.Degrees, network);
        }
        if (Edges is not null || Degrees is null)
            throw new InputException("Give the network either by its degrees, as in `degrees: 'poisson(4)'`, or as `edges: FILE`.");
        return (
            IsFile(job, Degrees)
                ? NetworkFile.ReadDegrees(job.Read(Degrees), Table, warnings, job.CancellationToken)
                : DegreeDistribution.Parse(Degrees),
            null
        );
    }
}
