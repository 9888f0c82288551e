using System.Reflection.Emit;
using Sirkit.Compartments.Language;
using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Compilation;

/// <summary>Writes each flow's rate into its slot of <paramref name="rates"/>.</summary>
internal delegate void RateKernel(double[] registers, double time, double[] state, double[] rates);

/// <summary>Turns a tape into machine code, by way of IL. It does the same arithmetic in the same order, and so gives the same bits.</summary>
internal static class KernelCompiler
{
    public static RateKernel CompileRates(Tape tape, (int Slot, int Node)[] outputs) =>
        Compile<RateKernel>(il =>
        {
            var code = new ILBuilder(il);
            var valueOf = code.Run(tape, code.Argument(2), slot => code.Element(code.Argument(3), slot));
            foreach (var (slot, node) in outputs)
                code.Store(code.Argument(4), slot, valueOf(node));
        });

    /// <summary>A whole Dormand-Prince step of a model without stays, in which the stages never leave the processor's registers.</summary>
    public static FusedStep CompileStep(CheckedModel model, Tape tape) =>
        Compile<FusedStep>(il => new FusedStepWriter(new ILBuilder(il), model, tape).Write());

    /// <summary>The method is closed over an unused first argument, since such a delegate is quicker to call than an open static one.</summary>
    public static TKernel Compile<TKernel>(Action<ILGenerator> write)
        where TKernel : Delegate
    {
        var signature = typeof(TKernel).GetMethod("Invoke")!;
        Type[] arguments = [typeof(object), .. signature.GetParameters().Select(parameter => parameter.ParameterType)];
        var method = new DynamicMethod(typeof(TKernel).Name, signature.ReturnType, arguments, typeof(KernelCompiler), skipVisibility: true);
        var il = method.GetILGenerator();
        write(il);
        il.Emit(OpCodes.Ret);
        return method.CreateDelegate<TKernel>(new object());
    }
}
