using Sirkit.Data;
using Sirkit.Data.Networks;
using Sirkit.Networks;

namespace Sirkit.Requests;

/// <summary>A request about a contact network, which is given by its degrees or by its edges.</summary>
public abstract record NetworkRequest : TabularRequest
{
    private protected NetworkRequest() { }

    /// <summary>A law such as poisson(4) or 0.9*poisson(2)+0.1*fixed(25), or a table of degree and nodes.</summary>
    [Setting("A law such as poisson(4) or 0.9*poisson(2)+0.1*fixed(25), or a table of degree and nodes.", Placeholder = "LAW|FILE")]
    public string? Degrees { get; init; }

    /// <summary>An edge list, or - for standard input.</summary>
    [Setting("An edge list, or - for standard input.", Placeholder = "FILE")]
    public string? Edges { get; init; }

    /// <summary>The number of people. With <c>Edges</c>, those whom it does not name have no contacts.</summary>
    [Setting(
        "The number of people. With `edges`, those whom it does not name have no contacts.",
        Least = 1,
        Most = ContactNetwork.MostNodes
    )]
    public int? Nodes { get; init; }

    /// <summary>Whether the edge list starts with a header, where that is not clear.</summary>
    [Setting("Whether the edge list starts with a header, where that is not clear.", Placeholder = "yes|no")]
    public bool? Header { get; init; }

    /// <summary>The degrees, and the network itself if an edge list gave them.</summary>
    private protected (DegreeDistribution Degrees, ContactNetwork? Network) Read(Job job, List<string> warnings)
    {
        if (Edges is not null && Degrees is null)
        {
            var network = EdgeList.Read(job.Read(Edges), TableOptions(), Header, Nodes, job.CancellationToken);
            warnings.AddRange(network.Warnings);
            return (network.Degrees, network);
        }
        if (Edges is not null || Degrees is null)
            throw new InputException("Give the network either by its degrees, as in `degrees: 'poisson(4)'`, or as `edges: FILE`.");
        Refuse("is for `edges`", nameof(Header));
        if (job.Exists(Degrees) || LooksLikePath(Degrees))
            return (NetworkFile.ReadDegrees(job.Read(Degrees), TableOptions(), warnings, job.CancellationToken), null);
        Refuse("is for a file, and `degrees` gives a law", TableSettings);
        return (DegreeDistribution.Parse(Degrees), null);
    }

    private static bool LooksLikePath(string text) =>
        text == "-" || (!text.Contains('(', StringComparison.Ordinal) && Path.HasExtension(text) && char.IsLetter(text[^1]));
}
