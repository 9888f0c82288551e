using System.Reflection.Emit;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Compilation;

/// <summary>Writes each flow's rate into its slot of <paramref name="rates"/>.</summary>
internal delegate void RateKernel(double[] registers, double time, double[] state, double[] rates);

/// <summary>Turns a tape into machine code, by way of IL. It does the same arithmetic in the same order, and so gives the same bits.</summary>
internal static class KernelCompiler
{
    public static RateKernel Compile(Tape tape, (int Slot, int Node)[] outputs)
    {
        // Closed over an unused first argument, since such a delegate is quicker to call than an open static one.
        var method = new DynamicMethod("Rates", null, [typeof(object), typeof(double[]), typeof(double), typeof(double[]), typeof(double[])], typeof(KernelCompiler), skipVisibility: true);
        var il = method.GetILGenerator();
        Dictionary<int, LocalBuilder> locals = [];
        void Element(OpCode array, int index)
        {
            il.Emit(array);
            il.Emit(OpCodes.Ldc_I4, index);
            il.Emit(OpCodes.Ldelem_R8);
        }
        void Load(int node)
        {
            if (locals.TryGetValue(node, out var local))
                il.Emit(OpCodes.Ldloc, local);
            else
                Element(OpCodes.Ldarg_1, node);
        }

        foreach (var (target, node) in tape.Steps)
        {
            if (node.Operation == Operation.Time)
            {
                il.Emit(OpCodes.Ldarg_2);
            }
            else if (node.Operation == Operation.State)
            {
                Element(OpCodes.Ldarg_3, node.A);
                il.Emit(OpCodes.Call, typeof(Tape).GetMethod(nameof(Tape.NotNegative))!);
            }
            else if (Instruction(node.Operation) is { } instruction)
            {
                Load(node.A);
                Load(node.B);
                il.Emit(instruction);
            }
            else
            {
                il.Emit(OpCodes.Ldc_I4, (int)node.Operation);
                for (int operand = 0; operand < 3; operand++)
                    Load(node[Math.Min(operand, node.Arity - 1)]);
                il.Emit(OpCodes.Call, typeof(ExpressionGraph).GetMethod(nameof(ExpressionGraph.Apply))!);
            }
            il.Emit(OpCodes.Stloc, locals[target] = il.DeclareLocal(typeof(double)));
        }
        foreach (var (slot, node) in outputs)
        {
            il.Emit(OpCodes.Ldarg_S, (byte)4);
            il.Emit(OpCodes.Ldc_I4, slot);
            Load(node);
            il.Emit(OpCodes.Stelem_R8);
        }
        il.Emit(OpCodes.Ret);
        return method.CreateDelegate<RateKernel>(tape);
    }

    private static OpCode? Instruction(Operation operation) => operation switch
    {
        Operation.Add => OpCodes.Add,
        Operation.Subtract => OpCodes.Sub,
        Operation.Multiply => OpCodes.Mul,
        Operation.Divide => OpCodes.Div,
        _ => null,
    };
}
