using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Compilation;

/// <summary>The derivative of a flow's rate with respect to a slot of the state, or to <see cref="Time"/>.</summary>
internal readonly record struct Slope(int Flow, int Slot, double Value)
{
    public const int Time = -1;
}

/// <summary>Exact derivatives of the rates, by a backward sweep over each one's nodes. They cost about as much as the rates themselves.</summary>
/// <param name="graph">The expressions.</param>
/// <param name="rates">The node of each flow's rate, or null if it has none. Any other expressions may stand in for rates.</param>
internal sealed class RateDerivatives(ExpressionGraph graph, int?[] rates)
{
    private const long MostNodes = 50_000_000;

    private readonly List<int>[] _sweeps = Sweeps(graph, rates);

    /// <summary>The slots that a flow's rate depends on.</summary>
    public IEnumerable<int> Slots(int flow) =>
        _sweeps[flow].Select(node => graph[node]).Where(node => node.Operation == Operation.State).Select(node => node.A);

    /// <summary>Lists the slopes, always the same ones in the same order, from registers that the rates' tape has just filled.</summary>
    public void AddSlopes(double[] registers, double[] zeros, List<Slope> slopes)
    {
        for (int flow = 0; flow < _sweeps.Length; flow++)
            AddSlopes(flow, registers, zeros, slopes);
    }

    /// <summary>The same for one flow.</summary>
    public void AddSlopes(int flow, double[] registers, double[] zeros, List<Slope> slopes)
    {
        // zeros[n] gathers the rate's derivative with respect to node n, and is cleared again as it is used.
        var sweep = _sweeps[flow];
        for (int step = sweep.Count - 1; step >= 0; step--)
        {
            int number = sweep[step];
            var node = graph[number];
            double weight = step == sweep.Count - 1 ? 1 : zeros[number];
            zeros[number] = 0;
            if (node.Arity == 0)
                slopes.Add(new Slope(flow, node.Operation == Operation.State ? node.A : Slope.Time, weight));
            for (int operand = 0; operand < node.Arity && weight != 0; operand++)
            {
                if (graph.DependenceOf(node[operand]) >= Dependence.Time)
                {
                    zeros[node[operand]] +=
                        weight * Partial(node.Operation, operand, registers[node.A], registers[node.B], registers[number]);
                }
            }
        }
    }

    /// <summary>The derivative of an operation with respect to one operand. At a kink it is the one for operands that are rising.</summary>
    public static double Partial(Operation operation, int operand, double a, double b, double value) =>
        (operation, operand) switch
        {
            (Operation.Add, _) or (Operation.Subtract, 0) => 1,
            (Operation.Subtract or Operation.Negate, _) => -1,
            (Operation.Multiply, _) => operand == 0 ? b : a,
            (Operation.Divide, _) => operand == 0 ? 1 / b : -value / b,
            (Operation.Power, 0) => b == 0 ? 0 : b * Math.Pow(a, b - 1),
            (Operation.Power, _) => value == 0 ? 0 : value * Math.Log(a),
            (Operation.Exp, _) => value,
            (Operation.Log, _) => 1 / a,
            (Operation.Sqrt, _) => 0.5 / value,
            (Operation.Abs, _) => a < 0 ? -1 : 1,
            (Operation.Sin, _) => Math.Cos(a),
            (Operation.Cos, _) => -Math.Sin(a),
            (Operation.Tanh, _) => 1 - value * value,
            (Operation.Min or Operation.Max, 0) => value == a ? 1 : 0,
            (Operation.Min or Operation.Max, _) => value == a ? 0 : 1,
            (Operation.If, 1) => a != 0 ? 1 : 0,
            (Operation.If, 2) => a != 0 ? 0 : 1,
            _ => 0,
        };

    private static List<int>[] Sweeps(ExpressionGraph graph, int?[] rates)
    {
        bool Varies(int node) => graph.DependenceOf(node) >= Dependence.Time;
        var sweeps = new List<int>[rates.Length];
        long nodes = 0;
        foreach (var (index, rate) in rates.Index())
        {
            sweeps[index] = graph.Needed(rate is { } root ? [root] : [], Varies);
            nodes += sweeps[index].Count;
            if (nodes > MostNodes)
                throw new ComputationException("The model is too large and too closely coupled to differentiate. Use `engine: step`.");
        }
        return sweeps;
    }
}
