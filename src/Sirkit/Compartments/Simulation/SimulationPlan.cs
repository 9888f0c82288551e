using System.Runtime.Intrinsics;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Simulation;

/// <summary>
/// What all the processes of one model share under a random engine, on any thread. Their rows are the chain's slots, then the ones named
/// here, then an engine's own.
/// </summary>
internal abstract class SimulationPlan(ProcessSetup setup, JumpSystem chain, double? step)
{
    private const double MostStepWork = 3e10;

    public JumpSystem Chain => chain;

    public ModelValues Values => chain.Values;

    public Timeline Timeline { get; } = setup.Timeline;

    public double Horizon => setup.Horizon;

    /// <summary>Null for continuous time.</summary>
    public double? Step => step;

    public long Seed => setup.Seed;

    public bool KeepsPeaks => setup.KeepsPeaks;

    public long MostEvents { get; } = setup.MostEvents;

    public double[] Start { get; } = chain.Start();

    public int PeakRow { get; } = chain.Size;

    public int PeakTimeRow => PeakRow + 1;

    public int StreamRow => PeakRow + 2;

    public int FreeRow => StreamRow + LaneRows.StreamRows;

    protected static CodePath WidestPath => Vector512.IsHardwareAccelerated ? CodePath.WideLanes : CodePath.Lanes;

    /// <summary>
    /// How many of a simulation's runs a thread takes at a time. It is small enough to share out a few long runs, and depends on nothing that
    /// differs between machines.
    /// </summary>
    public abstract int BlockSize(long runs);

    /// <summary>How many of a block's runs are best done side by side.</summary>
    public virtual int SideBySide(int blockSize) => blockSize;

    /// <summary>About how many nanoseconds one run takes. It comes from the model alone, so what rests on it is the same on any machine.</summary>
    public abstract double RoughCost { get; }

    /// <summary>Compiles the model once, and gives a maker of processes with room for this many copies.</summary>
    public abstract Func<RandomProcess> Compile(int copies);

    /// <summary>Those about what the engine makes of the model at these values.</summary>
    public virtual IEnumerable<string> Warnings(CancellationToken cancellationToken) => [];

    /// <summary>The widest vectors that a block fills, so that there are four blocks or more.</summary>
    protected static int VectorsInBlock(long runs, int mostLanes) =>
        (int)Math.Clamp(runs / (4 * LaneRows.Widest), 1, mostLanes / LaneRows.Widest);

    /// <summary>For an engine that works the rates out at every step.</summary>
    protected void RequireFewEnoughSteps()
    {
        double workPerStep = 100 + chain.Size + Values.Compiled.Rates.Steps.Length;
        if (Horizon / step * workPerStep > MostStepWork)
            throw new InputException("A run would take too many steps. Raise `dt`, or lower `until`.");
    }
}
