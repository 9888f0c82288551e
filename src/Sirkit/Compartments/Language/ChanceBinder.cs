namespace Sirkit.Compartments.Language;

/// <summary>
/// Gives each walk() and noise() a slot of the state, one for every group that it is written over. Slots come before the flows' totals, and
/// how many are wanted is known only when all is bound, so a model that has any is checked a second time with room set aside.
/// </summary>
internal sealed class ChanceBinder(CheckedModel model)
{
    private const int MostSlots = 100_000;

    private readonly Dictionary<(Place Place, string Labels), int> _nodes = [];
    private readonly Dictionary<string, List<Place>> _calls = new() { ["walk"] = [], ["noise"] = [] };
    private int _firstSlot;
    private int _room;

    /// <summary>The slots that have been asked for.</summary>
    public int Wanted => _nodes.Count;

    public void SetAside(int slots)
    {
        _firstSlot = model.Compartments.Count;
        _room = slots;
        for (int slot = 0; slot < slots; slot++)
            model.Compartments.Add(new Compartment("walk", "walk", model.Graph.Constant(0), default) { Role = Role.Walk });
    }

    /// <param name="call">Of either function.</param>
    /// <param name="scope">The group.</param>
    /// <param name="constant">Binds an argument.</param>
    public int Bind(CallSyntax call, Scope scope, Func<Syntax, int> constant)
    {
        string labels = string.Join(',', scope.Labels);
        if (_nodes.TryGetValue((call.Place, labels), out int known))
            return known;
        if (Wanted >= MostSlots)
        {
            string fault = $"The model has more than {Prose.Count(MostSlots)} walks and noises. Share one through a 'let'.";
            throw new ModelError(call.Place, fault);
        }
        int slot = _firstSlot + Wanted;
        bool isWalk = call.Function.Text == "walk";
        if (isWalk)
            AddWalk(call, slot, constant);
        else
            model.Noises.Add(new Noise(slot, constant(Arguments(call, ["sd"], "noise(sd = 0.1)")[0]!), call.Place));
        if (Wanted < _room)
            model.Compartments[slot] = Describe(call, labels, isWalk);
        return _nodes[(call.Place, labels)] = model.Graph.Add(Operation.State, slot, (int)SlotKind.Stepwise);
    }

    /// <summary>The walks that have slots, as series of the result.</summary>
    public IEnumerable<Quantity> Series() =>
        _nodes
            .Values.Take(_room)
            .Select(node => (Node: node, Slot: model.Compartments[model.Graph[node].A]))
            .Where(each => each.Slot.Role == Role.Walk)
            .Select(each => new Quantity(each.Slot.Name, each.Slot.Family, DefinitionKind.Walk, each.Node));

    private static Syntax?[] Arguments(CallSyntax call, string[] wanted, string usage)
    {
        var values = LawBinder.InOrder(call, wanted, usage);
        return values[0] is null ? throw new ModelError(call.Place, $"This lacks its sd, as in {usage}.") : values;
    }

    private void AddWalk(CallSyntax call, int slot, Func<Syntax, int> constant)
    {
        var values = Arguments(call, ["sd", "every", "keep"], "walk(sd = 0.1, every = 1, keep = 1)");
        int OrOne(Syntax? value) => value is null ? model.Graph.Constant(1) : constant(value);
        model.Walks.Add(new Walk(slot, constant(values[0]!), OrOne(values[1]), OrOne(values[2]), call.Place));
    }

    // The second in the model is "walk (2)", and a group's is "walk[north]". The first is "walk (1)" if the model has its own "walk".
    private Compartment Describe(CallSyntax call, string labels, bool isWalk)
    {
        var calls = _calls[call.Function.Text];
        if (!calls.Contains(call.Place))
            calls.Add(call.Place);
        int number = calls.IndexOf(call.Place) + 1;
        bool isBare = number == 1 && !model.Kinds.ContainsKey(call.Function.Text);
        string family = isBare ? call.Function.Text : Invariant($"{call.Function.Text} ({number})");
        string name = labels.Length == 0 ? family : $"{family}[{labels}]";
        return new Compartment(name, family, model.Graph.Constant(isWalk ? 0 : 1), call.Place) { Role = isWalk ? Role.Walk : Role.Noise };
    }
}
