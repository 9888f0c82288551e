using System.Runtime.CompilerServices;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Simulation;

/// <summary>The plan of the engines that go event by event.</summary>
/// <param name="setup">The model and the settings.</param>
/// <param name="chain">Its events.</param>
/// <param name="step">Null for continuous time.</param>
/// <param name="path">How to advance it.</param>
/// <param name="expectedRate">The highest total rate along the deterministic solution.</param>
internal sealed class JumpPlan(ProcessSetup setup, JumpSystem chain, double? step, CodePath path, double expectedRate)
    : SimulationPlan(setup, chain, step)
{
    // Beyond this many operations for each event, updating only the rates that change beats working them all out in vectors.
    private const int LongestKernel = 900;

    private const int MostLanes = 256;

    /// <summary>Rising times at which a step of drift must end, lest it pass over a pulse.</summary>
    public double[] Marks => field ??= Pulses.Marks(Values, Timeline, Horizon);

    public static CodePath PathFor(ProcessSetup setup) => setup.Path ?? (FitsKernel(setup.Values) ? WidestPath : CodePath.Scalar);

    // The rate of events is about a fifth of its highest, on the whole.
    public override double RoughCost => 100 + Horizon * expectedRate / 5 * (path == CodePath.Scalar ? 150 : 2 + Chain.Jumps.Length);

    public override int BlockSize(long runs)
    {
        int vectors = VectorsInBlock(runs, MostLanes);
        return path == CodePath.Scalar ? vectors : vectors * LaneRows.Widest;
    }

    public override int SideBySide(int blockSize) => path == CodePath.Scalar ? 1 : blockSize;

    public override Func<RandomProcess> Compile(int copies)
    {
        if (Values.Compiled.VariesWithTime || Values.Compiled.Drifts)
            RequireFewEnoughSteps();
        return path switch
        {
            CodePath.Lanes => Lanes.JumpProcess.Compile(this, LaneRows.Padded(copies)),
            CodePath.WideLanes => WideLanes.JumpProcess.Compile(this, LaneRows.Padded(copies)),
            _ => EventProcess.Compile(this, copies),
        };
    }

    /// <summary>For a state whose events come too fast for the step.</summary>
    public InputException StepRefusal(double rate, double time) =>
        new StepTooLong(rate, time).Refusal(Step!.Value, DiscreteStep.Margin * Math.Max(rate, expectedRate));

    private static bool FitsKernel(ModelValues values)
    {
        if (!RuntimeFeature.IsDynamicCodeCompiled || !values.IsStaged || values.Compiled.VariesWithTime)
            return false;
        if (!values.Compiled.IsPlain || values.Compiled.IsContested.Contains(true))
            return false;
        long jumps = values.Model.Flows.Count + values.Stays.Sum(stay => (long)stay.Stages!.Value);
        return values.Compiled.Rates.Steps.Length + 8 * jumps <= LongestKernel;
    }
}
