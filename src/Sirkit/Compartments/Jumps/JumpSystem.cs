using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Jumps;

/// <summary>One kind of event, which moves one person.</summary>
/// <param name="Flow">The flow that it belongs to.</param>
/// <param name="Source">The slot that it draws on, or <see cref="Language.Flow.Outside"/>.</param>
/// <param name="Node">Its rate is this node times the factor; or if null, the source's people times the factor.</param>
/// <param name="Factor">A share of the flow, or a rate for each person.</param>
/// <param name="Changes">What it adds to each slot.</param>
internal sealed record Jump(int Flow, int Source, int? Node, double Factor, (int Slot, int By)[] Changes);

/// <summary>
/// A model as a Markov chain on whole people. The state holds the compartments, each flow's total, perhaps the numbers
/// infected now and ever, and then any stages of stays, whose people are counted in their compartment as well.
/// </summary>
internal sealed class JumpSystem
{
    /// <summary>Up to here a double holds every whole number.</summary>
    public const double MostPeople = 9e15;

    /// <summary>A rate such as β (1 - I/N - R/N) may miss zero by this much through rounding.</summary>
    public const double Dust = 1e-9;

    private const int MostSlots = 2_000_000;

    /// <param name="values">The model.</param>
    /// <param name="staged">Whether stays become exponential stages. If not, they have no jumps, and an engine must time their exits.</param>
    /// <param name="countsCases">Whether the state holds the number ever infected.</param>
    public JumpSystem(ModelValues values, bool staged, bool countsCases = false)
    {
        Values = values;
        Model = values.Model;
        Size = Model.Compartments.Count + Model.Flows.Count;
        Infected = Outputs.InfectedPeople(Model) is [var only] ? only : Size++;
        Cases = countsCases ? Size++ : null;
        FirstStage = Size;
        var stays = staged ? values.Stays : [];
        if (stays.Sum(stay => (long)stay.Stages!.Value) > MostSlots)
            throw new InputException($"The stays have more than {Prose.Count(MostSlots)} stages in all. Use `engine: binomial`.");
        List<(Stay Stay, int First)> chains = [];
        foreach (var stay in stays)
        {
            chains.Add((stay, Size));
            Size += stay.Stages!.Value;
        }
        Entrances = chains
            .Where(chain => chain.Stay.Share > 0)
            .ToLookup(chain => Model.Flows[chain.Stay.Flow].From, chain => (chain.First, chain.Stay.Share));
        Stages = chains
            .SelectMany(
                chain => Enumerable.Range(chain.First, chain.Stay.Stages!.Value),
                (chain, slot) => (Model.Flows[chain.Stay.Flow].From, slot)
            )
            .ToLookup(stage => stage.From, stage => stage.slot);
        Jumps = [.. RateJumps(), .. chains.SelectMany(chain => StageJumps(chain.Stay, chain.First))];
    }

    public ModelValues Values { get; }

    public CheckedModel Model { get; }

    /// <summary>The slot of the infected people, which is a compartment's own if they are all in one.</summary>
    public int Infected { get; }

    public int? Cases { get; }

    public int FirstStage { get; }

    public int Size { get; }

    public Jump[] Jumps { get; }

    /// <summary>For each compartment with stages, the slots that its entrants are shared among.</summary>
    public ILookup<int, (int Slot, double Share)> Entrances { get; }

    public ILookup<int, int> Stages { get; }

    /// <summary>The starting values in whole people, and a warning if that took more than rounding's dust.</summary>
    public static double[] WholePeople(ModelValues values, List<string>? warnings = null)
    {
        double[] given = values.Initial();
        double[] whole = [.. given.Select(people => Math.Round(people, MidpointRounding.AwayFromZero))];
        if (whole.Sum() > MostPeople)
        {
            throw new InputException(
                Invariant($"A Markov chain counts up to {MostPeople:0e0} people, and the model starts with more. Use `engine: ode`.")
            );
        }

        string[] rounded =
        [
            .. Enumerable
                .Range(0, given.Length)
                .Where(slot => Math.Abs(given[slot] - whole[slot]) > 1e-6 + 1e-14 * given[slot])
                .Select(slot => Invariant($"{values.Model.Compartments[slot].Name} from {given[slot]:0.######} to {whole[slot]:0}")),
        ];
        if (rounded.Length > 0)
            warnings?.Add($"A Markov chain counts whole people, so starting values were rounded: {Prose.List(rounded, most: 6)}.");
        return whole;
    }

    /// <summary>The state at the start, with nobody in any stage yet.</summary>
    /// <param name="from">Its first state is taken; null takes the model's own start.</param>
    public double[] Start(StartingPoint? from = null) => StartFrom(from?.StateOf(0) ?? WholePeople(Values));

