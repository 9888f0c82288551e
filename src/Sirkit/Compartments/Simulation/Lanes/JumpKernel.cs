using System.Numerics;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Language;
using static Sirkit.Numerics.Lanes.LaneMath;

namespace Sirkit.Compartments.Simulation.Lanes;

internal enum LaneOutcome
{
    Finished,
    Running,

    /// <summary>Some running lane has a rate that is not proper, or too high for the step. Nothing was changed.</summary>
    Faulty,
}

/// <summary>Takes each running lane of one vector through its next event, or to the stretch's end.</summary>
/// <param name="registers">The constants, and what follows from the switches.</param>
/// <param name="lanes">The vector's first lane, in row 0.</param>
/// <param name="from">The stretch's start.</param>
/// <param name="unit">The unit of the lanes' clocks: the step's length, or in continuous time 1.</param>
/// <param name="end">The stretch's end, on those clocks.</param>
internal delegate LaneOutcome JumpKernel(double[] registers, ref double lanes, double from, double unit, double end);

/// <summary>Compiles a model's next event to straight-line vector code, with no branch on which event it is.</summary>
internal static class JumpCompiler
{
    /// <summary>The rows after the plan's own: each lane's clock, and the exponential and the uniform number for its next event.</summary>
    public const int Clock = 0,
        Exponential = 1,
        Uniform = 2,
        OwnRows = 3;

    public static JumpKernel Compile(SimulationPlan plan, int laneCount) =>
        KernelCompiler.Compile<JumpKernel>(il =>
        {
            var code = new LaneBuilder(il, laneCount);
            var (jumps, valueOf) = (plan.Chain.Jumps, code.Run(plan.Values.Compiled.Rates));
            Operand from = code.Spread(code.Argument(3)),
                unit = code.Spread(code.Argument(4)),
                end = code.Spread(code.Argument(5)),
                clock = code.Load(plan.FreeRow + Clock),
                faults = code.Number(0);

            List<Operand> sums = [];
            foreach (var jump in jumps)
            {
                Operand rate = jump.Source == Flow.Outside ? code.Number(1) : code.Load(jump.Source);
                if (jump.Node is { } node)
                {
                    faults = code.Call(nameof(AddFaults), faults, valueOf(node), rate);
                    rate = code.Call(nameof(Proper), valueOf(node), rate);
                }
                rate = jump.Factor == 1 ? rate : code.Apply(Operation.Multiply, rate, code.Number(jump.Factor));
                sums.Add(sums.Count == 0 ? rate : code.Apply(Operation.Add, sums[^1], rate));
            }
            Operand total = sums.Count == 0 ? code.Number(0) : sums[^1];
            Label proper = il.DefineLabel();
            code.Push(nameof(IsFaulty), faults, code.Apply(Operation.Multiply, total, unit), code.Number(plan.Step is null ? double.MaxValue : StepTooLong.Certain), clock, end);
            il.Emit(OpCodes.Brfalse, proper);
            il.Emit(OpCodes.Ldc_I4, (int)LaneOutcome.Faulty);
            il.Emit(OpCodes.Ret);
            il.MarkLabel(proper);

            Operand exponential = code.Load(plan.FreeRow + Exponential),
                wait = plan.Step is null ? code.Apply(Operation.Divide, exponential, total) : code.Call(nameof(Steps), exponential, total, unit),
                next = code.Call(nameof(Later), clock, wait, end),
                point = code.Call(nameof(Point), code.Load(plan.FreeRow + Uniform), total, clock, next, end);
            code.Store(plan.FreeRow + Clock, next);

            // A jump is taken where the point is below its running sum but not below the one before.
            Operand[] reached = [.. sums.Select(sum => code.Call(nameof(Below), point, sum))],
                taken = [.. reached.Select((own, jump) => jump == 0 ? own : code.Apply(Operation.Subtract, own, reached[jump - 1]))];
            foreach (var slot in jumps.Zip(taken).SelectMany(jump => jump.First.Changes, (jump, change) => (change.Slot, change.By, Taken: jump.Second)).GroupBy(change => change.Slot))
            {
                code.Store(slot.Key, slot.Aggregate(code.Load(slot.Key), (sum, change) => code.Apply(change.By > 0 ? Operation.Add : Operation.Subtract, sum, change.Taken)));
            }
            if (reached.Length > 0)
                code.Store(plan.EventsRow, code.Apply(Operation.Add, code.Load(plan.EventsRow), reached[^1]));
            if (plan.Chain.Model.HasInfected)
            {
                Operand infected = code.Load(plan.Chain.Infected),
                    peak = code.Load(plan.PeakRow),
                    time = code.Apply(Operation.Add, from, plan.Step is null ? next : code.Apply(Operation.Multiply, next, unit));
                code.Store(plan.PeakTimeRow, code.Call(nameof(IfAbove), infected, peak, time, code.Load(plan.PeakTimeRow)));
                code.Store(plan.PeakRow, code.Call(nameof(IfAbove), infected, peak, infected, peak));
            }
            code.Push(nameof(Outcome), next, end);
        });

    // As in JumpSystem.Checked.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Proper(Vector<double> rate, Vector<double> people) =>
        rate & Vector.GreaterThan<double>(rate, Vector<double>.Zero) & Vector.GreaterThan<double>(people, Vector<double>.Zero);

    /// <summary>Adds to a mask the lanes whose rate is not proper. One that is infinite shows in the total instead.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> AddFaults(Vector<double> faults, Vector<double> rate, Vector<double> people) =>
        faults
        | Vector.ConditionalSelect(
            Vector.GreaterThan<double>(people, Vector<double>.Zero),
            ~Vector.GreaterThanOrEqual<double>(rate, Vector.Create(-JumpSystem.Dust)),
            Vector.GreaterThan<double>(Vector.Abs(rate), Vector.Create(JumpSystem.Dust))
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsFaulty(Vector<double> faults, Vector<double> total, Vector<double> most, Vector<double> clock, Vector<double> end) =>
        Any((faults | Vector.GreaterThan<double>(total, most)) & Vector.LessThan<double>(clock, end));

    /// <summary>The geometric number of steps up to and including the next with an event.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Steps(Vector<double> exponential, Vector<double> total, Vector<double> unit)
    {
        var chance = total * unit;
        return Vector<double>.One + (Vector.Floor(exponential / Vector.Abs(Log1P(-chance))) & Vector.LessThan<double>(chance, Vector<double>.One));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Later(Vector<double> clock, Vector<double> wait, Vector<double> end) =>
        clock + (wait & Vector.LessThan<double>(clock, end));

    /// <summary>Where in the total the event falls; infinity in a lane that has none before the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Point(Vector<double> uniform, Vector<double> total, Vector<double> clock, Vector<double> next, Vector<double> end) =>
        Vector.ConditionalSelect(Vector.LessThan<double>(clock, end) & Vector.LessThanOrEqual<double>(next, end), uniform * total, Vector.Create(double.PositiveInfinity));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Below(Vector<double> a, Vector<double> b) => Vector.LessThan<double>(a, b) & Vector<double>.One;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> IfAbove(Vector<double> a, Vector<double> b, Vector<double> then, Vector<double> otherwise) =>
        Vector.ConditionalSelect(Vector.GreaterThan<double>(a, b), then, otherwise);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LaneOutcome Outcome(Vector<double> clock, Vector<double> end) =>
        Any(Vector.LessThan<double>(clock, end)) ? LaneOutcome.Running : LaneOutcome.Finished;
}
