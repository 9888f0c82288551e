namespace Sirkit.Compartments.Language;

internal enum Operation : byte
{
    Constant,

    /// <summary>A is its definition, which a setting can replace; B keeps it apart from other parameters.</summary>
    Parameter,
    Time,

    /// <summary>The time as a switch sees it, which is held still between the times at which any switch turns.</summary>
    Phase,

    /// <summary>Column A of the model's series, at the phase. Each row's time is a stop.</summary>
    Lookup,

    /// <summary>Slot A of the state: the compartments, and then each flow's total. B is its <see cref="SlotKind"/>.</summary>
    State,

    /// <summary>Entry A of the model's <see cref="CheckedModel.DataColumns"/>, in the row that is observed.</summary>
    Column,

    /// <summary>The number that flow A moved in a reporting period.</summary>
    New,
    Negate,
    Exp,
    Log,
    Sqrt,
    Abs,
    Sin,
    Tanh,
    Floor,
    Cos,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Less,
    LessOrEqual,
    Equal,
    NotEqual,
    If,
}

/// <summary>What kind of number a slot of the state holds.</summary>
internal enum SlotKind
{
    /// <summary>It is never below 0, but for rounding.</summary>
    People,

    /// <summary>A variable with a rate of change.</summary>
    Real,

    /// <summary>A switch, or a variable that changes only when it is set.</summary>
    Stepwise,
}

/// <summary>What a value can change with.</summary>
[Flags]
internal enum Dependence : byte
{
    None = 0,
    Parameters = 1,
    Phase = 2,
    Time = 4,
    State = 8,
    Report = 16,
}

internal readonly record struct Node(Operation Operation, int A = 0, int B = 0, int C = 0)
{
    public int Arity =>
        Operation switch
        {
            <= Operation.New => 0,
            <= Operation.Cos => 1,
            < Operation.If => 2,
            _ => 3,
        };

    public bool IsComparison => Operation is >= Operation.Less and <= Operation.NotEqual;

    public bool IsEquality => Operation is Operation.Equal or Operation.NotEqual;

    /// <summary>Whether its value jumps as its operands change.</summary>
    public bool IsStep => IsComparison || Operation == Operation.Floor;

    public int this[int operand] =>
        operand switch
        {
            0 => A,
            1 => B,
            _ => C,
        };
}

/// <summary>
/// All of a model's expressions, with groups spelt out and each distinct expression stored once. An expression is the number of its node,
/// and operands always come before the nodes that use them, so no pass over the graph needs recursion.
/// </summary>
internal sealed class ExpressionGraph
{
    private readonly List<Node> _nodes = [];
    private readonly List<Dependence> _dependences = [];
    private readonly List<bool> _isContinuous = [];
    private readonly Dictionary<Node, int> _numbers = [];

    /// <summary>What the lookups read.</summary>
    public List<SeriesColumn> Columns { get; } = [];

    public int Count => _nodes.Count;

    public Node this[int node] => _nodes[node];

    /// <summary>The one definition of every operation. A comparison gives 1 or 0, and NaN if either side is.</summary>
    public static double Apply(Operation operation, double a, double b, double c) =>
        operation switch
        {
            Operation.Add => a + b,
            Operation.Subtract => a - b,
            Operation.Multiply => a * b,
            Operation.Divide => a / b,
            Operation.Negate => -a,
            Operation.Exp => Math.Exp(a),
            Operation.Log => Math.Log(a),
            Operation.Sqrt => Math.Sqrt(a),
            Operation.Abs => Math.Abs(a),
            Operation.Sin => Math.Sin(a),
            Operation.Cos => Math.Cos(a),
            Operation.Tanh => Math.Tanh(a),
            Operation.Floor => Math.Floor(a),
            Operation.Power => Math.Pow(a, b),
            Operation.Min => Math.Min(a, b),
            Operation.Max => Math.Max(a, b),
            Operation.If when double.IsNaN(a) => a,
            Operation.If => a != 0 ? b : c,
            _ when double.IsNaN(a) || double.IsNaN(b) => double.NaN,
            Operation.Less => a < b ? 1 : 0,
            Operation.LessOrEqual => a <= b ? 1 : 0,
            Operation.Equal => a == b ? 1 : 0,
            _ => a != b ? 1 : 0,
        };

    /// <summary>One with the same nodes, to which others can be added.</summary>
    public ExpressionGraph Copy()
    {
        var copy = new ExpressionGraph();
        copy.Columns.AddRange(Columns);
        _nodes.ForEach(node => copy.Add(node));
        return copy;
    }

