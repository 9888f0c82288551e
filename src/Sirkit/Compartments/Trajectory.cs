using System.Runtime.CompilerServices;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Language;
using Sirkit.Compartments.Places;
using Sirkit.Ensembles;

namespace Sirkit.Compartments;

/// <summary>A deterministic run: the compartments at each output time, and the numbers that moved between them.</summary>
public sealed class Trajectory
{
    private readonly double[] _times;
    private readonly List<string> _warnings;
    private readonly int _width;

    // Empty while there is only a digest.
    private double[] _states;

    internal Trajectory(ModelValues values, Timeline timeline, double[] times, double[] states, List<string> warnings)
    {
        Values = values;
        Timeline = timeline;
        _times = times;
        _states = states;
        _warnings = warnings;
        _width = values.Model.Compartments.Count + values.Model.Flows.Count;
    }

    /// <summary>The output times, from 0. An output at a campaign's time is after its move.</summary>
    public IReadOnlyList<double> Times => field ??= _times.AsReadOnly();

    /// <summary>Reasons to treat the run with care.</summary>
    public IReadOnlyList<string> Warnings => field ??= [.. EngineWarnings, .. Model.HasInfected ? Rebound() : [], .. QuantityWarnings()];

    /// <summary>The names of the model's variables, switches and outputs. One with groups has a name for each, such as W[north].</summary>
    public IReadOnlyList<string> QuantityNames => field ??= [.. Model.Quantities.Select(quantity => quantity.Name)];

    /// <summary>Those about what this engine makes of the model.</summary>
    internal IEnumerable<string> EngineWarnings =>
        _warnings.Concat(ModelEngine.Of(Engine).WarningsAbout(Values.Compiled)).Concat(Values.Warnings());

    internal ModelValues Values { get; }

    /// <summary>R(t) at each output; null if the model has none. It is worked out when it is first asked for.</summary>
    internal double[]? ReproductionNumbers => field ??= Analysis.Reproduction.Along(this);

    internal CheckedModel Model => Values.Model;

    internal Timeline Timeline { get; }

    internal Engine Engine { get; init; }

    internal double? Step { get; init; }

    internal bool WasStiff { get; init; }

    /// <summary>What a large model keeps in place of its states.</summary>
    internal RunDigest? Digest { get; init; }

    /// <summary>Does the run again, and gives its state at some times. Only a run with a digest or with places need have it.</summary>
    internal Func<double[], IEnumerable<double[]>>? Again { private get; init; }

    internal PlaceSpread? KeptSpread { private get; init; }

    /// <summary>Whether every group at every output is too much to ask for.</summary>
    internal bool HasOnlySums => Digest is not null && !Runner.HasRoomForStates(Model, _times.Length);

    /// <summary>Each time that a switch turned, in order. One that is on from the start has no flip for that.</summary>
    internal IReadOnlyList<Flip> Flips { get; init; } = [];

    /// <summary>When each switch was on.</summary>
    internal IReadOnlyList<SwitchSpells> Switches => field ??= SwitchSpells.Of(Model, Values.Initial(), Flips, _times[^1]);

    /// <summary>Each of the model's quantities at each time. They are worked out when they are first asked for.</summary>
    internal double[][] Quantities => field ??= Digest?.Quantities ?? ReadQuantities();

    /// <summary>Those infected after the start, imports included; null if the model does not say who is infected.</summary>
    internal double? Cases => Model.HasInfected ? NewCases().Sum() : null;

    private double[] States => AreLeftOut(_states, Model) ? _states = StatesAgain() : _states;

    /// <summary>A compartment at each time. S[child] is one group, and S the sum of them all.</summary>
    /// <exception cref="InputException">There is no such compartment, or the model is too large to give single groups at so many times.</exception>
    public IReadOnlyList<double> Compartment(string name) => Sum(Outputs.Find(Outputs.OfCompartments(Model), name, "compartment"));

    /// <summary>The number that a flow moved since the output before. An unnamed flow goes by its ends, as in "S -> I".</summary>
    /// <exception cref="InputException">There is no such flow.</exception>
    public IReadOnlyList<double> Flow(string name) => Moved(Outputs.Find(Outputs.OfFlows(Model), name, "flow"));

    /// <summary>A variable, a switch (0 or 1) or an output at each time. An output may be NaN or infinite, which a warning then says.</summary>
    /// <exception cref="InputException">It is none of <see cref="QuantityNames"/>.</exception>
    public IReadOnlyList<double> Quantity(string name) => Quantities[Outputs.FindQuantity(Model, name)].AsReadOnly();

