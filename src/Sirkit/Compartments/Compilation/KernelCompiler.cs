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
        Compile<FusedStep>(il =>
        {
            var code = new ILBuilder(il);
            Operand Array(string name) => code.ArrayOf<OdeStep>(4, name);
            Operand Product(Operand first, Operand second) => code.Apply(Operation.Multiply, first, second);
            Operand Difference(Operand first, Operand second) => code.Apply(Operation.Subtract, first, second);
            int size = model.Compartments.Count + model.Flows.Count;
            Operand[] Load(Operand array) => [.. Enumerable.Range(0, size).Select(slot => code.Element(array, slot))];
            void Store(Operand array, Operand[] values)
            {
                for (int slot = 0; slot < size; slot++)
                    code.Store(array, slot, values[slot]);
            }

            Operand length = code.Argument(3);
            Operand[] start = Load(Array(nameof(OdeStep.Start)));
            Operand[] state = start;
            List<Operand[]> slopes = [Load(Array(nameof(OdeStep.StartSlope)))];
            Operand[] AddSlopes(Operand[]? sums, double[] weights)
            {
                var terms = weights
                    .Index()
                    .Where(weight => weight.Item != 0)
                    .Select(weight => (Slope: slopes[weight.Index], Factor: code.Keep(Product(length, code.Number(weight.Item)))))
                    .ToList();
                return
                [
                    .. Enumerable
                        .Range(0, size)
                        .Select(slot =>
                            terms.Aggregate(sums?[slot], (sum, term) =>
                                sum is null
                                    ? Product(term.Factor, term.Slope[slot])
                                    : code.Apply(Operation.Add, sum, Product(term.Factor, term.Slope[slot]))
                            )!
                        ),
                ];
            }

            foreach (var (stage, weights) in DormandPrince.StageWeights.Index())
            {
                if (stage == DormandPrince.Times.Length - 1)
                {
                    Store(code.Argument(5), state);
                    Store(code.Argument(6), slopes[^1]);
                }
                state = [.. AddSlopes(start, weights).Select(code.Keep)];
                var time = code.Apply(Operation.Add, code.Argument(2), Product(code.Number(DormandPrince.Times[stage]), length));
                slopes.Add(Slopes(code, model, code.Run(tape, time, slot => state[slot])));
            }
            Store(Array(nameof(OdeStep.End)), state);
            Store(Array(nameof(OdeStep.EndSlope)), slopes[^1]);
            Store(Array(nameof(OdeStep.Error)), AddSlopes(null, DormandPrince.ErrorWeights));
            Store(Array(nameof(OdeStep.Bulge)), AddSlopes(null, DormandPrince.BulgeWeights));

            // As in OdeStep.FitCubic.
            Operand bends = Array(nameof(OdeStep.Bend));
            Operand skews = Array(nameof(OdeStep.Skew));
            for (int slot = 0; slot < size; slot++)
            {
                Operand rise = code.Keep(Difference(state[slot], start[slot]));
                Operand bend = code.Keep(Difference(Product(length, slopes[0][slot]), rise));
                code.Store(bends, slot, bend);
                code.Store(skews, slot, Difference(Difference(rise, Product(length, slopes[^1][slot])), bend));
            }
        });

    // As in FlowSystem.Derivative: every exit is taken off, and then every arrival added.
    private static Operand[] Slopes(ILBuilder code, CheckedModel model, Func<int, Operand> valueOf)
    {
        Operand[] rates = [.. model.Flows.Select(flow => flow.Kind == FlowKind.Rate ? valueOf(flow.Amount) : code.Number(0))];
        Operand[] slopes = [.. model.Compartments.Select(_ => code.Number(0))];
        foreach (var (flow, rate) in model.Flows.Zip(rates).Where(each => each.First.From != Flow.Outside))
            slopes[flow.From] = code.Apply(Operation.Subtract, slopes[flow.From], rate);
        foreach (var (flow, rate) in model.Flows.Zip(rates).Where(each => each.First.To != Flow.Outside))
            slopes[flow.To] = code.Apply(Operation.Add, slopes[flow.To], rate);
        return [.. slopes.Select(code.Keep), .. rates];
    }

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
