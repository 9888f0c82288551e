using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Simulation;

/// <summary>What all the runs of one simulation share. Their rows are the chain's slots, then the ones named here, then an engine's own.</summary>
internal sealed record SimulationPlan(JumpSystem Chain, Timeline Timeline, double[] Times, double? Step, long Seed)
{
    public ModelValues Values => Chain.Values;

    public List<Stretch> Stretches { get; } = Timetable.Stretches(Times, Timeline, Step);

    public double[] Start { get; } = Chain.Start();

    public long MostEvents { get; init; } = SimulationOptions.UsualMostEvents;

    /// <summary>The unit in which the times of peaks are tallied.</summary>
    public double Tick =>
        field > 0
            ? field
            : field = Step is { } step && Stretches.TrueForAll(stretch => stretch.StartsStep && stretch.EndsStep) ? step : Times[^1] * 1e-9;

    public int PeakRow { get; } = Chain.Size;

    public int PeakTimeRow => PeakRow + 1;

    public int StreamRow => PeakRow + 2;

    public int FreeRow => StreamRow + LaneRows.StreamRows;
}
