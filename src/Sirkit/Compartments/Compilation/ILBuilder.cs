using System.Reflection.Emit;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Compilation;

/// <summary>A number in a method that is being written: calling it puts the number on the stack.</summary>
internal delegate void Operand();

/// <summary>Writes straight-line arithmetic on doubles as IL. Argument 1 of the method is the registers.</summary>
internal sealed class ILBuilder(ILGenerator il)
{
    public Operand Argument(int index) => () => il.Emit(OpCodes.Ldarg_S, (byte)index);

    public Operand Number(double value) => () => il.Emit(OpCodes.Ldc_R8, value);

    /// <summary>An array that is a property of an argument, fetched once.</summary>
    public Operand ArrayOf<T>(int argument, string property) => Keep(typeof(double[]), () =>
        {
            Argument(argument)();
            il.Emit(OpCodes.Call, typeof(T).GetProperty(property)!.GetMethod!);
        });

    public Operand Element(Operand array, int index) =>
        () =>
        {
            array();
            il.Emit(OpCodes.Ldc_I4, index);
            il.Emit(OpCodes.Ldelem_R8);
        };

    public void Store(Operand array, int index, Operand value)
    {
        array();
        il.Emit(OpCodes.Ldc_I4, index);
        value();
        il.Emit(OpCodes.Stelem_R8);
    }

    /// <summary>Works a number out now, so that using it again costs nothing.</summary>
    public Operand Keep(Operand value) => Keep(typeof(double), value);

    public Operand Apply(Operation operation, params Operand[] operands) =>
        () =>
        {
            OpCode? instruction = operation switch
            {
                Operation.Add => OpCodes.Add,
                Operation.Subtract => OpCodes.Sub,
                Operation.Multiply => OpCodes.Mul,
                Operation.Divide => OpCodes.Div,
                _ => null,
            };
            if (instruction is null)
                il.Emit(OpCodes.Ldc_I4, (int)operation);
            for (int operand = 0; operand < (instruction is null ? 3 : 2); operand++)
                operands[Math.Min(operand, operands.Length - 1)]();
            if (instruction is { } plain)
                il.Emit(plain);
            else
                il.Emit(OpCodes.Call, typeof(ExpressionGraph).GetMethod(nameof(ExpressionGraph.Apply))!);
        };

    /// <summary>Writes a tape's steps at a time and a state, and returns the value of any of its nodes.</summary>
    public Func<int, Operand> Run(Tape tape, Operand time, Func<int, Operand> state)
    {
        Dictionary<int, Operand> values = [];
        Operand ValueOf(int node) => values.GetValueOrDefault(node) ?? Element(Argument(1), node);
        foreach (var (target, node) in tape.Steps)
        {
            values[target] = Keep(
                node.Operation switch
                {
                    Operation.Time => time,
                    Operation.State when node.B == (int)SlotKind.People => NotNegative(state(node.A)),
                    Operation.State => state(node.A),
                    _ => Apply(node.Operation, [.. Enumerable.Range(0, node.Arity).Select(operand => ValueOf(node[operand]))]),
                }
            );
        }
        return ValueOf;
    }

    private Operand NotNegative(Operand value) =>
        () =>
        {
            value();
            il.Emit(OpCodes.Call, typeof(Tape).GetMethod(nameof(Tape.NotNegative))!);
        };

    public Operand Keep(Type type, Operand value)
    {
        var local = il.DeclareLocal(type);
        value();
        il.Emit(OpCodes.Stloc, local);
        return () => il.Emit(OpCodes.Ldloc, local);
    }
}
