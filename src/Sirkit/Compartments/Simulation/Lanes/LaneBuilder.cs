using System.Numerics;
using System.Reflection.Emit;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;
using Sirkit.Numerics.Lanes;

namespace Sirkit.Compartments.Simulation.Lanes;

/// <summary>Writes arithmetic on vectors as IL, working each result out at once. Argument 1 is the registers, and 2 the lanes in row 0.</summary>
internal sealed class LaneBuilder(ILGenerator il, int laneCount)
{
    private static readonly Type Lanes = typeof(Vector<double>);

    private readonly ILBuilder _scalars = new(il);

    public Operand Argument(int index) => _scalars.Argument(index);

    public Operand Number(double value) => Spread(_scalars.Number(value));

    /// <summary>One number in every lane.</summary>
    public Operand Spread(Operand scalar) =>
        Keep(() =>
        {
            scalar();
            il.Emit(OpCodes.Call, typeof(LaneMath).GetMethod(nameof(LaneMath.All))!);
        });

    public Operand Load(int row) =>
        Keep(() =>
        {
            Address(row);
            il.Emit(OpCodes.Ldobj, Lanes);
        });

    public void Store(int row, Operand value)
    {
        Address(row);
        value();
        il.Emit(OpCodes.Stobj, Lanes);
    }

    /// <summary>Calls a method of <see cref="JumpCompiler"/>, and leaves its result on the stack.</summary>
    public void Push(string method, params Operand[] operands)
    {
        Array.ForEach(operands, operand => operand());
        il.Emit(OpCodes.Call, typeof(JumpCompiler).GetMethod(method)!);
    }

    public Operand Call(string method, params Operand[] operands) => Keep(() => Push(method, operands));

    public Operand Apply(Operation operation, params Operand[] operands) =>
        Keep(() =>
        {
            string? plain = operation switch
            {
                Operation.Add => "op_Addition",
                Operation.Subtract => "op_Subtraction",
                Operation.Multiply => "op_Multiply",
                Operation.Divide => "op_Division",
                _ => null,
            };
            if (plain is null)
                il.Emit(OpCodes.Ldc_I4, (int)operation);
            for (int operand = 0; operand < (plain is null ? 3 : 2); operand++)
                operands[Math.Min(operand, operands.Length - 1)]();
            il.Emit(OpCodes.Call, (plain is null ? typeof(LaneOperations).GetMethod(nameof(LaneOperations.Apply)) : Lanes.GetMethod(plain, [Lanes, Lanes]))!);
        });

    /// <summary>Writes the steps of a tape that does not use the time, and returns the value of any of its nodes.</summary>
    public Func<int, Operand> Run(Tape tape)
    {
        Dictionary<int, Operand> values = [];
        Operand ValueOf(int node) => values.GetValueOrDefault(node) ?? (values[node] = Spread(_scalars.Element(Argument(1), node)));
        foreach (var (target, node) in tape.Steps)
        {
            values[target] =
                node.Operation == Operation.State
                    ? Load(node.A)
                    : Apply(node.Operation, [.. Enumerable.Range(0, node.Arity).Select(operand => ValueOf(node[operand]))]);
        }
        return ValueOf;
    }

    private void Address(int row)
    {
        Argument(2)();
        il.Emit(OpCodes.Ldc_I4, row * laneCount * sizeof(double));
        il.Emit(OpCodes.Add);
    }

    private Operand Keep(Operand value) => _scalars.Keep(Lanes, value);
}
