using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.OnNetworks;

/// <summary>What multiplies a coefficient in a rate: the flow's source, an infected compartment, both or neither.</summary>
internal readonly record struct Factors(bool HasSource, int? Infectious);

/// <summary>
/// Writes a rate as a sum of coefficients times <see cref="Factors"/>. A coefficient may read the time and the rest of the state. It may
/// read the factors too, but only in a comparison, or in a total of people that it is divided by.
/// </summary>
internal sealed class RateTerms
{
    private readonly CheckedModel _model;
    private readonly ExpressionGraph _graph;
    private readonly Flow _flow;

    // A node that is in neither is a coefficient.
    private readonly Dictionary<int, Dictionary<Factors, int>> _terms = [];
    private readonly Dictionary<int, string> _faults = [];

    // Those that are no coefficient, but read the factors only in totals.
    private readonly HashSet<int> _divisors = [];

    /// <param name="model">Its graph gains the coefficients.</param>
    /// <param name="flow">One with a rate.</param>
    /// <param name="infects">Whether infected compartments are factors.</param>
    public RateTerms(CheckedModel model, Flow flow, bool infects)
    {
        _model = model;
        _graph = model.Graph;
        _flow = flow;
        foreach (int node in _graph.Needed([flow.Amount], node => _graph.DependenceOf(node).HasFlag(Dependence.State)))
            Expand(node, infects);
    }

    /// <summary>Why the rate has no such form; null if it has.</summary>
    public string? Fault => _faults.GetValueOrDefault(_flow.Amount);

    /// <summary>The node of each coefficient.</summary>
    public Dictionary<Factors, int> Terms => TermsOf(_flow.Amount);

    /// <summary>The weight of each slot in a node that only adds and subtracts slots and constants; null for any other node.</summary>
    public static Dictionary<int, int>? Total(ExpressionGraph graph, int root)
    {
        Dictionary<int, int> weights = [];
        Stack<(int Node, int Sign)> parts = new([(root, 1)]);
        for (int seen = 0; parts.TryPop(out var part); seen++)
        {
            var node = graph[part.Node];
            if (graph.IsConstant(part.Node))
                continue;
            if (node.Operation is not (Operation.State or Operation.Add or Operation.Subtract) || seen > 4 * graph.Count)
                return null;
            if (node.Operation == Operation.State)
            {
                weights[node.A] = weights.GetValueOrDefault(node.A) + part.Sign;
                continue;
            }
            parts.Push((node.A, part.Sign));
            parts.Push((node.B, node.Operation == Operation.Add ? part.Sign : -part.Sign));
        }
        return weights;
    }

    /// <summary>The compartments other than the source that an expression reads outside comparisons and totals that divide.</summary>
    public IEnumerable<int> OthersIn(int root)
    {
        HashSet<int> seen = [root];
        Stack<int> unread = new(seen);
        while (unread.TryPop(out int number))
        {
            var node = _graph[number];
            if (
                node.Operation == Operation.State
                && node.A != _flow.From
                && node.A < _model.Compartments.Count
                && (_model.HoldsPeople(node.A) || _model.IsInfected(node.A))
            )
            {
                yield return node.A;
            }

            int operands = node.Operation == Operation.Divide && MayDivide(node.B) ? 1 : node.Arity;
            for (int operand = 0; operand < operands && !node.IsComparison; operand++)
            {
                if (seen.Add(node[operand]))
                    unread.Push(node[operand]);
            }
        }
    }

    private bool IsCoefficient(int node) => !_terms.ContainsKey(node) && !_faults.ContainsKey(node);

    private bool MayDivide(int node) => IsCoefficient(node) || _divisors.Contains(node);

    private Dictionary<Factors, int> TermsOf(int node) => _terms.GetValueOrDefault(node) ?? new() { [default] = node };

    private string NameOf(int slot) => _model.Compartments[slot].Name;

    // As S + I + R or N - Q, and not as 1 + I.
    private bool IsPopulation(int node)
    {
        if (
            Total(_graph, node) is not { } weights
            || weights.Keys.Any(slot => slot >= _model.Compartments.Count || !_model.HoldsPeople(slot))
        )
        {
            return false;
        }

        bool countsUninfected = weights.Any(each => each.Value > 0 && !_model.IsInfected(each.Key));
        return (countsUninfected && weights.Count > 1) || weights.Values.All(weight => weight < 0);
    }

