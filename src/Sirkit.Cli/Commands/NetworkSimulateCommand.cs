using System.CommandLine;
using Sirkit.Cli.Options;
using Sirkit.Ensembles;
using Sirkit.Networks;
using Sirkit.Networks.Simulation;
using Sirkit.Reports;
using Sirkit.Reports.Networks;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Commands;

internal sealed class NetworkSimulateCommand : ReportingCommand
{
    private const int FewNodes = 5000;

    private readonly NetworkFlags _network = new();
    private readonly SpreadFlags _spread = new();
    private readonly Option<string[]> _first = Repeated<string>(
        "--first",
        "NAME",
        "A first case by name, in place of --initial. May be repeated.",
        text => [text.Trim()]
    );
    private readonly Option<bool> _regenerate = Flag("--regenerate", "With --degrees, draws a new network for each run.");

    private readonly Option<double?> _generationTime = Number(
        "--generation-time",
        "With --transmissibility: the time from one generation's onset to the next. Default 1.",
        1e-9,
        1e9
    );
    private readonly Option<double?> _illness = Number(
        "--illness",
        "With --transmissibility: how long a case counts as ill. Default: one generation time.",
        1e-9,
        1e9
    );
    private readonly Option<double?> _until = Number("--until", "The time at which runs stop. Default: when each is over.", 1e-9, 1e12);
    private readonly Option<double?> _every = Number("--every", "The time between outputs. Default 1.", 1e-9, 1e12);
    private readonly Option<double?> _level = CommonOptions.Level();

    private readonly Option<long?> _initial = Whole(
        "--initial",
        "The number of first cases, picked at random in each run. Default 1.",
        1,
        ContactNetwork.MostNodes
    );
    private readonly Option<long?> _runs = CommonOptions.Runs("The outbreaks to simulate. Default 1,000, or fewer on a large network.");
    private readonly Option<long?> _seed = CommonOptions.Seed();
    private readonly Option<long?> _threads = CommonOptions.Threads();

    public NetworkSimulateCommand()
        : base(
            "simulate",
            "Simulates outbreaks on a network, by generations or in continuous time.",
            "sirkit network simulate --degrees 'poisson(4)' --nodes 300 --rate 0.2 --recovery 0.2 --report outbreaks.html"
        )
    {
        AddOptions([
            .. _spread.All,
            _initial,
            _first,
            _generationTime,
            _illness,
            _until,
            _every,
            _regenerate,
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
        if (!_spread.IsGiven(call))
            throw new InputException("Say how the infection spreads: --transmissibility 0.3, or --rate 0.2 --recovery 0.1.");
        if (_spread.IsContinuous(call))
        {
            call.Refuse(
                "is for --transmissibility; in continuous time --recovery sets the length of an illness",
                _generationTime,
                _illness
            );
        }

        if (call.Has(_first))
            call.Refuse("cannot go with --first, which names the first cases", _initial);
        List<string> warnings = [];
        var (degrees, given) = _network.Read(call, warnings);
        if (given is not null)
            call.Refuse("is for --degrees. An edge list is one network", _regenerate);
        int? nodes = (int?)call.Get(_network.Nodes);
        long seed = call.Seed(_seed);
        var sweep = _spread.Sweep(call);
        var settings = _spread.Settings(call, given?.NodeCount ?? nodes ?? degrees.Counts?.Sum() ?? 1, chance =>
            Transmission.ByGenerations(chance, call.Get(_generationTime) ?? 1, call.Get(_illness))
        );
        var network = given ?? degrees.Generate(nodes, seed, call.CancellationToken);
        long runs = call.Get(_runs) ?? Math.Min(1000, NetworkTrial.UsualRuns(network));
        if (given is null)
        {
            warnings.AddRange(
                call.Get(_regenerate)
                    ? network.Warnings.Select(warning => $"In the first network, which is the one described: {warning}")
                    :
                    [
                        .. network.Warnings,
                        .. network.NodeCount < FewNodes && runs > 1
                            ? ["All the runs share one random network, and small ones differ much. --regenerate draws one for each run."]
                            : Array.Empty<string>(),
                    ]
            );
        }

        OutbreakReport Simulate(int index, Sharing sharing)
        {
            var setting = settings[index];
            var options = new NetworkOptions
            {
                Initial = (int)(call.Get(_initial) ?? 1),
                First = call.Get(_first) ?? [],
                Immunization = setting.Immunization,
                Until = call.Get(_until),
                Every = call.Get(_every) ?? 1,
            };
            var simulator = new NetworkSimulator(network, setting.Transmission, options, seed)
            {
                Regenerate = call.Get(_regenerate) ? (random, token) => ConfigurationModel.Generate(degrees, nodes, random, token) : null,
            };
            var result = simulator.Run(
                new Ensemble(runs, (int?)call.Get(_threads), progress.Part(index, settings.Count), call.CancellationToken)
                {
                    Job = (sharing, "runs"),
                }
            );
            return new OutbreakReport(result, call.Get(_level) ?? CommonOptions.UsualLevel, call.CancellationToken);
        }
        return sweep.Axes.Count == 0
            ? Simulate(0, call.Sharing).Describe(warnings)
            : NetworkSweepReport.Describe(
                NetworkShapes.Json(network, network.Degrees),
                sweep,
                call.Sharing.AtEach(settings.Count, (index, sharing) => Simulate(index, sharing).Point),
                seed,
                warnings
            );
    }
}
