using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Calibration;

/// <summary>The lines to add to a model whose residuals are overdispersed or correlated. No two pieces of its advice use the same new name.</summary>
internal sealed class ResidualAdvice(FitProblem problem)
{
    private const int MostFlowsShown = 4;

    // Fewer than the least are taken for shares of a population, and not for people.
    private const double LeastPeople = 10;
    private const double SmallPopulation = 5000;

    private static readonly string[] LooserThanProducts = ["+", "-", "<", "<=", ">", ">=", "==", "!=", "not", "and", "or"];

    private readonly CheckedModel _model = problem.Model;

    private HashSet<string> Names =>
        field ??= [.. Lexer.Statements(_model.Source).SelectMany(statement => statement).Select(token => token.Text)];

    private bool HasWalk => _model.Compartments.Exists(compartment => compartment.Role == Role.Walk);

    public string ForOverdispersion(Observation observation)
    {
        if (observation.Law.Definition.Wider is not { } wider)
            return "Estimate its spread too, or widen the bounds on that.";
        var statement = new WrittenStatement(_model.Source, observation.Law.Place);
        int law = statement.Tokens.FindIndex(token => token.Place == observation.Law.Place);
        var arguments = (law + 2)..^1;
        bool namesArguments = statement.Outermost(arguments).Any(token => token.Is("="));

        string size = NewName("size");
        string sizeArgument = namesArguments ? $"size = {size}" : size;
        string line = $"{statement.Text(..law)} {wider.Name}({statement.Text(arguments)}, {sizeArgument})";
        return $"Try {wider.Name}: add 'estimate {size} = {wider.SizeEstimate}', and change {statement.Lines} to '{line}'.";
    }

    /// <summary>Null if the model has a walk already.</summary>
    public string? ForCorrelation()
    {
        if (HasWalk)
            return null;
        string drift = NewName("drift");
        string estimate = $"'estimate {drift} = 0.1 in [0.005, 1]'";
        string walk = $"exp(walk(sd = {drift}, every = {Week()}))";
        var infections = Infections();
        if (infections.Count == 0)
            return $"To let a rate drift, add {estimate}, and multiply the rate by '{walk}'.";
        if (infections is [var only])
            return $"To let transmission drift, add {estimate}, and change {Multiplied(only.Syntax, walk)}.";

        // Written in the flows, it would be a walk for each flow and group.
        string factor = NewName("wander");
        var flows = infections.Select(flow => flow.Syntax).DistinctBy(flow => flow.Place).ToList();
        string changes = Prose.List(flows.Take(MostFlowsShown).Select(flow => Multiplied(flow, factor)));
        string rest = flows.Count > MostFlowsShown ? " Do the same in the other flows that infect." : "";
        return $"To let transmission drift, add {estimate} and 'let {factor} = {walk}', and change {changes}.{rest}";
    }

    /// <summary>Null unless a deterministic engine stands for so few people that chance would show.</summary>
    public string? ForSmallPopulation()
    {
        var people = _model.Compartments.Where(compartment => compartment is { HoldsPeople: true, IsReservoir: false });
        double population = people.Sum(compartment => problem.Values.Nodes[compartment.Initial]);
        bool isDeterministic = problem.Options.Engine is Engine.Ode or Engine.Step && !_model.HasChance;
        return isDeterministic && population is >= LeastPeople and <= SmallPopulation
            ? "Among so few people the likelier cause is chance in the outbreak itself, which `engine: binomial` allows for."
            : null;
    }

    /// <summary>Null unless the fit is by least squares, which cannot follow a model with chance in it.</summary>
    public string? ForLeastSquares() =>
        problem.IsLeastSquares ? "A model with chance in it needs a law for each column, as in 'observe y ~ poisson(...)'." : null;

    private string NewName(string wanted)
    {
        string name = wanted;
        for (int number = 2; !Names.Add(name); number++)
            name = Invariant($"{wanted}_{number}");
        return name;
    }

    private string Week()
    {
        double week = _model.Unit.FromDays(7);
        return double.IsInteger(week) ? Invariant($"{week}") : Invariant($"7 / {_model.Unit.Days}");
    }

    private List<Flow> Infections()
    {
        var flows = _model.Flows.Where(flow => flow.Kind == FlowKind.Rate);
        if (_model.HasInfected)
            return [.. flows.Where(flow => _model.InfectedGain(flow) > 0 && CompartmentsRead(flow).Any(_model.IsInfected))];

        // With none declared infected, it is the flow that other people than its source drive, if there is just one such.
        bool IsDriven(Flow flow) =>
            flow.From != Flow.Outside && CompartmentsRead(flow).Any(slot => slot != flow.From && _model.HoldsPeople(slot));
        var driven = flows.Where(IsDriven).ToList();
        return driven.DistinctBy(flow => flow.Syntax.Place).Count() == 1 ? driven : [];
    }

    private IEnumerable<int> CompartmentsRead(Flow flow) =>
        _model
            .Graph.Needed([flow.Amount], _ => true)
            .Select(node => _model.Graph[node])
            .Where(node => node.Operation == Operation.State && node.A < _model.Compartments.Count)
            .Select(node => node.A);

    private string Multiplied(FlowSyntax flow, string factor)
    {
        var statement = new WrittenStatement(_model.Source, flow.Place);
        int start = statement.Tokens.FindIndex(token => token.Is("@")) + 1;
        bool needsBrackets = statement.Outermost(start..).Any(token => Array.Exists(LooserThanProducts, token.Is));
        string rate = needsBrackets ? $"({statement.Text(start..)})" : statement.Text(start..);
        return $"{statement.Lines} to '{statement.Text(..start)} {rate} * {factor}'";
    }
}
