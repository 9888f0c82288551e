using Sirkit.Ensembles;
using Sirkit.Networks;
using Sirkit.Networks.Simulation;
using Sirkit.Reports;
using Sirkit.Reports.Networks;
using Sirkit.Results;

namespace Sirkit.Requests;

/// <summary>Simulates outbreaks on a network, by generations or in continuous time.</summary>
public sealed record NetworkSimulateRequest : SpreadRequest
{
    private const long UsualRuns = 1000;

    /// <summary>The number of first cases, picked at random in each run. Default 1.</summary>
    [Setting("The number of first cases, picked at random in each run. Default 1.", Least = 1, Most = ContactNetwork.MostNodes)]
    public int? Initial { get; init; }

    /// <summary>A first case by name, in place of <c>Initial</c>.</summary>
    [Setting("A first case by name, in place of `initial`. May be repeated.")]
    public IReadOnlyList<string> First
    {
        get => field ?? [];
        init => field = SettingValues.Copy(value);
    }

    /// <summary>With <c>Transmissibility</c>: the time from one generation's onset to the next. Default 1.</summary>
    [Setting("With `transmissibility`: the time from one generation's onset to the next. Default 1.", Least = 1e-9, Most = 1e9)]
    public double? GenerationTime { get; init; }

    /// <summary>With <c>Transmissibility</c>: how long a case is ill. Default: one generation time, or among timed contacts for good.</summary>
    [Setting(
        "With `transmissibility`: how long a case is ill. Default: one generation time, or among timed contacts for good.",
        Least = 1e-9,
        Most = 1e9
    )]
    public double? Illness { get; init; }

    /// <summary>The time at which runs stop. Default: when each is over.</summary>
    [Setting("The time at which runs stop. Default: when each is over.", Least = 1e-9, Most = 1e12)]
    public double? Until { get; init; }

    /// <summary>The time between outputs. Default 1, or among timed contacts one that suits them.</summary>
    [Setting("The time between outputs. Default 1, or among timed contacts one that suits them.", Least = 1e-9, Most = 1e12)]
    public double? Every { get; init; }

    /// <summary>With <c>Degrees</c>, draws a new network for each run.</summary>
    [Setting("With `degrees`, draws a new network for each run.")]
    public bool Regenerate { get; init; }

    /// <summary>The outbreaks to simulate. Default 1,000, or fewer on a large network.</summary>
    [RunsSetting("The outbreaks to simulate. Default 1,000, or fewer on a large network.")]
    public long? Runs { get; init; }

    /// <inheritdoc cref="Request.Run"/>
    public new NetworkSimulateResult Run(RequestContext? context = null, CancellationToken cancellationToken = default) =>
        (NetworkSimulateResult)base.Run(context, cancellationToken);

    internal override Result Execute(Job job)
    {
        var sweep = CheckedSweep();
        RefuseUnused(job);
        List<string> warnings = [];
        var (degrees, given) = Read(job, warnings);
        warnings.AddRange(LengthWarnings(given));
        long seed = job.Seed(Seed);
        double nodes = given?.NodeCount ?? Nodes ?? degrees.Counts?.Sum() ?? 1;
        var settings = Settings(sweep, nodes, chance => Transmission.ByGenerations(chance, GenerationTime ?? 1, Illness));
        var network = given ?? degrees.Generate(Nodes, seed, job.CancellationToken);
        long runs = Runs ?? Math.Min(UsualRuns, NetworkTrial.UsualRuns(network));
        if (given is null)
            warnings.AddRange(WarningsOfGenerated(network, runs));

        NetworkSimulation Simulate(int index, Sharing sharing)
        {
            var simulator = new NetworkSimulator(
                network,
                settings[index].Transmission,
                Options(settings[index].Immunization, Every ?? UsualEvery(network, settings[index].Transmission)),
                seed
            )
            {
                KeepsRisks = Sweep.Count == 0,
                Regenerate = Regenerate ? (random, token) => ConfigurationModel.Generate(degrees, Nodes, random, token) : null,
            };
            return simulator.Run(
                new Ensemble(runs, Threads, job.Progress.Part(index, settings.Count), job.CancellationToken) { Job = (sharing, "runs") }
            );
        }
        OutbreakReport Described(NetworkSimulation simulation) =>
            new(new NetworkOutbreaks(simulation, job.CancellationToken), Level ?? Usual.Level);
        if (Sweep.Count == 0)
        {
            var simulation = Simulate(0, job.Sharing);
            var described = Described(simulation);
            return new NetworkSimulateResult(described.Describe(warnings)) { Simulation = simulation, PeopleView = described.People };
        }
        var points = job.Sharing.AtEach(settings.Count, (index, sharing) => Described(Simulate(index, sharing)).Point);
        return new NetworkSimulateResult(NetworkSweep.Describe(new(network, network.Degrees), sweep, points, seed, warnings))
        {
            Sweep = SweepPoint.Of(sweep, points),
        };
    }

