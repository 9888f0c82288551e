using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;
using Sirkit.Compartments.Places;

namespace Sirkit.Compartments.Engines;

/// <summary>Runs a model by a deterministic engine, and keeps its state at each output, or of a large model a digest.</summary>
internal static class Runner
{
    private const double MostNumbers = 5e7;
    private const double MostKeptAtOnce = 1e7;
    private const int FewestForPlaces = 100;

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
        if (kept == FullWidth(model) && options.Geography is null)
            return Run(values, timeline, times, options, progress, cancellationToken);

        var process = Start(values, timeline, times, options, progress, cancellationToken);
        var digest = kept < FullWidth(model) ? new RunDigest(values, times) : null;
        double[] states = digest is null ? RoomForStates(model, times.Length) : [];
        double[] watched = options.Geography is null ? times : TimesForPlaces(times, options.Engine);
        var spread = options.Geography is { } geography ? new PlaceSpread(geography, watched) : null;
        int output = 0;
        foreach (var (time, state) in watched.Zip(States(process, watched)))
        {
            spread?.Add(state);
            if (time != times[output])
                continue;
            if (digest is null)
                state.CopyTo(states, output * state.Length);
            digest?.Add(output, state);
            output++;
        }
        return new Trajectory(values, timeline, times, states, process.Review())
        {
            Engine = options.Engine,
            Step = FixedStep(values, times, options),
            WasStiff = process.WasStiff,
            Flips = [.. process.Flips],
            Digest = digest,
            Again = wanted => Again(values, wanted, options, cancellationToken),
            KeptSpread = spread,
        };
    }

    /// <summary>The outputs, and where those are few and reading the run does not change it, more between them.</summary>
    public static double[] TimesForPlaces(double[] times, Engine engine)
    {
        int parts = engine == Engine.Ode ? (int)Math.Ceiling((double)FewestForPlaces / (times.Length - 1)) : 1;
        IEnumerable<double> From(double start, double end) =>
            Enumerable.Range(0, parts).Select(part => start + (end - start) * part / parts);
        return [.. times.Zip(times.Skip(1), From).SelectMany(between => between).Append(times[^1]).Distinct()];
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
        var process = Start(values, timeline, times, options, progress, cancellationToken);
        double[] states = GC.AllocateUninitializedArray<double>(times.Length * process.Width);
        process.Record(times, states);
        return new Trajectory(values, timeline, times, states, process.Review())
        {
            Engine = options.Engine,
            Step = FixedStep(values, times, options),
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
        var process = Start(values, new Timeline(values, times[^1]), times, options, null, cancellationToken);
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

    private static double? FixedStep(ModelValues values, double[] times, RunOptions options) =>
        ((DeterministicEngine)ModelEngine.Of(options.Engine)).FixedStep(
            new ProcessSetup(values, times[^1]) { Step = options.Step, Every = options.Every }
        );
}
