using Sirkit.Compartments.Compilation;

namespace Sirkit.Compartments.Engines;

/// <summary>Runs a model by a deterministic engine, and keeps its state at each output.</summary>
internal static class Runner
{
    private const double MostNumbers = 5e7;

    // What a report works out for each output, beyond the state.
    private const int DerivedNumbers = 10;

    /// <summary>With outputs at regular times.</summary>
    public static Trajectory Run(
        ModelValues values,
        double until,
        RunOptions options,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        double? step = ModelEngine.Of(options.Engine).DifferenceStep(options.Step);
        int width = values.Model.Compartments.Count + values.Model.Flows.Count + values.Model.Quantities.Count + DerivedNumbers;
        double[] times = Timetable.OutputTimes(until, Timetable.Every(options.Every, step), width, MostNumbers);
        return Run(values, new Timeline(values, until), times, options, progress, cancellationToken);
    }

    /// <summary>With outputs at times that rise from 0. For difference equations, all but the last are whole steps.</summary>
    public static Trajectory Run(
        ModelValues values,
        Timeline timeline,
        double[] times,
        RunOptions options,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        var engine = (DeterministicEngine)ModelEngine.Of(options.Engine);
        var setup = new ProcessSetup(values, times[^1])
        {
            Timeline = timeline,
            Step = options.Step,
            Every = options.Every,
            RelativeTolerance = options.RelativeTolerance,
            AbsoluteTolerance = options.AbsoluteTolerance,
            MostSteps = options.MostSteps,
            Progress = progress,
            CancellationToken = cancellationToken,
        };
        var process = engine.Start(setup);
        double[] states = GC.AllocateUninitializedArray<double>(times.Length * process.Width);
        process.Record(times, states);
        return new Trajectory(values, timeline, times, states, process.Review())
        {
            Engine = engine.Kind,
            Step = engine.FixedStep(setup),
            WasStiff = process.WasStiff,
            Flips = [.. process.Flips],
        };
    }
}
