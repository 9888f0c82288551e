using System.CommandLine;
using Sirkit.Data;
using Sirkit.Data.Networks;
using Sirkit.Networks;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Options;

/// <summary>The options that say which network a command works on.</summary>
internal sealed class NetworkFlags
{
    private readonly TableFlags _table = new();

    private readonly Option<string?> _degrees = Text(
        "--degrees",
        "LAW|FILE",
        "A law such as poisson(4) or 0.9*poisson(2)+0.1*fixed(25), or a table of degree and nodes."
    );
    private readonly Option<string?> _edges = Text("--edges", "FILE", "An edge list, or - for standard input.");

    private readonly Option<Answer?> _header = Choice<Answer>(
        "--header",
        "Whether the edge list starts with a header, where that is not clear."
    );

    private enum Answer
    {
        Yes,
        No,
    }

    public Option<long?> Nodes { get; } =
        Whole("--nodes", "The number of people. With --edges, those whom it does not name have no contacts.", 1, ContactNetwork.MostNodes);

    public Option[] All => [_degrees, _edges, Nodes, _header, .. _table.All];

    /// <summary>The degrees, and the network itself if an edge list gave them.</summary>
    public (DegreeDistribution Degrees, ContactNetwork? Network) Read(Invocation call, List<string> warnings)
    {
        if (call.Has(_degrees) == call.Has(_edges))
            throw new InputException("Give the network either by its degrees, as in --degrees 'poisson(4)', or as --edges FILE.");
        if (call.Get(_edges) is { } path)
        {
            var network = EdgeList.Read(
                call.Read(path),
                _table.Read(call),
                call.Get(_header) is { } answer ? answer == Answer.Yes : null,
                (int?)call.Get(Nodes),
                call.CancellationToken
            );
            warnings.AddRange(network.Warnings);
            return (network.Degrees, network);
        }
        call.Refuse("is for --edges", _header);
        string text = call.Get(_degrees)!;
        if (
            call.Exists(text)
            || text == "-"
            || (!text.Contains('(', StringComparison.Ordinal) && Path.HasExtension(text) && char.IsLetter(text[^1]))
        )
        {
            return (NetworkFile.ReadDegrees(call.Read(text), _table.Read(call), warnings, call.CancellationToken), null);
        }

        call.Refuse("is for a file, and --degrees gives a law", _table.All);
        return (DegreeDistribution.Parse(text), null);
    }
}