    private void RefuseUnused(Job job)
    {
        if (!SaysHowItSpreads)
            throw new InputException("Say how the infection spreads: `transmissibility: 0.3`, or `rate: 0.2` `recovery: 0.1`.");
        if (IsContinuous)
        {
            Refuse(
                "is for `transmissibility`; in continuous time `recovery` sets the length of an illness",
                nameof(GenerationTime),
                nameof(Illness)
            );
        }
        if (Times is not null)
            Refuse("does not go with `times`, which say when each infection happens", nameof(GenerationTime));
        if (Sweep.Count > 0)
            job.RefuseExtra(Extras.People | Extras.Tree, NetworkSimulateResult.NeedsOneSetting);
        if (Regenerate)
            job.RefuseExtra(Extras.People, "`people` needs the same people in every run, so it cannot go with `regenerate`.");
        if (First.Count > 0)
            Refuse("cannot go with `first`, which names the first cases", nameof(Initial));
        if (Edges is not null)
            Refuse("is for `degrees`. An edge list is one network", nameof(Regenerate));
    }

    private NetworkOptions Options(Immunization immunization, double every) =>
        new()
        {
            Initial = Initial ?? 1,
            First = [.. First.Select(name => name.Trim())],
            Immunization = immunization,
            Until = Until,
            Every = every,
        };

    // Timed contacts may span a million seconds, or half a day and then a long illness.
    private double UsualEvery(ContactNetwork network, Transmission transmission)
    {
        if (network.Clock is not { } clock)
            return 1;
        double days = clock.Unit?.Days ?? 1;
        double illness = 10 / transmission.Rates?.Recovery ?? transmission.GivenIllness ?? 0;
        double span = Until ?? (clock.Span * days + illness) * (clock.Period is null ? 1 : 4);
        double step = Math.Pow(10, Math.Ceiling(Math.Log10(span / 500)));
        return Math.Max(step, Math.Min(1, Math.Pow(10, Math.Floor(Math.Log10(clock.Gap * days)))));
    }

    private IEnumerable<string> WarningsOfGenerated(ContactNetwork network, long runs)
    {
        foreach (string warning in network.Warnings)
            yield return Regenerate ? $"In the first network, which is the one described: {warning}" : warning;
        if (!Regenerate && NetworkSource.IsSmall(network, runs))
            yield return "All the runs share one random network, and small ones differ much. `regenerate` draws one for each run.";
    }
}

/// <summary>Outbreaks on a network. A sweep's measures are mean (of the final size), major_probability and peak_mean.</summary>
public sealed class NetworkSimulateResult : Result
{
    internal const string NeedsOneSetting = "`people` and `tree` are of the runs of one setting, so they cannot go with `sweep`.";

    internal NetworkSimulateResult(Report report)
        : base(report) { }

    /// <summary>Their sizes, peaks and course.</summary>
    public NetworkSimulation? Simulation { get; internal init; }

    internal PeopleView? PeopleView { private get; init; }

    /// <summary>Each person's chance of being infected.</summary>
    /// <exception cref="InputException">The result is a sweep, or each run had its own network.</exception>
    public TidyTable People() => (PeopleView ?? throw new InputException(NeedsOneSetting)).Risks();

    /// <summary>Each case of the first runs, with its infector. They are run again as the rows are read.</summary>
    /// <exception cref="InputException">The result is a sweep.</exception>
    public TidyTable Tree(long count) => (PeopleView ?? throw new InputException(NeedsOneSetting)).Tree(count);
}
