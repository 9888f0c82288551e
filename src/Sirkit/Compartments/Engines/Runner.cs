using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;
using Sirkit.Compartments.Places;

namespace Sirkit.Compartments.Engines;

/// <summary>Runs a model by a deterministic engine, and keeps its state at each output, or of a large model a digest.</summary>
internal static class Runner
{
    private const double MostNumbers = 5e7;
    private const double MostKeptAtOnce = 1e7;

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
        var model = values.Model;
        double every = Timetable.Every(options.Every, ModelEngine.Of(options.Engine).DifferenceStep(options.Step));
        int kept = NumbersKept(model, until / every);
        double[] times = Timetable.OutputTimes(until, every, kept + DerivedNumbers, MostNumbers);
        var timeline = new Timeline(values, until);
        if (kept == FullWidth(model))
            return Run(values, timeline, times, options, progress, cancellationToken);

        var process = Start(values, timeline, times, options, progress, cancellationToken, out double? step);
        var spread = options.Geography is { } geography ? new PlaceSpread(geography, times) : null;
        var digest = Digest(process, values, times, spread);
        return new Trajectory(values, timeline, times, digest, process.Review(), Again(values, times, options, cancellationToken))
        {
            Engine = options.Engine,
            Step = step,
            WasStiff = process.WasStiff,
            Flips = [.. process.Flips],
            KeptSpread = spread,
        };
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
        var process = Start(values, timeline, times, options, progress, cancellationToken, out double? step);
        double[] states = GC.AllocateUninitializedArray<double>(times.Length * process.Width);
        process.Record(times, states);
        return new Trajectory(values, timeline, times, states, process.Review())
        {
            Engine = options.Engine,
            Step = step,
            WasStiff = process.WasStiff,
            Flips = [.. process.Flips],
        };
    }

    /// <summary>Of each output, in a run with so many.</summary>
    public static int NumbersKept(CheckedModel model, double outputs)
    {
        int full = FullWidth(model);
        return full * outputs > MostKeptAtOnce && RunDigest.WidthOf(model) is var digest && digest < full / 2 ? digest : full;
    }

    /// <summary>A run's states in turn, in one array. Each enumeration does the run again.</summary>
    public static IEnumerable<double[]> Again(ModelValues values, double[] times, RunOptions options, CancellationToken cancellationToken)
    {
        var process = Start(values, new Timeline(values, times[^1]), times, options, null, cancellationToken, out _);
        foreach (double[] state in States(process, times))
            yield return state;
    }

    public static bool HasRoomForStates(CheckedModel model, int outputs) => (double)outputs * FullWidth(model) <= MostNumbers;

    /// <summary>Room for the state at every output.</summary>
    /// <exception cref="InputException">That would be too much.</exception>
    public static double[] RoomForStates(CheckedModel model, int outputs) =>
        HasRoomForStates(model, outputs)
            ? GC.AllocateUninitializedArray<double>(outputs * (model.Compartments.Count + model.Flows.Count))
            : throw Timetable.TooManyGroups(MostNumbers);

    private static int FullWidth(CheckedModel model) => model.Compartments.Count + model.Flows.Count + model.Quantities.Count;

    private static DeterministicProcess Start(
        ModelValues values,
        Timeline timeline,
        double[] times,
        RunOptions options,
        IProgress<double>? progress,
        CancellationToken cancellationToken,
        out double? step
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
        step = engine.FixedStep(setup);
        return engine.Start(setup);
    }

    private static IEnumerable<double[]> States(DeterministicProcess process, double[] times)
    {
        var state = new double[process.Width];
        foreach (double time in times)
        {
            process.AdvanceTo(time);
            process.Read(0, state);
            yield return state;
        }
    }

    private static RunDigest Digest(DeterministicProcess process, ModelValues values, double[] times, PlaceSpread? spread)
    {
        var digest = new RunDigest(values.Model, times.Length);
        var quantities = new QuantityReader(values);
        foreach (var (output, state) in States(process, times).Index())
        {
            quantities.MoveTo(times[output]);
            quantities.Read(state);
            digest.Add(output, state, quantities);
            spread?.Add(state);
        }
        return digest;
    }
}
