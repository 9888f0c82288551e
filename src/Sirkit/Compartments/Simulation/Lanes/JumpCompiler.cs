using System.Reflection.Emit;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;
using static Sirkit.Compartments.Simulation.Lanes.JumpMath;

namespace Sirkit.Compartments.Simulation.Lanes;

/// <summary>Takes each running lane of a few vectors through its next event, or to the stretch's end.</summary>
/// <param name="registers">The constants, and what follows from the switches.</param>
/// <param name="rows">The start of row 0.</param>
/// <param name="lanes">The first of the vectors' first lanes. A vector that is listed twice is still advanced once.</param>
/// <param name="from">The stretch's start.</param>
/// <param name="unit">The unit of the lanes' clocks: the step's length, or in continuous time 1.</param>
/// <param name="end">The stretch's end, on those clocks.</param>
/// <returns>A bit for each vector that is still running; or -1, having changed nothing, if a rate is not proper or too high for the step.</returns>
internal delegate int JumpKernel(double[] registers, ref double rows, ref int lanes, double from, double unit, double end);

/// <summary>Compiles a model's next event to straight-line vector code, with no branch on which event it is.</summary>
internal static class JumpCompiler
{
    /// <summary>The rows after the plan's own: each lane's clock, and the exponential and the uniform number for its next event.</summary>
    public const int Clock = 0;
    public const int Exponential = 1;
    public const int Uniform = 2;
    public const int OwnRows = 3;

    private const int MostKernelsKept = 32;

    public static JumpKernel Compile(SimulationPlan plan, int laneCount, int vectors)
    {
        var jumps = plan.Chain.Jumps.Select(jump => Invariant($"{jump.Flow} {jump.Factor:R} {plan.Chain.IsAlwaysProper(jump)}"));
        string key = Invariant(
            $"{typeof(JumpKernel).FullName} {laneCount} {vectors} {plan.Step is null} {plan.FreeRow} {string.Join(',', jumps)}"
        );
        var known = plan.Values.Compiled.JumpKernels;
        if (known.Count > MostKernelsKept)
            known.Clear();
        void WriteBody(ILGenerator il) => Write(il, new LaneBuilder(il, LaneRows.StrideFor(laneCount), vectors), plan);
        return (JumpKernel)known.GetOrAdd(key, _ => KernelCompiler.Compile<JumpKernel>(WriteBody));
    }

    private static void Write(ILGenerator il, LaneBuilder code, SimulationPlan plan)
    {
        bool hasSteps = plan.Step is not null;
        Operand[] unit = code.Argument(5);
        Operand[] end = code.Argument(6);
        Operand[] clock = code.Load(plan.FreeRow + Clock);
        var (sums, faults) = RunningSums(code, plan);
        Operand[] total = sums.Count == 0 ? code.Number(0) : sums[^1];
        Operand[] chance = hasSteps ? code.Apply(Operation.Multiply, total, unit) : total;
        Operand[] most = code.Number(hasSteps ? StepTooLong.Certain : double.MaxValue);
        ReturnIfAny(il, code, code.Call(nameof(Faulty), faults, chance, most, clock, end));

        Operand[] wait = code.Call(hasSteps ? nameof(Steps) : nameof(Wait), code.Load(plan.FreeRow + Exponential), chance);
        Operand[] next = code.Call(nameof(Later), clock, wait, end);
        code.Store(plan.FreeRow + Clock, next);
        TakeJumps(code, plan, sums, code.Call(nameof(Point), code.Load(plan.FreeRow + Uniform), total, next, end));
        if (plan.Chain.Model.HasInfected)
            NotePeaks(code, plan, next, unit);
        code.PushAny(code.Call(nameof(Running), next, end));
    }

    private static void ReturnIfAny(ILGenerator il, LaneBuilder code, Operand[] faulty)
    {
        Label proper = il.DefineLabel();
        code.PushAny(faulty);
        il.Emit(OpCodes.Brfalse, proper);
        il.Emit(OpCodes.Ldc_I4_M1);
        il.Emit(OpCodes.Ret);
        il.MarkLabel(proper);
    }

    private static void NotePeaks(LaneBuilder code, SimulationPlan plan, Operand[] clock, Operand[] unit)
    {
        Operand[] infected = code.Load(plan.Chain.Infected);
        Operand[] peak = code.Load(plan.PeakRow);
        Operand[] start = code.Argument(4);
        Operand[] elapsed = plan.Step is null ? clock : code.Apply(Operation.Multiply, clock, unit);
        Operand[] time = code.Apply(Operation.Add, start, elapsed);
        code.Store(plan.PeakTimeRow, code.Call(nameof(IfAbove), infected, peak, time, code.Load(plan.PeakTimeRow)));
        code.Store(plan.PeakRow, code.Call(nameof(IfAbove), infected, peak, infected, peak));
    }

    private static (List<Operand[]> Sums, Operand[] Faults) RunningSums(LaneBuilder code, SimulationPlan plan)
    {
        var valueOf = code.Run(plan.Values.Compiled.Rates);
        var faults = code.Number(0);
        List<Operand[]> sums = [];
        foreach (var jump in plan.Chain.Jumps)
        {
            var rate = jump.Node is { } node ? valueOf(node) : code.Load(jump.Source);
            if (!plan.Chain.IsAlwaysProper(jump))
            {
                var people = jump.Source == Flow.Outside ? code.Number(1) : code.Load(jump.Source);
                faults = code.Call(nameof(AddFaults), faults, rate, people);
                rate = code.Call(nameof(Proper), rate, people);
            }
            rate = jump.Factor == 1 ? rate : code.Apply(Operation.Multiply, rate, code.Number(jump.Factor));
            sums.Add(sums.Count == 0 ? rate : code.Apply(Operation.Add, sums[^1], rate));
        }
        return (sums, faults);
    }

    // A jump is taken where the point is below its running sum but not below the one before.
    private static void TakeJumps(LaneBuilder code, SimulationPlan plan, List<Operand[]> sums, Operand[] point)
    {
        Operand[][] reached = [.. sums.Select(sum => code.Call(nameof(Below), point, sum))];
        Operand[][] taken = [.. reached.Select((own, jump) => jump == 0 ? own : code.Apply(Operation.Subtract, own, reached[jump - 1]))];
        var changes = plan
            .Chain.Jumps.Zip(taken)
            .SelectMany(jump => jump.First.Changes, (jump, change) => (Row: change.Slot, change.By, Taken: jump.Second));
        foreach (var row in changes.GroupBy(change => change.Row))
        {
            Operand[] count = code.Load(row.Key);
            foreach (var change in row)
                count = code.Apply(change.By > 0 ? Operation.Add : Operation.Subtract, count, change.Taken);
            code.Store(row.Key, count);
        }
    }
}
