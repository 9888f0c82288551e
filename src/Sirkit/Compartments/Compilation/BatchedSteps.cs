using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Compilation;

/// <summary>
/// A long tape, sorted into batches of steps that do one operation and do not wait for one another. The processor can then do several at
/// once. Each value comes from the same arithmetic as before, and so has the same bits.
/// </summary>
internal sealed class BatchedSteps
{
    // Steps are sorted within stretches whose registers fit in the processor's cache.
    private const int StretchLength = 2048;

    private readonly Batch[] _batches;
    private readonly int _registers;
    private readonly int _slots;

    public BatchedSteps((int Target, Node Node)[] steps)
    {
        _batches = [.. steps.Chunk(StretchLength).SelectMany(BatchesOf)];
        _registers = steps[^1].Target + 1;
        _slots = steps.Max(step => step.Node.Operation == Operation.State ? step.Node.A + 1 : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(double[] registers, double time, double[] state)
    {
        // Operands come before their targets, so these two checks cover every access below.
        ref double values = ref MemoryMarshal.GetReference(registers.AsSpan(0, _registers));
        ref double slots = ref MemoryMarshal.GetReference(state.AsSpan(0, _slots));
        foreach (var (operation, simple, others) in _batches)
        {
            switch (operation)
            {
                case Operation.State:
                    foreach (var (target, slot, _) in simple)
                        Unsafe.Add(ref values, target) = Tape.NotNegative(Unsafe.Add(ref slots, slot));
                    break;
                case Operation.Add:
                    foreach (var (target, a, b) in simple)
                        Unsafe.Add(ref values, target) = Unsafe.Add(ref values, a) + Unsafe.Add(ref values, b);
                    break;
                case Operation.Multiply:
                    foreach (var (target, a, b) in simple)
                        Unsafe.Add(ref values, target) = Unsafe.Add(ref values, a) * Unsafe.Add(ref values, b);
                    break;
                case Operation.Divide:
                    foreach (var (target, a, b) in simple)
                        Unsafe.Add(ref values, target) = Unsafe.Add(ref values, a) / Unsafe.Add(ref values, b);
                    break;
                default:
                    Tape.Run(others, registers, time, state);
                    break;
            }
        }
    }

    private static IEnumerable<Batch> BatchesOf((int Target, Node Node)[] stretch)
    {
        Dictionary<int, int> depths = new(stretch.Length);
        foreach (var (target, node) in stretch)
        {
            int depth = 0;
            for (int operand = 0; operand < node.Arity; operand++)
                depth = Math.Max(depth, depths.GetValueOrDefault(node[operand], -1) + 1);
            depths[target] = depth;
        }
        return stretch
            .GroupBy(step => (Depth: depths[step.Target], Operation: SimpleOperation(step.Node)))
            .OrderBy(alike => alike.Key.Depth)
            .Select(alike =>
                alike.Key.Operation is { } operation
                    ? new Batch(operation, [.. alike.Select(step => (step.Target, step.Node.A, step.Node.B))], [])
                    : new Batch(Operation.If, [], [.. alike])
            );
    }

    private static Operation? SimpleOperation(Node node) =>
        node
            is { Operation: Operation.Add or Operation.Multiply or Operation.Divide }
                or { Operation: Operation.State, B: (int)SlotKind.People }
            ? node.Operation
            : null;

    private readonly record struct Batch(Operation Operation, (int Target, int A, int B)[] Simple, (int Target, Node Node)[] Others);
}
