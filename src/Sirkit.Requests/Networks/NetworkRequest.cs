using Sirkit.Data;
using Sirkit.Networks;

namespace Sirkit.Requests;

/// <summary>A request about a contact network, which is given by its degrees or by its edges.</summary>
public abstract record NetworkRequest : TabularRequest
{
    private protected NetworkRequest() { }

    /// <summary>A law such as poisson(4) or 0.9*poisson(2)+0.1*fixed(25), or a table of degree and nodes.</summary>
    [Setting("A law such as poisson(4) or 0.9*poisson(2)+0.1*fixed(25), or a table of degree and nodes.", Placeholder = "LAW|FILE")]
    public string? Degrees { get; init; }

    /// <summary>An edge list, GraphML, GML, Pajek, Matrix Market or an adjacency matrix; or - for standard input.</summary>
    [Setting("An edge list, GraphML, GML, Pajek, Matrix Market or an adjacency matrix; or - for standard input.", Placeholder = "FILE")]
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

    private protected virtual ContactOptions Contacts => new() { HasHeader = Header, Nodes = Nodes };

    /// <summary>The degrees, and the network itself if an edge list gave them.</summary>
    private protected (DegreeDistribution Degrees, ContactNetwork? Network) Read(Job job, List<string> warnings)
    {
        if (Degrees is not null && Edges is null)
        {
            Refuse("is for `edges`", [nameof(Header), .. this is SpreadRequest ? NetworkSource.ContactSettings : []]);
            if (!NetworkSource.IsFile(job, Degrees))
                Refuse("is for a file, and `degrees` gives a law", TableSettings);
        }
        return new NetworkSource(Degrees, Edges, TableOptions(), Contacts).Read(job, warnings);
    }
}
