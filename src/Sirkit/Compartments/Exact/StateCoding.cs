using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Exact;

/// <summary>
/// Which slots tell one exact state from another: the compartments, the stages, the totals that any expression reads, and perhaps the
/// number ever infected. A compartment's place is its slot.
/// </summary>
internal sealed class StateCoding
{
    public const int UsualMostStates = 5_000_000;

    private const double MostCounts = 6e7;
    private const string FitInstead = "Fit it with `engine: gillespie`.";

    private readonly int[] _slots;
    private readonly int[] _places;
    private readonly int[][] _counters;
    private readonly bool _isFitted;
    private readonly (int Place, int By)[]?[] _changes;

    public StateCoding(JumpSystem chain, int mostStates = UsualMostStates)
        : this(chain, observed: [], counters: [], mostStates, isFitted: false) { }

    /// <summary>For a fit.</summary>
    /// <param name="chain">The model.</param>
    /// <param name="observed">Further slots to keep.</param>
    /// <param name="counters">The flows whose moves each counter adds up. Their slots follow the chain's own, and their places come last.</param>
    public StateCoding(JumpSystem chain, int[] observed, int[][] counters)
        : this(chain, observed, counters, UsualMostStates, isFitted: true) { }

    private StateCoding(JumpSystem chain, int[] observed, int[][] counters, int mostStates, bool isFitted)
    {
        Chain = chain;
        _counters = counters;
        _isFitted = isFitted;
        var compiled = chain.Values.Compiled;
        RequireCountable(compiled);
        var compartments = Enumerable.Range(0, chain.Model.Compartments.Count);
        var read = compiled
            .Rates.Steps.Concat(compiled.Campaigns.Steps)
            .Concat(compiled.Triggers.Steps)
            .Concat(compiled.Quantities.Steps)
            .Where(step => step.Node.Operation == Operation.State)
            .Select(step => step.Node.A);
        int firstExtra = chain.Cases ?? chain.FirstStage;
        _slots = [.. compartments.Union(read).Union(observed), .. Enumerable.Range(firstExtra, Size - firstExtra)];
        _changes = new (int, int)[]?[chain.Model.Flows.Count];
        _places = new int[Size];
        Array.Fill(_places, -1);
        foreach (var (place, slot) in _slots.Index())
            _places[slot] = place;

        // A wide model meets its limit sooner, so that the refusal is as quick.
        double workPerState = Width + chain.Jumps.Length * (1 + Width / 16.0) + compiled.Rates.Steps.Length / 8.0;
        MostStates = (int)Math.Min(mostStates, MostCounts / workPerState);
    }

    public JumpSystem Chain { get; }

    /// <summary>The slots of a decoded state.</summary>
    public int Size => Chain.Size + _counters.Length;

    public int Width => _slots.Length;

    public int MostStates { get; }

    /// <summary>-1 for a slot that is not kept.</summary>
    public int PlaceOf(int slot) => _places[slot];

    public (int Place, int By)[] Changes((int Slot, int By)[] changes)
    {
        List<(int Place, int By)> kept = [];
        foreach (var (slot, by) in changes)
        {
            if (_places[slot] >= 0)
                kept.Add((_places[slot], by));
            for (int counter = 0; counter < _counters.Length; counter++)
            {
                if (_counters[counter].Contains(slot - Chain.Model.Compartments.Count))
                    kept.Add((_places[Chain.Size + counter], by));
            }
        }
        return [.. kept];
    }

    /// <summary>Of one move along a flow.</summary>
    public (int Place, int By)[] ChangesOf(int flow) => _changes[flow] ??= Changes(Chain.Changes(flow));

    public int[] Encode(double[] state) => [.. _slots.Select(slot => Count(state[slot]))];

    public void Decode(ReadOnlySpan<int> counts, double[] state)
    {
        for (int place = 0; place < counts.Length; place++)
            state[_slots[place]] = counts[place];
    }

    public static int Count(double people) =>
        people <= 2e9
            ? (int)people
            : throw new InputException("An exact solution counts up to 2e9 people. Simulate the model with sirkit run `engine: binomial`.");

    public InputException TooMany() =>
        _isFitted
            ? new($"The model has more than {Prose.Count(MostStates)} states between two rows, too many to list. {FitInstead}")
            : new(
                $"The model has more than {Prose.Count(MostStates)} states, or has no end of them, as where people arrive from outside. "
                    + "Use a smaller, closed population, or simulate it with sirkit run `engine: gillespie`."
            );

    private void RequireCountable(CompiledModel compiled)
    {
        string fix = _isFitted ? FitInstead : "Simulate the model with sirkit run `engine: gillespie`.";
        var model = compiled.Model;
        if (model.Compartments.Find(compartment => compartment.Role is Role.Walk or Role.Noise) is { } chance)
            throw model.Refusal(chance.Place, "An exact solution lists whole numbers, and this is a real one. Use `engine: binomial`.");
        if (model.Compartments.Find(compartment => compartment.Role == Role.Variable) is { } variable)
        {
            throw model.Refusal(
                variable.Place,
                $"An exact solution lists whole numbers, and the variable {variable.Family} is a real one. {fix}"
            );
        }

        if (model.Triggers.Find(trigger => model.Graph.DependenceOf(trigger.Next).HasFlag(Dependence.Time)) is { } timed)
        {
            throw model.Refusal(
                timed.Place,
                $"This condition compares the state with the time, so it turns at a different time in each state. {fix}"
            );
        }
    }
}
