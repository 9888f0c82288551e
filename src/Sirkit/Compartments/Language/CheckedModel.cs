using Sirkit.Laws;

namespace Sirkit.Compartments.Language;

/// <summary>One member of a parameter's family, such as N[child], and its node.</summary>
internal sealed record ModelParameter(string Name, string Family, int Node, Place Place)
{
    /// <summary>The bounds, if it is to be estimated.</summary>
    public (int Lower, int Upper)? Bounds { get; init; }

    public BoundLaw<IPriorLaw>? Prior { get; init; }

    /// <summary>A member's name without the quotes and spaces that a user may type in it.</summary>
    public static string Bare(string name) => name.Replace("\"", "", StringComparison.Ordinal).Replace(", ", ",", StringComparison.Ordinal);
}

/// <summary>What a slot before the flows' totals holds.</summary>
internal enum Role
{
    People,
    Variable,
    Switch,

    /// <summary>Whether the condition of a 'when' held the last time that it was tested.</summary>
    Memory,

    Walk,
    Noise,
}

/// <summary>A slot of the state. Most hold people.</summary>
internal sealed record Compartment(string Name, string Family, int Initial, Place Place)
{
    public Role Role { get; init; }

    public bool HoldsPeople => Role == Role.People;

    public bool IsInfected { get; set; }

    /// <summary>Whether it holds shed pathogen, such as in water. That passes infection on, but is nobody's illness.</summary>
    public bool IsReservoir { get; set; }
}

/// <summary>A compartment, a variable or a switch as it was declared. Its members have the slots from the first on.</summary>
internal sealed record Family(string Name, DefinitionKind Kind, Shape Shape, int FirstSlot);

/// <summary>A law as a model uses it, with the nodes of its arguments in their usual order.</summary>
internal sealed record BoundLaw<TLaw>(TLaw Definition, int[] Arguments, Place Place)
    where TLaw : ILaw
{
    public string Name => Definition.Name;
}

/// <summary>A compartment that a flow draws on or adds to, and by how many for each one that it moves.</summary>
internal readonly record struct FlowEnd(int Compartment, double Count);

/// <summary>One flow. No compartment is among both its sources and its targets, unless it is a stay's.</summary>
internal sealed record Flow(string Name, string Family, FlowEnd[] Sources, FlowEnd[] Targets, FlowSyntax Syntax)
{
    public const int Outside = -1;

    public FlowKind Kind { get; } = Syntax.Kind;

    /// <summary>The first source, or <see cref="Outside"/>.</summary>
    public int From { get; } = Sources.Length > 0 ? Sources[0].Compartment : Outside;

    /// <summary>The first target, or <see cref="Outside"/>.</summary>
    public int To { get; } = Targets.Length > 0 ? Targets[0].Compartment : Outside;

    /// <summary>Whether it takes more than one person from one compartment.</summary>
    public bool HasJointSources { get; } = Sources is not ([] or [{ Count: 1 }]);

    /// <summary>Whether <see cref="From"/> and <see cref="To"/> say all that it does.</summary>
    public bool IsSimple => !HasJointSources && Targets is [] or [{ Count: 1 }];

    /// <summary>How many times its sources could supply it. It need not be whole.</summary>
    public double PossibleMoves(ReadOnlySpan<double> state)
    {
        double moves = double.PositiveInfinity;
        foreach (var (source, count) in Sources)
            moves = Math.Min(moves, state[source] / count);
        return moves;
    }

    /// <summary>Whether its amount is for each unit of time.</summary>
    public bool HasRate => Kind is FlowKind.Rate or FlowKind.Change;

    /// <summary>The rate, the number that a campaign moves, or a stay's share.</summary>
    public int Amount { get; set; }

    /// <summary>A campaign's set time; null if a condition sets it off, or it is no campaign.</summary>
    public int? Time { get; set; }

    /// <summary>A stay's length.</summary>
    public BoundLaw<IStayLaw>? Stay { get; set; }
}

/// <summary>Sets a variable or a compartment at one instant.</summary>
/// <param name="Slot">What it sets.</param>
/// <param name="Flows">For a compartment, the two campaigns that bring in or take out the difference.</param>
/// <param name="Syntax">As it was written.</param>
internal sealed record Assignment(int Slot, int[] Flows, AssignmentSyntax Syntax)
{
    public int Value { get; set; }