    public Dependence DependenceOf(int node) => _dependences[node];

    /// <summary>Whether the value is fixed for a whole run.</summary>
    public bool IsConstant(int node) => _dependences[node] <= Dependence.Parameters;

    /// <summary>Whether the value can move gradually, with the time or the state, and not only in jumps.</summary>
    public bool IsContinuous(int node) => _isContinuous[node];

    /// <summary>Whether it is a comparison or a floor that jumps at a time which no stop foresees, as I > 1000 does.</summary>
    public bool IsThreshold(int number)
    {
        var node = _nodes[number];
        return node.IsStep && (_isContinuous[node.A] || (node.IsComparison && _isContinuous[node.B]));
    }

    /// <summary>The number of a node that is a plain number.</summary>
    public double ValueOf(int node) => BitConverter.Int64BitsToDouble(((long)_nodes[node].B << 32) | (uint)_nodes[node].A);

    public int Constant(double value) =>
        Add(new Node(Operation.Constant, (int)BitConverter.DoubleToInt64Bits(value), (int)(BitConverter.DoubleToInt64Bits(value) >> 32)));

    public int Add(Operation operation, int a = 0, int b = 0, int c = 0) => Add(new Node(operation, a, b, c));

    /// <summary>The nodes that these need and that pass the test, in rising order. The search stops at nodes that fail it.</summary>
    public List<int> Needed(IEnumerable<int> outputs, Func<int, bool> test)
    {
        HashSet<int> seen = [.. outputs.Where(test)];
        List<int> found = [.. seen];
        for (int next = 0; next < found.Count; next++)
        {
            var node = _nodes[found[next]];
            for (int operand = 0; operand < node.Arity; operand++)
            {
                if (test(node[operand]) && seen.Add(node[operand]))
                    found.Add(node[operand]);
            }
        }
        found.Sort();
        return found;
    }

    /// <summary>All the nodes that these need, in rising order, with the definitions of parameters other than those that are set.</summary>
    public List<int> NeededWithDefinitions(IEnumerable<int> outputs, Func<int, bool> isSet)
    {
        HashSet<int> seen = [];
        var next = outputs.ToList();
        while (next.Count > 0)
        {
            var found = Needed(next, node => !seen.Contains(node));
            seen.UnionWith(found);
            next = [.. found.Where(node => _nodes[node].Operation == Operation.Parameter && !isSet(node)).Select(node => _nodes[node].A)];
        }
        return [.. seen.Order()];
    }

    /// <summary>The same expression with time held still.</summary>
    public int AtPhase(int expression)
    {
        Dictionary<int, int> copies = [];
        int Copy(int node) => copies.GetValueOrDefault(node, node);
        foreach (int number in Needed([expression], node => _dependences[node].HasFlag(Dependence.Time)))
        {
            var node = _nodes[number];
            int Operand(int place) => place < node.Arity ? Copy(node[place]) : 0;
            copies[number] =
                node.Operation == Operation.Time ? Add(Operation.Phase) : Add(node.Operation, Operand(0), Operand(1), Operand(2));
        }
        return Copy(expression);
    }

    private int Add(Node node)
    {
        var dependence = node.Operation switch
        {
            Operation.Parameter => Dependence.Parameters,
            Operation.Time => Dependence.Time,
            Operation.Phase or Operation.Lookup => Dependence.Phase,
            Operation.State => Dependence.State,
            Operation.New or Operation.Column => Dependence.Report,
            _ => Dependence.None,
        };
        for (int operand = 0; operand < node.Arity; operand++)
            dependence |= _dependences[node[operand]];
        if (node.Arity > 0 && dependence == Dependence.None)
        {
            return Constant(
                Apply(node.Operation, ValueOf(node.A), node.Arity > 1 ? ValueOf(node.B) : 0, node.Arity > 2 ? ValueOf(node.C) : 0)
            );
        }

        if (!_numbers.TryAdd(node, _nodes.Count))
            return _numbers[node];
        _nodes.Add(node);
        _dependences.Add(dependence);
        _isContinuous.Add(MovesGradually(node));
        return _nodes.Count - 1;
    }

    private bool MovesGradually(Node node) =>
        node.Operation switch
        {
            Operation.Time => true,
            Operation.State => (SlotKind)node.B != SlotKind.Stepwise,
            Operation.If => _isContinuous[node.B] || _isContinuous[node.C],
            _ when node.IsStep || node.Arity == 0 => false,
            _ => _isContinuous[node.A] || (node.Arity > 1 && _isContinuous[node.B]),
        };
}
