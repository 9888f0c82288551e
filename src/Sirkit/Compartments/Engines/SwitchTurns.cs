using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Engines;

/// <summary>Finds the times at which a model's comparisons of time turn: the roots of the difference of each one's sides.</summary>
internal sealed class SwitchTurns
{
    private const int ScanPoints = 100_000;
    private const int Halvings = 60;

    private readonly double[] _registers;

    public SwitchTurns(ModelValues values, double horizon)
    {
        var graph = values.Model.Graph;
        _registers = [.. values.Nodes];
        foreach (int node in values.Model.Switches)
        {
            var difference = AsFunction(graph, node);
            if (IsLinear(graph, node))
            {
                Times.Add(LinearRoot(difference));
            }
            else
            {
                IsOpenEnded = true;
                Scan(difference, horizon);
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

    private static int Side(double difference) => difference.CompareTo(0);

    // The first time found on another side than the one at the low end.
    private static double Bisect(Func<double, double> at, double low, double high, int sideAtLow)
    {
        for (int halving = 0; halving < Halvings; halving++)
        {
            double middle = (low + high) / 2;
            if (Side(at(middle)) == sideAtLow)
                low = middle;
            else
                high = middle;
        }
        return high;
    }

    private Func<double, double> AsFunction(ExpressionGraph graph, int node)
    {
        var tape = new Tape(graph, [node]);
        return time =>
        {
            tape.SetPhase(_registers, time);
            return _registers[node];
        };
    }

    private void Scan(Func<double, double> at, double horizon)
    {
        int before = Side(at(0));
        for (int point = 0; point < ScanPoints; point++)
        {
            double high = horizon * (point + 1) / ScanPoints;
            int after = Side(at(high));
            if (after == before)
                continue;
            double turn = Bisect(at, horizon * point / ScanPoints, high, before);
            if (turn > 1e-12 * horizon)
                Times.Add(turn);
            before = after;
        }
    }
}