    /// <summary>Null if a condition sets it off.</summary>
    public int? Time { get; set; }
}

/// <summary>A switch or a 'when': a slot that holds 0 or 1, and what happens as it rises to 1.</summary>
/// <param name="Slot">Its own.</param>
/// <param name="Next">The value that the slot should hold. The trigger is due wherever that differs.</param>
/// <param name="Place">Of its statement.</param>
internal sealed record Trigger(int Slot, int Next, Place Place)
{
    public int[] Flows { get; init; } = [];

    public Assignment? Assignment { get; init; }
}

/// <summary>A slot that at each multiple of an interval becomes a share of itself plus a normal number. The rest are nodes.</summary>
internal sealed record Walk(int Slot, int Sd, int Every, int Keep, Place Place);

/// <summary>A slot that in each step is a new gamma number, of mean 1 and variance sd²/dt.</summary>
internal sealed record Noise(int Slot, int Sd, Place Place);

/// <summary>A comparison or a floor that depends on the state.</summary>
/// <param name="Level">
/// For a comparison, the earlier of its sides in the graph less the later, so that H &lt; 5 and H >= 5 share it. For a floor, its operand.
/// </param>
/// <param name="Place">Where it was first written.</param>
internal sealed record Threshold(int Level, Place Place);

/// <summary>A series in a result that is no count of people: a variable, a switch, an output or a walk.</summary>
internal sealed record Quantity(string Name, string Family, DefinitionKind Kind, int Node);

/// <summary>A data column's law, which may be <see cref="LeastSquares"/>.</summary>
internal sealed record Observation(string Column, BoundLaw<IObservationLaw> Law)
{
    public bool IsForCounts => Law.Definition.SampleSpace == SampleSpace.Counts;

    public bool IsLeastSquares => Law.Definition is LeastSquares;
}

internal sealed record Scenario(string Name, IReadOnlyList<(int Parameter, int Value)> Settings);

/// <summary>A model with every name resolved and every group spelt out. All engines and analyses start here. Numbers are nodes of the graph.</summary>
internal sealed class CheckedModel(SourceText source)
{
    public SourceText Source => source;

    public string? Title { get; set; }

    public DateOnly? Start { get; set; }

    public TimeUnit Unit { get; set; } = TimeUnit.Day;

    /// <summary>Null without a date for t = 0.</summary>
    public Calendar? Calendar => Calendar.Of(Start, Unit);

    public ExpressionGraph Graph { get; private set; } = new();

    public List<ModelParameter> Parameters { get; } = [];

    public List<Compartment> Compartments { get; } = [];

    /// <summary>A flow's total is at the slot of its place here, after the compartments.</summary>
    public List<Flow> Flows { get; private set; } = [];

    public List<Assignment> Assignments { get; } = [];

    public List<Trigger> Triggers { get; } = [];

    public List<Walk> Walks { get; } = [];

    public List<Noise> Noises { get; } = [];

    /// <summary>Whether its rates leave something to chance, so that no engine gives a single course.</summary>
    public bool HasChance => Walks.Count + Noises.Count > 0;

    /// <summary>In words, what a single course makes of them, as in "walks at 0".</summary>
    public string ChanceAtRest =>
        (Walks.Count, Noises.Count) switch
        {
            (_, 0) => "walks at 0",
            (0, _) => "noise at 1",
            _ => "walks at 0 and noise at 1",
        };

    public List<Quantity> Quantities { get; } = [];

    public List<Observation> Observations { get; } = [];

    /// <summary>The names that column(...) is given.</summary>
    public List<string> DataColumns { get; } = [];

    /// <summary>The room that each reading has in a list of the observations' arguments: that of the longest law, and two at least.</summary>
    public int ArgumentsPerReading => Observations.Aggregate(2, (most, observation) => Math.Max(most, observation.Law.Arguments.Length));

    public List<Scenario> Scenarios { get; } = [];

    /// <summary>
    /// What jumps with time alone. For a comparison it is the difference of its sides, which turns where that is zero; or it is a floor.
    /// </summary>
    public OrderedDictionary<int, Place> TimeSwitches { get; } = [];

