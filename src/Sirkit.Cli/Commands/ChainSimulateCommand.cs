using System.CommandLine;
using Sirkit.Chains.Simulation;
using Sirkit.Cli.Options;
using Sirkit.Ensembles;
using Sirkit.Reports;
using Sirkit.Reports.Chains;

namespace Sirkit.Cli.Commands;

internal sealed class ChainSimulateCommand : ChainCommand
{
    private const long UsualRuns = 10_000;

    private readonly PathFlags _paths = new("generation by generation");

    private readonly Option<long?> _runs = CommonOptions.Runs("The outbreaks to simulate. Default 10,000.");
    private readonly Option<long?> _seed = CommonOptions.Seed();
    private readonly Option<long?> _threads = CommonOptions.Threads();

    public ChainSimulateCommand()
        : base(
            "simulate",
            "Simulates many outbreaks and summarises them.",
            "sirkit chain simulate --population 500 --sweep p=0.002,0.0045,0.01 --sweep immune=0%:75%:16 --plot herd.svg"
        )
    {
        AddOptions([.. Outbreak.All, _runs, _seed, _threads, Level, .. _paths.All, .. OutputOptions, .. ShardOptions]);
    }

    protected override Option[] SingleOptions => [_paths.File];

    protected override Report Describe(Invocation call, IProgress<double> progress)
    {
        long runs = call.Get(_runs) ?? UsualRuns;
        long seed = call.Seed(_seed);
        _paths.Plan(call);
        return Describe(call, progress, (epidemic, level, part, sharing) =>
        {
            var result = new ChainSimulator(epidemic, seed).Run(
                new Ensemble(runs, (int?)call.Get(_threads), part, call.CancellationToken) { Job = (sharing, "runs") }
            );
            _paths.Write(call, runs, count => ChainReport.Paths(epidemic, seed, count, call.CancellationToken));
            return new ChainView(result, level) { Seed = seed };
        });
    }
}
