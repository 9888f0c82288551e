using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Engines;

/// <summary>
/// Finds the times at which a model's comparisons and floors of time turn. A stretch is halved until interval arithmetic shows that nothing
/// turns in it, so no window is too short to be found.
/// </summary>
internal sealed class SwitchTurns
{
    private const int MostTurns = 2_000_000;
    private const int Halvings = 60;

    // Where the bounds stay in doubt although the ends agree, a stretch is halved this often before its ends are believed.
    private const int MostDoubts = 2000;
    private const double ScanPoints = 100_000;

    private readonly CheckedModel _model;
    private readonly double[] _registers;
    private readonly double _horizon;
    private RateBounds? _bounds;
    private int _doubts;

    public SwitchTurns(ModelValues values, double horizon)
    {
        _model = values.Model;
        _registers = [.. values.Nodes];
        _horizon = horizon;
        foreach (var (node, place) in _model.TimeSwitches)
        {
            if (IsLinear(_model.Graph, node))
            {
                Times.Add(LinearRoot(AsFunction(node)));
            }
            else
            {
                IsOpenEnded = true;
                Search(node, place);
            }
        }
    }

    /// <summary>In no order, and not all positive or finite.</summary>
    public List<double> Times { get; } = [];

    /// <summary>Whether some switch was searched only as far as the horizon.</summary>
    public bool IsOpenEnded { get; }

    private static bool IsLinear(ExpressionGraph graph, int expression) =>
        graph
            .Needed([expression], node => !graph.IsConstant(node))
            .Select(node => graph[node])
            .All(node =>
                node.Operation switch
                {
                    Operation.Phase or Operation.Add or Operation.Subtract or Operation.Negate => true,
                    Operation.Multiply => graph.IsConstant(node.A) || graph.IsConstant(node.B),
                    Operation.Divide => graph.IsConstant(node.B),
                    _ => false,
                }
            );

    private static double LinearRoot(Func<double, double> at)
    {
        double rough = -at(0) / (at(1) - at(0));
        if (!(double.IsFinite(rough) && rough > 1))
            return rough;

        // Once more from near the root, where the rounding of a distant one cancels.
        return rough - at(rough) * rough / (at(rough) - at(0));
    }

    // The first time found on another side than the one at the low end.
    private static double Bisect(Func<double, double> side, double low, double high, double sideAtLow)
    {
        for (int halving = 0; halving < Halvings; halving++)
        {
            double middle = (low + high) / 2;
            if (side(middle).Equals(sideAtLow))
                low = middle;
            else
                high = middle;
        }
        return high;
    }

    private Func<double, double> AsFunction(int node)
    {
        var tape = new Tape(_model.Graph, [node]);
        return time =>
        {
            tape.SetPhase(_registers, time);
            return _registers[node];
        };
    }

    // Between the rows of any series that it reads, where bounds on that are exact.
    private void Search(int node, Place place)
    {
        var graph = _model.Graph;
        var needed = graph.Needed([node], each => !graph.IsConstant(each));
        var value = AsFunction(node);
        bool isFloor = graph[node].Operation == Operation.Floor;
        double Side(double number) => isFloor || double.IsNaN(number) ? number : Math.Sign(number);
        var function = new Switch(node, [.. needed.Select(each => (each, graph[each]))], Side, time => Side(value(time)), place);

        double end = _horizon * (1 + 1e-9);
        var knots = new Tape(graph, [node]).Columns.Select(column => column.Knots).Distinct().SelectMany(times => times);
        double from = 0;
        foreach (double to in knots.Where(time => time > 0 && time < end).Append(end).Distinct().Order())
        {
            double last = Math.BitDecrement(to);
            _doubts = 0;
            Split(function, new Interval(from, last), function.SideAt(from), function.SideAt(last));
            if (!function.SideAt(to).Equals(function.SideAt(last)))
                AddTurn(to, place);
            from = to;
        }
    }

    private void Split(Switch function, Interval window, double first, double last)
    {
        double width = window.High - window.Low;
        bool endsAgree = first.Equals(last);
        if (endsAgree && (IsSteady(function, window) || IsBeyondProof(width)))
            return;
        if (width <= 1e-12 * Math.Max(window.High, 1e-3 * _horizon))
        {
            // Two turns this close are one instant, at which an equality may hold.
            if (!endsAgree)
                AddTurn(Bisect(function.SideAt, window.Low, window.High, first), function.Place);
            return;
        }
        if (!endsAgree)
            _doubts = 0;
        double middle = window.Low + width / 2;
        double between = function.SideAt(middle);
        Split(function, window with { High = middle }, first, between);
        Split(function, window with { Low = middle }, between, last);
    }

    private bool IsSteady(Switch function, Interval window)
    {
        _bounds ??= new RateBounds(_model.Graph, _registers, Dependence.Phase);
        _bounds.Run(function.Steps, window);
        var bounds = _bounds[function.Node];
        return function.SideOf(bounds.Low) == function.SideOf(bounds.High);
    }

    private bool IsBeyondProof(double width) => width < _horizon / ScanPoints && ++_doubts > MostDoubts;

    private void AddTurn(double time, Place place)
    {
        if (time > 1e-12 * _horizon)
            Times.Add(time);
        if (Times.Count > MostTurns)
        {
            throw _model.Refusal(
                place,
                $"This turns more than {Prose.Count(MostTurns)} times in the run. Make it slower, or lower `until`."
            );
        }
    }

    /// <summary>A difference, whose side is its sign; or a floor, whose side is its value.</summary>
    private sealed record Switch(
        int Node,
        (int Target, Node Node)[] Steps,
        Func<double, double> SideOf,
        Func<double, double> SideAt,
        Place Place
    );
}
