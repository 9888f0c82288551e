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

    private readonly int[] _slots;
    private readonly int[] _places;
    private readonly (int Place, int By)[]?[] _changes;

    public StateCoding(JumpSystem chain, int mostStates = UsualMostStates)
    {
        Chain = chain;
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
        _slots = [.. compartments.Union(read), .. Enumerable.Range(firstExtra, chain.Size - firstExtra)];
        _changes = new (int, int)[]?[chain.Model.Flows.Count];
        _places = new int[chain.Size];
        Array.Fill(_places, -1);
        foreach (var (place, slot) in _slots.Index())
            _places[slot] = place;

        // A wide model meets its limit sooner, so that the refusal is as quick.
        double workPerState = Width + chain.Jumps.Length * (1 + Width / 16.0) + compiled.Rates.Steps.Length / 8.0;
        MostStates = (int)Math.Min(mostStates, MostCounts / workPerState);
    }

    public JumpSystem Chain { get; }

    public int Width => _slots.Length;

    public int MostStates { get; }

    /// <summary>-1 for a slot that is not kept.</summary>
    public int PlaceOf(int slot) => _places[slot];

    public (int Place, int By)[] Changes(IEnumerable<(int Slot, int By)> changes) =>
        [.. changes.Where(change => _places[change.Slot] >= 0).Select(change => (_places[change.Slot], change.By))];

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
        new(
            $"The model has more than {Prose.Count(MostStates)} states, or has no end of them, as where people arrive from outside. "
                + "Use a smaller, closed population, or simulate it with sirkit run `engine: gillespie`."
        );

    private static void RequireCountable(CompiledModel compiled)
    {
        const string fix = "Simulate the model with sirkit run `engine: gillespie`.";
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
