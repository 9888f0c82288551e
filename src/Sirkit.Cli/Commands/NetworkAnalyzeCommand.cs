using System.CommandLine;
using Sirkit.Cli.Options;
using Sirkit.Ensembles;
using Sirkit.Networks;
using Sirkit.Reports;
using Sirkit.Reports.Networks;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Commands;

internal sealed class NetworkAnalyzeCommand : ReportingCommand
{
    private const int UsualLargest = 200;
    private const int UsualGenerations = 20;

    private readonly NetworkFlags _network = new();
    private readonly SpreadFlags _spread = new();
    private readonly Option<double?> _level = CommonOptions.Level();

    private readonly Option<long?> _largest = Whole("--largest", "Lists small outbreaks up to this size. Default 200.", 1, 2000);
    private readonly Option<long?> _generations = Whole(
        "--last-generation",
        "Lists the chance of extinction up to this generation. Default 20.",
        1,
        10_000
    );
    private readonly Option<long?> _runs = CommonOptions.Runs(
        "With --edges, the outbreaks to simulate beside the theory. Default 10,000, or fewer on a large network."
    );
    private readonly Option<long?> _seed = CommonOptions.Seed();
    private readonly Option<long?> _threads = CommonOptions.Threads();

    public NetworkAnalyzeCommand()
        : base(
            "analyze",
            "Derives R0, the chance and size of an epidemic, and what immunising does, from a network's degrees.",
            "sirkit network analyze --degrees 'negbin(8,0.5)' --transmissibility 0.1 --report network.html"
        )
    {
        Aliases.Add("analyse");
        AddOptions([
            .. _spread.All,
            _largest,
            _generations,
            _runs,
            _seed,
            _threads,
            _level,
            .. _network.All,
            .. OutputOptions,
            .. ShardOptions,
        ]);
    }

    protected override Report Describe(Invocation call, IProgress<double> progress)
    {
        List<string> warnings = _spread.IsGiven(call)
            ? []
            : ["Every edge is taken to transmit. Give --transmissibility, or --rate and --recovery."];
        var (degrees, network) = _network.Read(call, warnings);
        if (network is null)
        {
            call.Refuse(
                "is for --edges; the theory for --degrees is of an endless network, and draws nothing",
                _network.Nodes,
                _runs,
                _seed
            );
        }

        var sweep = _spread.Sweep(call);
        var settings = _spread.Settings(call, degrees.Counts?.Sum(), chance => Transmission.ByGenerations(chance));
        if (sweep.Axes.Count > 0)
            call.Refuse("sets the length of a list that a sweep leaves out", _largest, _generations);
        else if (network is null)
            call.Sharing.RequireWhole("Add --sweep");
        long seed = network is null ? 0 : call.Seed(_seed);
        var shape = network is null ? null : NetworkShape.Of(network, TheoryView.Farthest, call.CancellationToken);
        TheoryView View(int index, Sharing sharing)
        {
            var setting = settings[index];
            call.CancellationToken.ThrowIfCancellationRequested();
            NetworkTrial Try(Transmission transmission, Immunization immunization, bool isForChart)
            {
                long runs = call.Get(_runs) ?? NetworkTrial.UsualRuns(network!);
                var ensemble = new Ensemble(
                    isForChart ? Math.Max(10, runs / 5) : runs,
                    (int?)call.Get(_threads),
                    progress.Part(index, settings.Count),
                    call.CancellationToken
                );
                return NetworkTrial.Of(
                    network!,
                    transmission,
                    immunization,
                    seed,
                    isForChart ? ensemble : ensemble with { Job = (sharing, "runs") }
                );
            }
            return new TheoryView(
                degrees.Analyze(setting.Transmission, setting.Immunization),
                network is null ? null : new RealNetwork(network, shape!, seed, Try),
                (int)(call.Get(_largest) ?? UsualLargest),
                (int)(call.Get(_generations) ?? UsualGenerations),
                call.Get(_level) ?? CommonOptions.UsualLevel
            );
        }
        return sweep.Axes.Count == 0
            ? TheoryReport.Describe(View(0, call.Sharing), warnings, call.CancellationToken)
            : NetworkSweepReport.Describe(
                NetworkShapes.Json(network, degrees),
                sweep,
                call.Sharing.AtEach(settings.Count, (index, sharing) =>
                    sharing.Once("analysis", () => View(index, Sharing.None).Point, NetworkPoint.Transfer)
                ),
                network is null ? null : seed,
                warnings
            );
    }
}
