using System.CommandLine;
using Sirkit.Cli.Options;
using Sirkit.Ensembles;
using Sirkit.Reports;
using Sirkit.Reports.Chains;
using Sirkit.Reports.Rendering;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Commands;

internal sealed class ChainSimulateCommand : ChainCommand
{
    private const long UsualRuns = 10_000,
        UsualPaths = 1000;

    private readonly Option<string?> _paths = OutputPath("--paths", "Writes single runs, generation by generation.", ".csv");

    private readonly Option<long?> _runs = CommonOptions.Runs("The outbreaks to simulate. Default 10,000."),
        _pathCount = Whole("--path-count", "How many of the runs --paths writes. Default 1,000.", 1, 10_000_000),
        _seed = CommonOptions.Seed(),
        _threads = CommonOptions.Threads();

    public ChainSimulateCommand()
        : base(
            "simulate",
            "Simulates many outbreaks and summarises them.",
            "sirkit chain simulate --population 500 --sweep p=0.002,0.0045,0.01 --sweep immune=0%:75%:16 --plot herd.svg"
        )
    {
        AddOptions([.. Outbreak.All, _runs, _seed, _threads, Level, _paths, _pathCount, .. OutputOptions]);
    }

    protected override Option[] SingleOptions => [_paths];

    protected override Report Describe(Invocation call, IProgress<double> progress)
    {
        long runs = call.Get(_runs) ?? UsualRuns,
            seed = call.Get(_seed) ?? Ensemble.DrawSeed();
        string? paths = call.Get(_paths);
        if (paths is null)
            call.Refuse("says how many runs --paths writes, so it needs --paths", _pathCount);
        else
            call.Outputs.Plan(paths);

        return Describe(call, progress, (epidemic, level, part) =>
        {
            var result = epidemic.Simulate(runs, seed, (int?)call.Get(_threads), part, call.CancellationToken);
            if (paths is not null)
            {
                call.Outputs.StageText(paths, text =>
                    CsvWriter.Write(
                        ChainReport.Paths(epidemic, seed, Math.Min(runs, call.Get(_pathCount) ?? UsualPaths), call.CancellationToken),
                        text
                    )
                );
            }

            return new ChainView(result, level) { Seed = seed };
        });
    }
}
