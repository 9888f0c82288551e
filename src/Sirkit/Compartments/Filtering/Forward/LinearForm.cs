using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Filtering.Forward;

/// <summary>Reads an expression as sums and differences.</summary>
internal static class LinearForm
{
    /// <summary>
    /// The weight of each term: a slot, a new(flow), or a node that is none of the tape's steps. Null if anything else is done to the state.
    /// </summary>
    public static Dictionary<int, double>? Weights(Tape tape, int expression)
    {
        Dictionary<int, double> weights = new() { [expression] = 1 };
        void Gain(int node, double weight) => weights[node] = weights.GetValueOrDefault(node) + weight;
        foreach (var (target, node) in Enumerable.Reverse(tape.Steps))
        {
            if (node.Operation is Operation.State or Operation.New || !weights.Remove(target, out double weight))
                continue;
            if (node.Operation is not (Operation.Add or Operation.Subtract))
                return null;
            Gain(node.A, weight);
            Gain(node.B, node.Operation == Operation.Add ? weight : -weight);
        }
        return weights;
    }
}