    /// <summary>By each node that <see cref="ExpressionGraph.IsThreshold"/>.</summary>
    public Dictionary<int, Threshold> Thresholds { get; } = [];

    /// <summary>The times of each schedule, which must not fall.</summary>
    public HashSet<(int Earlier, int Later, Place Place)> TimeOrders { get; } = [];

    /// <summary>What each name is, for a setting that names something other than a parameter.</summary>
    public Dictionary<string, DefinitionKind> Kinds { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>Each name that has slots of the state, with its groups.</summary>
    public List<Family> Families { get; } = [];

    public Dictionary<string, GroupIndex> Indexes { get; } = [];

    /// <summary>The indexes that people diffuse over.</summary>
    public List<GroupIndex> DiffusionAxes { get; } = [];

    /// <summary>The parameters of which only the members that may be other than 0 are among the <see cref="Parameters"/>.</summary>
    public Dictionary<string, Shape> SparseParameters { get; } = [];

    /// <summary>The names of parameters, and of single members, that were kept even where they are 0.</summary>
    public IReadOnlyCollection<string> KeptParameters { get; init; } = [];

    /// <summary>Checks the same text again, with other <see cref="KeptParameters"/>. Null unless some are sparse.</summary>
    public Func<IReadOnlyCollection<string>, CheckedModel>? Recheck { get; set; }

    public bool HasInfected => Compartments.Exists(compartment => compartment.IsInfected);

    /// <summary>The same model with a graph and flows of its own, so that its rates can be rewritten.</summary>
    public CheckedModel Copy()
    {
        var copy = (CheckedModel)MemberwiseClone();
        copy.Graph = Graph.Copy();
        copy.Flows = Flows.ConvertAll(flow => flow with { });
        return copy;
    }

    public void WarnOnce(string warning)
    {
        if (!Warnings.Contains(warning))
            Warnings.Add(warning);
    }

    public bool HoldsPeople(int compartment) => compartment != Flow.Outside && Compartments[compartment].HoldsPeople;

    /// <summary>Whether a slot of the state is no count of people: a variable or its total change, a switch or a memory.</summary>
    public bool IsSigned(int slot) =>
        slot < Compartments.Count ? !Compartments[slot].HoldsPeople : Flows[slot - Compartments.Count].Kind == FlowKind.Change;

    public bool IsInfected(int compartment) => compartment != Flow.Outside && Compartments[compartment].IsInfected;

    /// <summary>Whether a flow adds to the infected: by infection, or by import.</summary>
    public bool AddsCases(Flow flow)
    {
        if (flow.IsSimple)
            return IsInfected(flow.To) && !IsInfected(flow.From) && flow.Kind != FlowKind.Change;
        return Net(flow, compartment => compartment.IsInfected) > 1e-9;
    }

    /// <summary>The number by which one move along a flow changes the infected people.</summary>
    public double InfectedGain(Flow flow) =>
        Math.Round(Net(flow, compartment => compartment is { IsInfected: true, IsReservoir: false }), 9);

    /// <summary>Of the infected who arrive by a flow, the share who were not infected as they left.</summary>
    public double ShareOfNewCases(Flow flow)
    {
        if (!AddsCases(flow))
            return 0;
        double arriving = flow.Targets.Where(target => IsInfected(target.Compartment)).Sum(target => target.Count);
        return Net(flow, compartment => compartment.IsInfected) / arriving;
    }

    /// <summary>The node that reads a slot before the flows' totals.</summary>
    public int StateNode(int slot, bool drifts = false)
    {
        var kind = drifts ? SlotKind.Real : SlotKind.Stepwise;
        return Graph.Add(Operation.State, slot, (int)(Compartments[slot].HoldsPeople ? SlotKind.People : kind));
    }

    /// <summary>The fault of something on a line, as a user sees it.</summary>
    public InputException Refusal(Place place, string what) => new(source.Describe(place, what));

    private double Net(Flow flow, Func<Compartment, bool> counts)
    {
        double Total(FlowEnd[] ends) => ends.Where(end => counts(Compartments[end.Compartment])).Sum(end => end.Count);

        return Total(flow.Targets) - Total(flow.Sources);
    }
}