    /// <summary>The same from some compartments, and perhaps the flows' totals after them. Cases are counted from those infected now.</summary>
    public double[] StartFrom(double[] counts)
    {
        if (!Array.TrueForAll(counts, count => double.IsInteger(count) && count is >= 0 and <= MostPeople))
            throw new ArgumentException("A Markov chain starts from whole numbers of people.", nameof(counts));
        double[] state = [.. counts, .. new double[Size - counts.Length]];
        double infected = Outputs.InfectedPeople(Model).Sum(slot => state[slot]);
        state[Infected] = infected;
        if (Cases is { } cases)
            state[cases] = infected;
        return state;
    }

    /// <summary>What one person's move along a flow adds to the slots before the stages.</summary>
    public (int Slot, int By)[] Changes(int flow)
    {
        var moved = Model.Flows[flow];
        int Carries(int compartment) => Model.IsInfected(compartment) && !Model.Compartments[compartment].IsReservoir ? 1 : 0;
        List<(int Slot, int By)> changes = [(moved.From, -1), (moved.To, 1), (Model.Compartments.Count + flow, 1)];
        if (Infected >= Model.Compartments.Count)
            changes.Add((Infected, Carries(moved.To) - Carries(moved.From)));
        if (Cases is { } cases && Model.AddsCases(moved))
            changes.Add((cases, Carries(moved.To)));
        return Merged([.. changes]);
    }

    /// <summary>Whether a jump's rate is sure to be a proper one, so that it need never be checked.</summary>
    public bool IsAlwaysProper(Jump jump)
    {
        if (jump.Node is not { } node)
            return true;
        var anywhere = RateBounds.Anywhere(Values, [node], null, out bool areFinite)[node];
        if (!(anywhere.Low >= 0 && areFinite))
            return false;
        return jump.Source == Flow.Outside || RateBounds.Anywhere(Values, [node], slot => slot == jump.Source, out _)[node].High == 0;
    }

    /// <summary>A jump's rate, from registers that the rates' tape has filled for this state.</summary>
    public double Rate(Jump jump, double[] registers, double[] state, double time)
    {
        if (jump.Node is not { } node)
            return jump.Factor * state[jump.Source];
        bool hasPeople = jump.Source == Flow.Outside || state[jump.Source] > 0;
        return jump.Factor * Checked(jump.Flow, registers[node], hasPeople, time);
    }

    /// <summary>
    /// A flow's rate, if it is a proper one. An empty compartment's may be 0/0: a small population can die out altogether, and S I/(S + I)
    /// then means 0.
    /// </summary>
    public double Checked(int flow, double rate, bool hasPeople, double time)
    {
        bool isPositive = rate is > 0 and < double.PositiveInfinity;
        if (hasPeople && isPositive)
            return rate;
        bool isZero = hasPeople ? rate is <= 0 and >= -Dust : !(Math.Abs(rate) > Dust);
        if (isZero)
            return 0;
        throw isPositive ? FlowFault.Empty(Model, flow, time) : FlowFault.BadRate(Model, flow, time, rate);
    }

    private static (int Slot, int By)[] Merged((int Slot, int By)[] changes) =>
        [
            .. changes
                .AggregateBy(change => change.Slot, 0, (sum, change) => sum + change.By)
                .Where(change => change is { Key: not Flow.Outside, Value: not 0 })
                .Select(change => (change.Key, change.Value)),
        ];

    private IEnumerable<Jump> RateJumps() =>
        Model
            .Flows.Index()
            .Where(flow => flow.Item.Kind == FlowKind.Rate)
            .SelectMany(flow => Arrivals(flow.Index, flow.Item.From, flow.Item.Amount, 1, []));

    // From each stage of a stay to the next, and out of the last.
    private IEnumerable<Jump> StageJumps(Stay stay, int first)
    {
        int last = first + stay.Stages!.Value - 1;
        double rate = stay.Stages.Value / stay.Mean;
        var onward = Enumerable
            .Range(first, last - first)
            .Select(slot => new Jump(stay.Flow, slot, null, rate, [(slot, -1), (slot + 1, 1)]));
        return onward.Concat(Arrivals(stay.Flow, last, null, rate, [(last, -1)]));
    }

    // One jump for each stage that the flow's people may arrive in.
    private IEnumerable<Jump> Arrivals(int flow, int source, int? node, double factor, (int, int)[] leaving) =>
        Entrances[Model.Flows[flow].To]
            .DefaultIfEmpty((Slot: Flow.Outside, Share: 1))
            .Select(entrance => new Jump(
                flow,
                source,
                node,
                factor * entrance.Share,
                Merged([.. Changes(flow), .. leaving, (entrance.Slot, 1)])
            ));
}
