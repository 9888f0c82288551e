using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Jumps;

/// <summary>What to work out again after a change: steps with values, steps that only have bounds until the time is known, and jumps.</summary>
internal sealed record Update((int Target, Node Node)[] Steps, (int Target, Node Node)[] TimedSteps, int[] Jumps);

/// <summary>Which rates depend on each slot of the state, so that an event updates only those. Threads may share it.</summary>
internal sealed class Dependents
{
    // Lists are found when first needed, and kept until they hold this many entries in all.
    private const long MostKept = 10_000_000;

    private static readonly Update Nothing = new([], [], []);

    private readonly JumpSystem _system;
    private readonly ExpressionGraph _graph;
    private readonly bool _isTimeFrozen;
    private readonly ILookup<int, int> _readers;
    private readonly ILookup<int, int> _users;
    private readonly ILookup<int, int> _jumpsOfNode;
    private readonly ILookup<int, int> _jumpsOfSlot;
    private readonly Update?[] _ofSlot;
    private readonly (int, Node)[]?[] _timedOfJump;
    private long _kept;

    /// <param name="system">The chain.</param>
    /// <param name="isTimeFrozen">Whether the time stands still between updates of <see cref="Time"/>, so that no step needs bounds.</param>
    public Dependents(JumpSystem system, bool isTimeFrozen)
    {
        _system = system;
        _graph = system.Model.Graph;
        _isTimeFrozen = isTimeFrozen;
        var steps = system.Values.Compiled.Rates.Steps;
        _readers = steps.Where(step => step.Node.Operation == Operation.State).ToLookup(step => step.Node.A, step => step.Target);
        _users = steps
            .SelectMany(step => Enumerable.Range(0, step.Node.Arity), (step, operand) => (Used: step.Node[operand], step.Target))
            .ToLookup(use => use.Used, use => use.Target);
        _jumpsOfNode = system.Jumps.Index().ToLookup(jump => jump.Item.Node ?? -1, jump => jump.Index);
        _jumpsOfSlot = system
            .Jumps.Index()
            .SelectMany(jump => jump.Item.Slots, (jump, slot) => (slot, jump.Index))
            .ToLookup(read => read.slot, read => read.Index);
        _ofSlot = new Update?[system.Size];
        _timedOfJump = new (int, Node)[]?[system.Jumps.Length];
        Everything = Of([.. steps.Select(step => step.Target)], Enumerable.Range(0, system.Jumps.Length));
        Time = Downstream(steps.Where(step => step.Node.Operation == Operation.Time).Select(step => step.Target), []);
    }

    public Update Everything { get; }

    public Update Time { get; }

    public Update this[int slot] => _ofSlot[slot] ?? Find(slot);

    /// <summary>The steps that give a jump's rate once the time is known.</summary>
    public (int Target, Node Node)[] TimedSteps(int jump)
    {
        if (_timedOfJump[jump] is { } known)
            return known;
        var steps = Steps(_graph.Needed([_system.Jumps[jump].Node!.Value], IsTimed));
        return HasRoom(steps.Length) ? _timedOfJump[jump] = steps : steps;
    }

    public bool IsTimed(int node) => !_isTimeFrozen && (_graph.DependenceOf(node) & Dependence.Time) != 0;

    private Update Find(int slot)
    {
        var update = Downstream(_readers[slot], _jumpsOfSlot[slot]);
        return HasRoom(update.Steps.Length + update.TimedSteps.Length + update.Jumps.Length) ? _ofSlot[slot] = update : update;
    }

    private bool HasRoom(int entries) => Interlocked.Add(ref _kept, entries) <= MostKept;

    private Update Downstream(IEnumerable<int> changed, IEnumerable<int> jumps)
    {
        HashSet<int> seen = [.. changed];
        List<int> found = [.. seen];
        for (int next = 0; next < found.Count; next++)
            found.AddRange(_users[found[next]].Where(seen.Add));
        found.Sort();
        return Of(found, jumps.Union(found.SelectMany(node => _jumpsOfNode[node])));
    }

    private Update Of(List<int> nodes, IEnumerable<int> jumps) =>
        jumps.Any() ? new(Steps(nodes.Where(node => !IsTimed(node))), Steps(nodes.Where(IsTimed)), [.. jumps.Order()]) : Nothing;

    private (int, Node)[] Steps(IEnumerable<int> nodes) => [.. nodes.Select(node => (node, _graph[node]))];
}
