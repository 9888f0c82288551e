using Sirkit.Ensembles;

namespace Sirkit.Networks.Simulation;

/// <summary>One run again: its network, the generation of each case, and the number ill at each output until it is over.</summary>
internal sealed record OutbreakTrace(ContactNetwork Network, Dictionary<int, int> Generations, List<double> Infected);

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
        if (
            options.Every is not (>= 1e-9 and <= 1e12)
            || options.Until is not (null or (>= 1e-9 and <= 1e12))
            || options.Until / options.Every >= MostOutputs - 1
        )
        {
            throw new InputException(
                $"`until` and `every` must be from 1e-9 to 1e12, and give fewer than {Prose.Count(MostOutputs)} outputs."
            );
        }

        Outputs = options.Until is { } until ? (int)Math.Max(1, Math.Ceiling(until / options.Every - 1e-9)) + 1 : null;
        Tick = transmission.Rates is var (rate, recovery)
            ? Math.Pow(10, -7 - Math.Floor(Math.Log10(rate + recovery)))
            : transmission.GenerationTime;
        _pool = new ImmunePool(network, Immune, Immunization.IsByDegree, First);
    }

    public ContactNetwork Network { get; }

    public Transmission Transmission { get; }

    public NetworkOptions Options { get; }

    public Immunization Immunization => Options.Immunization ?? Immunization.None;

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

    public double TimeOf(int output) => output + 1 == Outputs ? Options.Until!.Value : Numerics.Rounding.Tidy(output * Options.Every);

    public (ContactNetwork Network, ImmunePool Pool) NetworkFor(long run, CancellationToken cancellationToken) =>
        Regenerate?.Invoke(new(Seed, -1 - run), cancellationToken) is { } own
            ? (own, new ImmunePool(own, Immune, Immunization.IsByDegree, First))
            : (Network, _pool);

    public NetworkSimulation Run(Ensemble ensemble) =>
        new(
            this,
            ensemble.Run<OutbreakSummary>(
                Math.Clamp(100_000 / Network.NodeCount, 1, 256),
                () => new OutbreakSummary(),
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

    /// <summary>Generations are kept only on request, since they take much room on a large network.</summary>
    public OutbreakTrace Trace(long run, bool withGenerations, CancellationToken cancellationToken)
    {
        var clock = new OutbreakClock(this) { Path = [] };
        var outbreak = new OutbreakRun(this, clock, cancellationToken) { Generations = withGenerations ? [] : null };
        outbreak.Run(run, new OutbreakSummary());
        return new(outbreak.Network, outbreak.Generations ?? [], clock.Path);
    }
}