    private void Expand(int number, bool infects)
    {
        var node = _graph[number];
        if (node.Operation == Operation.State)
        {
            ExpandSlot(number, node.A, infects);
            return;
        }
        int[] operands = [.. Enumerable.Range(0, node.Arity).Select(operand => node[operand])];
        bool dividesByTotal = node.Operation == Operation.Divide && MayDivide(node.B);
        if (node.IsComparison || operands.All(IsCoefficient) || (dividesByTotal && IsCoefficient(node.A)))
            return;
        if (operands.All(MayDivide) || (node.Operation is Operation.Add or Operation.Subtract && IsPopulation(number)))
            _divisors.Add(number);

        if (operands.Take(dividesByTotal ? 1 : 3).FirstOrDefault(_faults.ContainsKey, -1) is >= 0 and var faulty)
            _faults[number] = _faults[faulty];
        else if (Combine(node, dividesByTotal) is { } terms)
            _terms[number] = terms;
        else
            _faults[number] = Obstacle(node, operands);
    }

    private void ExpandSlot(int number, int slot, bool infects)
    {
        bool isInfected = infects && slot < _model.Compartments.Count && _model.IsInfected(slot);
        if (slot == _flow.From)
            _terms[number] = new() { [new(HasSource: true, null)] = _graph.Constant(1) };
        else if (isInfected && _model.Compartments[slot].IsReservoir)
            _faults[number] = $"{NameOf(slot)} infects, and is nobody's contact";
        else if (isInfected)
            _terms[number] = new() { [new(HasSource: false, slot)] = _graph.Constant(1) };
    }

    // Null if the result is no sum of such terms.
    private Dictionary<Factors, int>? Combine(Node node, bool dividesByTotal) =>
        node.Operation switch
        {
            Operation.Add or Operation.Subtract => Paired(node.A, node.B, (first, second) => Sum(node.Operation, first, second)),
            Operation.If when IsCoefficient(node.A) => Paired(node.B, node.C, (then, otherwise) =>
                _graph.Add(Operation.If, node.A, then, otherwise)
            ),
            Operation.Negate => TermsOf(node.A).ToDictionary(term => term.Key, term => _graph.Add(Operation.Negate, term.Value)),
            Operation.Divide when dividesByTotal => TermsOf(node.A)
                .ToDictionary(term => term.Key, term => _graph.Add(Operation.Divide, term.Value, node.B)),
            Operation.Multiply => Product(TermsOf(node.A), TermsOf(node.B)),
            _ => null,
        };

    private int Sum(Operation operation, int first, int second)
    {
        int zero = _graph.Constant(0);
        if (second == zero)
            return first;
        return first == zero && operation == Operation.Add ? second : _graph.Add(operation, first, second);
    }

    private Dictionary<Factors, int> Paired(int first, int second, Func<int, int, int> combine)
    {
        int zero = _graph.Constant(0);
        var firsts = TermsOf(first);
        var seconds = TermsOf(second);
        return firsts
            .Keys.Union(seconds.Keys)
            .ToDictionary(key => key, key => combine(firsts.GetValueOrDefault(key, zero), seconds.GetValueOrDefault(key, zero)));
    }

    private Dictionary<Factors, int>? Product(Dictionary<Factors, int> firsts, Dictionary<Factors, int> seconds)
    {
        Dictionary<Factors, int> product = [];
        foreach (var (first, left) in firsts)
        {
            foreach (var (second, right) in seconds)
            {
                if ((first.HasSource && second.HasSource) || (first.Infectious is not null && second.Infectious is not null))
                    return null;
                var factors = new Factors(first.HasSource || second.HasSource, first.Infectious ?? second.Infectious);
                product[factors] = Sum(
                    Operation.Add,
                    product.GetValueOrDefault(factors, _graph.Constant(0)),
                    _graph.Add(Operation.Multiply, left, right)
                );
            }
        }
        return product;
    }

    private string Obstacle(Node node, int[] operands)
    {
        int culprit = node.Operation == Operation.Divide ? node.B : operands.Last(operand => !IsCoefficient(operand));
        var factors = TermsOf(culprit).Keys;
        bool squaresSource =
            node.Operation == Operation.Multiply && operands.All(operand => TermsOf(operand).Keys.Any(each => each.HasSource));
        int? infectious = squaresSource ? null : factors.Select(each => each.Infectious).FirstOrDefault(slot => slot is not null);
        string name = NameOf(infectious ?? _flow.From);
        return node.Operation switch
        {
            Operation.Multiply when infectious is not null => $"{name} is multiplied by another number of infected",
            Operation.Multiply => $"{name} is multiplied by itself",
            Operation.Divide => $"it is divided by something with {name} in it, which is no total of the people",
            Operation.Power => $"{name} is raised to a power",
            _ => $"{name} is inside {Prose.Hyphenated(node.Operation)}()",
        };
    }
}
