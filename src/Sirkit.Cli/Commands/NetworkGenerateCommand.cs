using System.CommandLine;
using Sirkit.Cli.Options;
using Sirkit.Reports;
using Sirkit.Reports.Networks;

namespace Sirkit.Cli.Commands;

internal sealed class NetworkGenerateCommand : ReportingCommand
{
    private readonly NetworkFlags _network = new();
    private readonly Option<long?> _seed = CommonOptions.Seed();

    public NetworkGenerateCommand()
        : base(
            "generate",
            "Draws a random network with given degrees, and writes it as an edge list.",
            "sirkit network generate --degrees 'powerlaw(2,50)' --nodes 1000 --out edges.csv"
        )
    {
        AddOptions([_seed, .. _network.All, .. OutputOptions]);
    }

    protected override Report Describe(Invocation call, IProgress<double> progress)
    {
        List<string> warnings = [];
        var (degrees, given) = _network.Read(call, warnings);
        if (given is not null)
            warnings.Add("Only the list's degrees are kept. The nodes are numbered afresh, so their numbers are not its names.");
        long seed = call.Seed(_seed);
        return GenerateReport.Describe(
            degrees.Generate(given is null ? (int?)call.Get(_network.Nodes) : null, seed, call.CancellationToken),
            seed,
            warnings
        );
    }

    protected override bool PrintsTable(Invocation call) => true;
}
