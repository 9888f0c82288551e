using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Simulation;

namespace Sirkit.Compartments.Engines;

/// <summary>A model and the settings that a process is started with. An engine ignores those that it has no use for.</summary>
/// <param name="values">The model.</param>
/// <param name="horizon">The latest time that the process will be advanced to.</param>
internal sealed class ProcessSetup(ModelValues values, double horizon)
{
    public ModelValues Values => values;

    public double Horizon => horizon;

    /// <summary>Worked out from the model unless it is given.</summary>
    public Timeline Timeline
    {
        get => field ??= new Timeline(values, horizon);
        init;
    }

    /// <summary>Null takes the engine's usual step.</summary>
    public double? Step { get; init; }

    /// <summary>The usual time between readings, which an engine's choice of steps allows for.</summary>
    public double? Every { get; init; }

    public double RelativeTolerance { get; init; } = RunOptions.UsualRelativeTolerance;

    public double? AbsoluteTolerance { get; init; }

    public long MostSteps { get; init; } = RateMonitor.UsualMostSteps;

    public long MostEvents { get; init; } = SimulationOptions.UsualMostEvents;

    /// <summary>With a copy's number, it fixes that copy's random stream.</summary>
    public long Seed { get; init; }

    /// <summary>Whether a random process need keep the most infected at once.</summary>
    public bool KeepsPeaks { get; init; } = true;

    /// <summary>For tests and benchmarks; null takes the fastest.</summary>
    public CodePath? Path { get; init; }

    /// <summary>Told the share of the horizon that a deterministic run has reached.</summary>
    public IProgress<double>? Progress { get; init; }

    public CancellationToken CancellationToken { get; init; }

    public static ProcessSetup Of(
        ModelValues values,
        double until,
        SimulationOptions options,
        long seed,
        CancellationToken cancellationToken
    ) =>
        new(values, until)
        {
            Step = options.Step,
            Every = options.Every,
            MostEvents = options.MostEvents,
            Seed = seed,
            CancellationToken = cancellationToken,
        };
}
