using Sirkit.Ensembles;
using Sirkit.Networks.Contacts;

namespace Sirkit.Networks.Simulation;

/// <summary>One run again: its network, who infected whom, and the number ill at each output until it is over.</summary>
internal sealed record OutbreakTrace(ContactNetwork Network, TransmissionTree Tree, List<double> Infected);

/// <summary>What all the runs of one simulation share, checked; and their running on the ensemble runner.</summary>
internal sealed class NetworkSimulator
{
    public const int MostOutputs = 20_000;

    private readonly ImmunePool _pool;

    public NetworkSimulator(ContactNetwork network, Transmission transmission, NetworkOptions options, long seed)
    {
        Network = network;
        Transmission = transmission;
        Options = options;
        Seed = seed;
        First = [.. options.First.Select(network.Find).Distinct()];
        Immune = (long)Math.Round(Immunization.Share * network.NodeCount);
        FirstCount = First.Length > 0 ? First.Length : options.Initial;
        if (FirstCount < 1 || FirstCount > Susceptible)
            throw new InputException($"There must be from 1 to {Prose.Count(Susceptible)} first cases, the number who are not immune.");
        Contacts = network.Clock is { } clock ? new ContactTimes(network.Routes, clock, TimeUnit.Day, calendar: null) : null;
        Until = options.Until ?? (NeverRecover ? Contacts!.End : null);
        if (Until == double.PositiveInfinity && options.Until is null)
            throw new InputException("The contacts repeat and nobody recovers, so a run would have no end. Give `illness`, or `until`.");
        if (
            options.Every is not (>= 1e-9 and <= 1e12)
            || Until is not (null or (>= 1e-9 and <= 1e12))
            || Until / options.Every >= MostOutputs - 1
        )
        {
            throw new InputException(
                $"`until` and `every` must be from 1e-9 to 1e12, and give fewer than {Prose.Count(MostOutputs)} outputs."
            );
        }

        Outputs = Until is { } until ? (int)Math.Max(1, Math.Ceiling(until / options.Every - 1e-9)) + 1 : null;
        Tick = ChooseTick();
        _pool = new ImmunePool(network, Immune, Immunization.IsByDegree, First);
    }

    public ContactNetwork Network { get; }

    public Transmission Transmission { get; }

    public NetworkOptions Options { get; }

    public Immunization Immunization => Options.Immunization ?? Immunization.None;

    /// <summary>Null unless the contacts have times.</summary>
    public ContactTimes? Contacts { get; }

    /// <summary>Null if runs are followed to their end.</summary>
    public double? Until { get; }

    public bool NeverRecover => Contacts is not null && Transmission is { Rates: null, GivenIllness: null };

    public long Seed { get; }

    /// <summary>The first cases that were named.</summary>
    public int[] First { get; }

    public int FirstCount { get; }

    public long Immune { get; }

    public long Susceptible => Network.NodeCount - Immune;

    /// <summary>Null if runs are followed to their end.</summary>
    public int? Outputs { get; }

    /// <summary>The unit in which the times of peaks are tallied.</summary>
    public double Tick { get; }

    /// <summary>If not null, each run draws a network of its own, of the same size, from a stream.</summary>
    public Func<Numerics.RandomStream, CancellationToken, ContactNetwork>? Regenerate { get; init; }

    public bool KeepsRisks { get; init; } = true;

    public double TimeOf(int output) => output + 1 == Outputs ? Until!.Value : Numerics.Rounding.Tidy(output * Options.Every);

    public (ContactNetwork Network, ImmunePool Pool) NetworkFor(long run, CancellationToken cancellationToken) =>
        Regenerate?.Invoke(new(Seed, -1 - run), cancellationToken) is { } own
            ? (own, new ImmunePool(own, Immune, Immunization.IsByDegree, First))
            : (Network, _pool);

    public NetworkSimulation Run(Ensemble ensemble) =>
        new(
            this,
            ensemble.Run<OutbreakSummary>(
                Math.Clamp(100_000 / Network.NodeCount, 1, 256),
                () =>
                    new OutbreakSummary(
                        KeepsRisks && Regenerate is null && Network.NodeCount <= RiskTally.MostPeople ? Network.NodeCount : null
                    ),
                () =>
                {
                    var outbreak = new OutbreakRun(this, new OutbreakClock(this), ensemble.CancellationToken);
                    return (first, count, summary) =>
                    {
                        for (long run = first; run < first + count; run++)
                            outbreak.Run(run, summary);
                    };
                }
            )
        );

    /// <summary>The tree is kept only on request, since it takes much room on a large network.</summary>
    public IEnumerable<OutbreakTrace> Traces(long runs, bool withTrees, CancellationToken cancellationToken)
    {
        var clock = new OutbreakClock(this);
        var outbreak = new OutbreakRun(this, clock, cancellationToken);
        var unused = new OutbreakSummary();
        for (long run = 0; run < runs; run++)
        {
            var tree = new TransmissionTree();
            clock.Path = [];
            outbreak.Tree = withTrees ? tree : null;
            outbreak.Run(run, unused);
            yield return new(outbreak.Network, tree, clock.Path);
        }
    }

    private double ChooseTick()
    {
        if (Contacts is not null)
            return Math.Pow(10, Math.Floor(Math.Log10(Contacts.Span)) - 5);
        return Transmission.Rates is var (rate, recovery)
            ? Math.Pow(10, -7 - Math.Floor(Math.Log10(rate + recovery)))
            : Transmission.GenerationTime;
    }
}
