using Sirkit.Laws;

namespace Sirkit.Compartments.Language;

/// <summary>One member of a parameter's family, such as N[child], and its node.</summary>
internal sealed record ModelParameter(string Name, string Family, int Node, Place Place)
{
    /// <summary>The bounds, if it is to be estimated.</summary>
    public (int Lower, int Upper)? Bounds { get; init; }

    public BoundLaw<IPriorLaw>? Prior { get; init; }
}

internal sealed record Compartment(string Name, string Family, int Initial, Place Place)
{
    public bool IsInfected { get; set; }

    /// <summary>Whether it holds shed pathogen, such as in water. That passes infection on, but is nobody's illness.</summary>
    public bool IsReservoir { get; set; }
}

/// <summary>A law as a model uses it, with the nodes of its arguments in their usual order.</summary>
internal sealed record BoundLaw<TLaw>(TLaw Definition, int[] Arguments, Place Place)
    where TLaw : ILaw
{
    public string Name => Definition.Name;
}

/// <summary>One flow between two compartments, either of which may be <see cref="Outside"/>.</summary>
internal sealed record Flow(string Name, string Family, int From, int To, FlowSyntax Syntax)
{
    public const int Outside = -1;

    public FlowKind Kind => Syntax.Kind;

    /// <summary>The rate, the number that a campaign moves, or a stay's share.</summary>
    public int Amount { get; set; }

    /// <summary>A campaign's time.</summary>
    public int Time { get; set; }

    /// <summary>A stay's length.</summary>
    public BoundLaw<IStayLaw>? Stay { get; set; }
}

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

    public ExpressionGraph Graph { get; } = new();

    public List<ModelParameter> Parameters { get; } = [];

    public List<Compartment> Compartments { get; } = [];

    /// <summary>A flow's total is at the slot of its place here, after the compartments.</summary>
    public List<Flow> Flows { get; } = [];

    public List<Observation> Observations { get; } = [];

    /// <summary>The room that each reading has in a list of the observations' arguments: that of the longest law, and two at least.</summary>
    public int ArgumentsPerReading => Observations.Aggregate(2, (most, observation) => Math.Max(most, observation.Law.Arguments.Length));

    public List<Scenario> Scenarios { get; } = [];

    /// <summary>For each comparison that depends on time alone, the difference of its sides: it turns where that is zero.</summary>
    public HashSet<int> Switches { get; } = [];

    /// <summary>The times of each schedule, which must not fall.</summary>
    public HashSet<(int Earlier, int Later, Place Place)> TimeOrders { get; } = [];

    /// <summary>What each name is, for a setting that names something other than a parameter.</summary>
    public Dictionary<string, DefinitionKind> Kinds { get; } = [];

    public List<string> Warnings { get; } = [];

    public bool HasInfected => Compartments.Exists(compartment => compartment.IsInfected);

    public bool IsInfected(int compartment) => compartment != Flow.Outside && Compartments[compartment].IsInfected;

    /// <summary>Whether a flow adds to the infected: by infection, or by import.</summary>
    public bool AddsCases(Flow flow) => IsInfected(flow.To) && !IsInfected(flow.From);
}
