using System.Runtime.CompilerServices;

namespace Sirkit.Numerics.Markov;

/// <summary>A chain's communicating classes, in an order in which no move leads back.</summary>
/// <param name="Order">The states, class by class.</param>
/// <param name="Starts">Where each class starts in that order, and where the last ends.</param>
internal sealed record Classes(int[] Order, int[] Starts)
{
    /// <summary>By Tarjan's search, without recursion, leaving out the states that are marked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Classes Of(RateMatrix matrix, bool[] leftOut)
    {
        const int done = int.MaxValue;
        int free = leftOut.AsSpan().Count(false);
        int seen = 0;
        int[] order = new int[free];
        int[] low = new int[matrix.States];
        List<int> starts = [free];
        Stack<int> open = [];
        Stack<(int State, int Number, int Move)> path = [];
        void Visit(int state)
        {
            seen++;
            low[state] = seen;
            open.Push(state);
            path.Push((state, seen, matrix.Starts[state]));
        }
        for (int root = 0; root < low.Length; root++)
        {
            if (leftOut[root] || low[root] != 0)
                continue;
            Visit(root);
            while (path.TryPop(out var place))
            {
                var (state, number, move) = place;
                for (; move < matrix.Starts[state + 1]; move++)
                {
                    int next = matrix.Targets[move];
                    if (leftOut[next])
                        continue;
                    if (low[next] == 0)
                        break;
                    low[state] = Math.Min(low[state], low[next]);
                }
                if (move < matrix.Starts[state + 1])
                {
                    path.Push((state, number, move));
                    Visit(matrix.Targets[move]);
                }
                else if (low[state] == number)
                {
                    while (low[state] != done)
                    {
                        int member = open.Pop();
                        free--;
                        order[free] = member;
                        low[member] = done;
                    }
                    starts.Add(free);
                }
            }
        }
        starts.Reverse();
        return new Classes(order, [.. starts]);
    }
}
