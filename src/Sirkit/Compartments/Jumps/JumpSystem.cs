using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Jumps;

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
    private const int MostBranches = 20_000;

    /// <param name="values">The model.</param>
    /// <param name="staged">Whether stays become exponential stages. If not, they have no jumps, and an engine must time their exits.</param>
    /// <param name="countsCases">Whether the state holds the number ever infected.</param>
    /// <param name="isWhole">False for an engine that moves fractions of people, which takes only the layout of the state from here.</param>
    public JumpSystem(ModelValues values, bool staged, bool countsCases = false, bool isWhole = true)
    {
        IsWhole = isWhole;
        Values = values;
        Model = values.Model;
        if (isWhole)
            RequireWholeMultiples(Model);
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

    public bool IsWhole { get; }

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
        int[] people = Outputs.People(values.Model);
        double[] whole = [.. given];
        Array.ForEach(people, slot => whole[slot] = Math.Round(given[slot], MidpointRounding.AwayFromZero));
        if (values.Model.Triggers.Count > 0)
            values.SetTriggers(whole, time: 0, phase: 0);
        if (people.Sum(slot => whole[slot]) > MostPeople)
        {
            throw new InputException(
                Invariant($"A Markov chain counts up to {MostPeople:0e0} people, and the model starts with more. Use `engine: ode`.")
            );
        }

        string[] rounded =
        [
            .. people
                .Where(slot => Math.Abs(given[slot] - whole[slot]) > 1e-6 + 1e-14 * given[slot])
                .Select(slot => Invariant($"{values.Model.Compartments[slot].Name} from {given[slot]:0.######} to {whole[slot]:0}")),
        ];
        if (rounded.Length > 0)
            warnings?.Add($"A Markov chain counts whole people, so starting values were rounded: {Prose.List(rounded, most: 6)}.");
        return whole;
    }

    /// <summary>The state at the start, with nobody in any stage yet.</summary>
    /// <param name="from">Its first state is taken; null takes the model's own start.</param>
    public double[] Start(StartingPoint? from = null) => StartFrom(from?.StateOf(0) ?? (IsWhole ? WholePeople(Values) : Values.Initial()));

    /// <summary>The same from some compartments, and perhaps the flows' totals after them. Cases are counted from those infected now.</summary>
    public double[] StartFrom(double[] counts)
    {
        bool IsCount(double value, int slot) => Model.IsSigned(slot) || (double.IsInteger(value) && value is >= 0 and <= MostPeople);
        if (IsWhole && !counts.Index().All(slot => IsCount(slot.Item, slot.Index)))
            throw new ArgumentException("A Markov chain starts from whole numbers of people.", nameof(counts));
        double[] state = [.. counts, .. new double[Size - counts.Length]];
        double infected = Outputs.InfectedPeople(Model).Sum(slot => state[slot]);
        state[Infected] = infected;
        if (Cases is { } cases)
            state[cases] = infected;
        return state;
    }

    /// <summary>What one move along a flow adds to the slots before the stages.</summary>
    public (int Slot, int By)[] Changes(int flow)
    {
        var moved = Model.Flows[flow];
        int gain = (int)Model.InfectedGain(moved);
        List<(int Slot, int By)> changes =
        [
            .. moved.Sources.Select(source => (source.Compartment, -(int)source.Count)),
            .. moved.Targets.Select(target => (target.Compartment, (int)target.Count)),
            (Model.Compartments.Count + flow, 1),
        ];
        if (Infected >= Model.Compartments.Count)
            changes.Add((Infected, gain));
        if (Cases is { } cases && Model.AddsCases(moved))
            changes.Add((cases, Math.Max(0, gain)));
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
    public double Rate(Jump jump, double[] registers, double[] state, double time) =>
        jump.Node is { } node ? Rate(jump, registers[node], state, time) : jump.Factor * state[jump.Source];

    /// <summary>That of a jump that has a node, from its flow's rate.</summary>
    public double Rate(Jump jump, double flowRate, double[] state, double time) =>
        jump.Share(state) * Checked(jump.Flow, flowRate, jump.EmptySource(state), time);

    /// <summary>
    /// A flow's rate, if it is a proper one. An empty compartment's may be 0/0: a small population can die out altogether, and S I/(S + I)
    /// then means 0.
    /// </summary>
    public double Checked(int flow, double rate, int emptySource, double time)
    {
        bool hasPeople = emptySource == Flow.Outside;
        bool isPositive = rate is > 0 and < double.PositiveInfinity;
        if (hasPeople && isPositive)
            return rate;
        bool isZero = hasPeople ? rate is <= 0 and >= -Dust : !(Math.Abs(rate) > Dust);
        if (isZero)
            return 0;
        throw isPositive ? FlowFault.Empty(Model, flow, emptySource, time) : FlowFault.BadRate(Model, flow, time, rate);
    }

    public static void RequireWholeMultiples(CheckedModel model)
    {
        static bool IsWhole(FlowEnd end) => double.IsInteger(end.Count) && end.Count <= 1e6;
        if (model.Flows.Find(flow => !flow.IsSimple && !flow.Sources.Concat(flow.Targets).All(IsWhole)) is { } partial)
        {
            const string fault = "This engine needs each multiple to be a whole number up to a million. Use `engine: ode`.";
            throw model.Refusal(partial.Syntax.Place, fault);
        }
    }

    private static (int Slot, int By)[] Merged((int Slot, int By)[] changes) =>
        [
            .. changes
                .AggregateBy(change => change.Slot, 0, (sum, change) => sum + change.By)
                .Where(change => change is { Key: not Flow.Outside, Value: not 0 })
                .Select(change => (change.Key, change.Value)),
        ];

    private IEnumerable<Jump> RateJumps() =>
        Model.Flows.Index().Where(flow => flow.Item.Kind == FlowKind.Rate).SelectMany(flow => Departures(flow.Index).SelectMany(Arrivals));

    // One jump for each way that the flow's people may be found in the stages of their stays.
    private List<Jump> Departures(int index)
    {
        var flow = Model.Flows[index];
        List<Jump> jumps =
        [
            new(index, flow.From, flow.Amount, 1, Changes(index)) { JointSources = flow.HasJointSources ? flow.Sources : [] },
        ];
        foreach (var (source, count) in flow.Sources.Where(source => Stages.Contains(source.Compartment)))
        {
            for (int person = 0; person < count; person++)
                jumps = Branched(jumps, Stages[source], (jump, stage) => WithPick(jump, source, stage));
        }
        return jumps;
    }

    private static Jump WithPick(Jump jump, int compartment, int stage)
    {
        int fromStage = jump.Picks.Count(pick => pick.Stage == stage);
        int fromCompartment = jump.Picks.Count(pick => pick.Compartment == compartment);
        return jump with
        {
            Picks = [.. jump.Picks, new(stage, compartment, fromStage, fromCompartment)],
            Changes = Merged([.. jump.Changes, (stage, -1)]),
        };
    }

    // From each stage of a stay to the next, and out of the last.
    private IEnumerable<Jump> StageJumps(Stay stay, int first)
    {
        int last = first + stay.Stages!.Value - 1;
        double rate = stay.Stages.Value / stay.Mean;
        var onward = Enumerable
            .Range(first, last - first)
            .Select(slot => new Jump(stay.Flow, slot, null, rate, [(slot, -1), (slot + 1, 1)]));
        return onward.Concat(Arrivals(new Jump(stay.Flow, last, null, rate, Merged([.. Changes(stay.Flow), (last, -1)]))));
    }

    // One jump for each way that the flow's people may be shared among the first stages of stays.
    private List<Jump> Arrivals(Jump departure)
    {
        static Jump Entering(Jump jump, (int Slot, double Share) entrance) =>
            jump with
            {
                Factor = jump.Factor * entrance.Share,
                Changes = Merged([.. jump.Changes, (entrance.Slot, 1)]),
            };
        List<Jump> jumps = [departure];
        foreach (var (target, count) in Model.Flows[departure.Flow].Targets.Where(target => Entrances.Contains(target.Compartment)))
        {
            for (int person = 0; person < count; person++)
                jumps = Branched(jumps, Entrances[target], Entering);
        }
        return jumps;
    }

    private List<Jump> Branched<T>(List<Jump> jumps, IEnumerable<T> choices, Func<Jump, T, Jump> choose) =>
        (long)jumps.Count * choices.Count() <= MostBranches
            ? [.. jumps.SelectMany(_ => choices, choose)]
            : throw Model.Refusal(
                Model.Flows[jumps[0].Flow].Syntax.Place,
                "This flow moves too many people at once between stages of stays. Use `engine: gillespie`."
            );
}
