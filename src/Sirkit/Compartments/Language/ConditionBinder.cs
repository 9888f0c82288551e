namespace Sirkit.Compartments.Language;

/// <summary>Makes the nodes whose values jump: comparisons, floors, and what is built from them. It notes each, so that engines can find the jump.</summary>
internal sealed class ConditionBinder(CheckedModel model)
{
    private readonly ExpressionGraph _graph = model.Graph;

    // The choices between two truths, which are truths themselves.
    private readonly HashSet<int> _joined = [];

    /// <summary>A comparison of time alone is a switch of time: engines stop where it turns, and see it as constant in between.</summary>
    public int Compare(Operation comparison, int left, int right, Place place)
    {
        if (!IsOfTimeAlone(_graph.DependenceOf(left) | _graph.DependenceOf(right)))
            return Noted(_graph.Add(comparison, left, right), place);
        left = _graph.AtPhase(left);
        right = _graph.AtPhase(right);
        model.TimeSwitches.TryAdd(_graph.Add(Operation.Subtract, left, right), place);
        return _graph.Add(comparison, left, right);
    }

    public Term Floor(Term value, Place place)
    {
        if (!IsOfTimeAlone(_graph.DependenceOf(value.Node)))
            return value with { Node = Noted(_graph.Add(Operation.Floor, value.Node), place) };
        int floor = _graph.Add(Operation.Floor, _graph.AtPhase(value.Node));
        model.TimeSwitches.TryAdd(floor, place);
        return value with { Node = floor };
    }

    /// <summary>The remainder, which has the sign of the divisor.</summary>
    public Term Mod(Term dividend, Term divisor, Place place) => dividend - divisor * Floor(dividend / divisor, place);

    /// <summary>1 where a value is not 0, and otherwise 0.</summary>
    public int Truth(int value, Place place) =>
        _graph[value].IsComparison || _joined.Contains(value) ? value : Compare(Operation.NotEqual, value, _graph.Constant(0), place);

    public int Not(int value, Place place) => Compare(Operation.Equal, value, _graph.Constant(0), place);

    /// <summary>The second does not matter where the first fails, even if it is no number then.</summary>
    public int And(int first, int second, Place place) => Joined(Truth(first, place), Truth(second, place), _graph.Constant(0));

    public int Or(int first, int second, Place place) => Joined(Truth(first, place), _graph.Constant(1), Truth(second, place));

    /// <summary>A condition that is a plain number, as in if(S, ...), is a comparison with 0.</summary>
    public int If(int condition, int then, int otherwise, Place place) =>
        _graph.Add(Operation.If, _graph.IsContinuous(condition) ? Truth(condition, place) : condition, then, otherwise);

    private static bool IsOfTimeAlone(Dependence dependence) => dependence.HasFlag(Dependence.Time) && dependence < Dependence.State;

    private int Joined(int condition, int then, int otherwise)
    {
        int choice = _graph.Add(Operation.If, condition, then, otherwise);
        _joined.Add(choice);
        return choice;
    }

    private int Noted(int number, Place place)
    {
        if (!_graph.IsThreshold(number))
            return number;
        var node = _graph[number];
        int level = node.IsComparison ? _graph.Add(Operation.Subtract, Math.Min(node.A, node.B), Math.Max(node.A, node.B)) : node.A;
        model.Thresholds.TryAdd(number, new Threshold(level, place));
        return number;
    }
}