    internal static Trajectory Transfer(
        Archive archive,
        Trajectory? run,
        ModelValues values,
        RunOptions options,
        CancellationToken cancellationToken
    )
    {
        Flip TransferFlip(Flip flip) => new(archive.Number(flip.Time), (int)archive.Whole(flip.Slot), archive.Flag(flip.IsOn));
        bool hasSwitches = values.Model.Compartments.Exists(compartment => compartment.Role == Role.Switch);
        double[] times = archive.Numbers(run?._times);
        var timeline = new Timeline(values, times[^1]);
        double[] states = archive.Numbers(run?.Digest is null ? run?._states : []);
        var digest = AreLeftOut(states, values.Model) ? (run?.Digest ?? new RunDigest(values, times)).Transfer(archive) : null;
        return new(values, timeline, times, states, [.. archive.Texts(run?._warnings)])
        {
            Engine = options.Engine,
            Step = archive.Optional(run?.Step),
            WasStiff = archive.Flag(run?.WasStiff),
            Flips = hasSwitches ? archive.List(run?.Flips, TransferFlip) : [],
            Digest = digest,
            Again = wanted => Runner.Again(values, wanted, options, cancellationToken),
        };
    }

    internal ReadOnlySpan<double> StateAt(int output) => States.AsSpan(output * _width, _width);

    internal PlaceSpread SpreadOver(Geography geography)
    {
        if (KeptSpread?.Geography == geography)
            return KeptSpread;
        double[] watched = Runner.TimesForPlaces(_times, Engine);
        var spread = new PlaceSpread(geography, watched);
        foreach (double[] state in Again!(watched))
            spread.Add(state);
        return spread;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal double[] Sum(int[] slots)
    {
        if (Digest?.Find(slots) is { } kept)
            return [.. kept];
        double[] sums = new double[_times.Length];
        for (int output = 0; output < sums.Length; output++)
            sums[output] = SumIn(StateAt(output), slots);
        return sums;
    }

    internal double SumAt(int output, int[] slots) => Digest?.Find(slots)?[output] ?? SumIn(StateAt(output), slots);

    internal double[] Moved(int[] slots)
    {
        double[] moved = Sum(slots);
        for (int output = moved.Length - 1; output > 0; output--)
            moved[output] = Tape.NotNegative(moved[output] - moved[output - 1]);
        return moved;
    }

    internal double[] Infected() => Sum(Outputs.InfectedPeople(Model));

    internal double[] NewCases() => Moved(Outputs.Cases(Model));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double SumIn(ReadOnlySpan<double> state, int[] slots)
    {
        double sum = 0;
        foreach (int slot in slots)
            sum += Tape.NotNegative(state[slot]);
        return sum;
    }

    // A model of outputs alone has no state to keep.
    private static bool AreLeftOut(double[] states, CheckedModel model) => states.Length == 0 && model.Compartments.Count > 0;

    private double[] StatesAgain()
    {
        double[] states = Runner.RoomForStates(Model, _times.Length);
        foreach (var (output, state) in Again!(_times).Index())
            state.CopyTo(states, output * _width);
        return states;
    }

    private double[][] ReadQuantities()
    {
        if (Model.Quantities.Count == 0)
            return [];
        var reader = new QuantityReader(Values);
        double[][] courses = [.. Model.Quantities.Select(_ => new double[_times.Length])];
        var state = new double[_width];
        for (int output = 0; output < _times.Length; output++)
        {
            StateAt(output).CopyTo(state);
            reader.MoveTo(_times[output]);
            reader.Read(state);
            for (int quantity = 0; quantity < courses.Length; quantity++)
                courses[quantity][output] = reader[quantity];
        }
        return courses;
    }

    private IEnumerable<string> QuantityWarnings() =>
        QuantityCautions.Of(Model.Quantities.Zip<Quantity, IEnumerable<double>>(Quantities), _times);

    private IEnumerable<string> Rebound()
    {
        double[] infected = Infected();
        bool FallsAway(int output) => infected[output] < 1e-3 && infected[output - 1] >= 1e-3 && infected.Take(output).Max() >= 1;
        int low = Enumerable.Range(1, infected.Length - 1).FirstOrDefault(FallsAway);
        if (low > 0 && infected.Skip(low).Max() >= 1 && !Model.Flows.Exists(BringsInCases))
        {
            yield return Invariant(
                $"By t = {_times[low]:g6} less than a thousandth of a person is infected, and yet the infection returns. A real one would have died out."
            );
        }
    }

    private bool BringsInCases(Flow flow) =>
        Model.AddsCases(flow)
        && !Model.Compartments[flow.To].IsReservoir
        && (flow.From == Language.Flow.Outside || flow.Kind == FlowKind.Campaign);
}
