using System.Numerics;
using System.Reflection.Emit;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;
using Sirkit.Numerics.Lanes;

namespace Sirkit.Compartments.Simulation.Lanes;

/// <summary>
/// Writes arithmetic on rows as IL, working each result out at once. Every operation is written for several vectors in turn, since one
/// vector's steps mostly wait on each other. A value is therefore an operand for each vector. Argument 1 is the registers.
/// </summary>
internal sealed class LaneBuilder
{
    private static readonly Type Lanes = typeof(Vector<double>);

    private readonly ILGenerator _il;
    private readonly ILBuilder _scalars;
    private readonly Operand[] _origins;
    private readonly int _stride;

    /// <summary>Argument 2 is the start of row 0, and 3 the first of the vectors' first lanes.</summary>
    public LaneBuilder(ILGenerator il, int stride, int vectors)
    {
        _il = il;
        _scalars = new ILBuilder(il);
        _stride = stride;
        Operand Origin(int vector) => _scalars.Keep(typeof(double).MakeByRefType(), () =>
            {
                _scalars.Argument(2)();
                _scalars.Argument(3)();
                il.Emit(OpCodes.Ldc_I4, vector * sizeof(int));
                il.Emit(OpCodes.Add);
                il.Emit(OpCodes.Ldind_I4);
                il.Emit(OpCodes.Ldc_I4, sizeof(double));
                il.Emit(OpCodes.Mul);
                il.Emit(OpCodes.Add);
            });
        _origins = [.. Enumerable.Range(0, vectors).Select(Origin)];
    }

    public Operand[] Argument(int index) => Spread(_scalars.Argument(index));

    public Operand[] Number(double value) => Spread(_scalars.Number(value));

    public Operand[] Load(int row) =>
        Each(vector =>
        {
            Address(vector, row);
            _il.Emit(OpCodes.Ldobj, Lanes);
        });

    public void Store(int row, Operand[] value)
    {
        for (int vector = 0; vector < _origins.Length; vector++)
        {
            Address(vector, row);
            value[vector]();
            _il.Emit(OpCodes.Stobj, Lanes);
        }
    }

    /// <summary>Leaves a whole number on the stack, whose bits tell which vectors have any lane set in a mask.</summary>
    public void PushAny(Operand[] mask)
    {
        _il.Emit(OpCodes.Ldc_I4_0);
        for (int vector = 0; vector < _origins.Length; vector++)
        {
            mask[vector]();
            _il.Emit(OpCodes.Call, typeof(LaneMath).GetMethod(nameof(LaneMath.Any))!);
            _il.Emit(OpCodes.Ldc_I4, vector);
            _il.Emit(OpCodes.Shl);
            _il.Emit(OpCodes.Or);
        }
    }

    /// <summary>Calls a method of <see cref="JumpMath"/>.</summary>
    public Operand[] Call(string method, params Operand[][] operands) =>
        Each(vector =>
        {
            Array.ForEach(operands, operand => operand[vector]());
            _il.Emit(OpCodes.Call, typeof(JumpMath).GetMethod(method)!);
        });

    public Operand[] Apply(Operation operation, params Operand[][] operands)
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
            return ApplyAny(operation, operands);
        return Each(vector =>
        {
            operands[0][vector]();
            operands[1][vector]();
            _il.Emit(OpCodes.Call, Lanes.GetMethod(plain, [Lanes, Lanes])!);
        });
    }

    /// <summary>Writes the steps of a tape that does not use the time, and returns the value of any of its nodes.</summary>
    public Func<int, Operand[]> Run(Tape tape)
    {
        Dictionary<int, Operand[]> values = [];
        Operand[] ValueOf(int node)
        {
            if (!values.ContainsKey(node))
                values[node] = Spread(_scalars.Element(_scalars.Argument(1), node));
            return values[node];
        }
        foreach (var (target, node) in tape.Steps)
        {
            values[target] =
                node.Operation == Operation.State
                    ? Load(node.A)
                    : Apply(node.Operation, [.. Enumerable.Range(0, node.Arity).Select(operand => ValueOf(node[operand]))]);
        }
        return ValueOf;
    }

    // The general method always takes three operands, so the last is repeated.
    private Operand[] ApplyAny(Operation operation, Operand[][] operands) =>
        Each(vector =>
        {
            _il.Emit(OpCodes.Ldc_I4, (int)operation);
            for (int operand = 0; operand < 3; operand++)
                operands[Math.Min(operand, operands.Length - 1)][vector]();
            _il.Emit(OpCodes.Call, typeof(LaneOperations).GetMethod(nameof(LaneOperations.Apply))!);
        });

    private Operand[] Spread(Operand scalar)
    {
        var spread = _scalars.Keep(Lanes, () =>
        {
            scalar();
            _il.Emit(OpCodes.Call, typeof(LaneMath).GetMethod(nameof(LaneMath.All))!);
        });
        return [.. _origins.Select(_ => spread)];
    }

    private void Address(int vector, int row)
    {
        _origins[vector]();
        _il.Emit(OpCodes.Ldc_I4, checked(row * _stride * sizeof(double)));
        _il.Emit(OpCodes.Add);
    }

    private Operand[] Each(Action<int> write) => [.. _origins.Select((_, vector) => _scalars.Keep(Lanes, () => write(vector)))];
}
