using Sirkit.Laws;

namespace Sirkit.Compartments.Language;

/// <summary>Spells flows out over their groups, and then, once every flow has its slot, binds their amounts.</summary>
internal sealed class FlowChecker(CheckedModel model, SymbolTable symbols, ExpressionBinder binder)
{
    private const int MostFlows = 3_000_000;

    // A statement with more members than this lists only those that its rate leaves open. In a model without places, results have always
    // listed them all, so there it takes many more.
    private const int MostListedWhole = 1000;
    private const int MostListedWithoutPlaces = 500_000;

    private readonly List<Action> _bindings = [];
    private readonly Dictionary<string, int> _unnamed = [];

    public void Expand(FlowSyntax syntax)
    {
        if (syntax.Name is not null)
            symbols.Declare(syntax.Name);
        RequireEnds(syntax);
        var free = FreeIndexes(syntax);
        var shape = new Shape([.. free.Values], syntax.Place);
        string family = syntax.Name?.Text ?? NameByEnds(syntax, free);
        var flows = AddMembers(syntax, [.. free.Keys], shape, family, (member, _) => shape.Name(family, member));
        bool hasNeighbours = syntax.Sources.Concat(syntax.Targets).Any(end => end.Compartment.Subscripts.Any(each => each.Offset != 0));
        if (flows.Count == 0 && free.Count < 2 && !IsSparse(syntax, shape))
        {
            throw new ModelError(
                syntax.Place,
                hasNeighbours ? "The flow always leads past the first or the last label." : "The flow leads from a compartment to itself."
            );
        }

        if (syntax.Name is not null)
            symbols.Flows[syntax.Name.Text] = new FlowSymbol(shape, flows);
    }

    /// <summary>Adds a flow each way along each of the indexes. All those of a compartment are one family.</summary>
    public void Expand(DiffusionSyntax syntax)
    {
        foreach (var written in syntax.Compartments)
        {
            var symbol = symbols.Compartment(written.Name);
            string family = Numbered(Diffusion.FamilyOf(symbol.Name));
            string NameOf(long member, FlowEnd[] ends) =>
                $"{family}[{string.Join(" -> ", ends.Select(end => string.Join(',', symbol.Shape.Labels(end.Compartment - symbol.FirstSlot))))}]";
            foreach (var flow in Diffusion.Flows(syntax, written, symbol, symbols))
            {
                var free = FreeIndexes(flow);
                AddMembers(flow, [.. free.Keys], new Shape([.. free.Values], flow.Place), family, NameOf);
            }
        }
        model.DiffusionAxes.AddRange(syntax.Over.Select(symbols.Index).Except(model.DiffusionAxes).ToList());
    }

    /// <summary>Gives each member of a variable its rate of change.</summary>
    public void ExpandChange(Symbol variable, FlowSyntax syntax)
    {
        foreach (int member in Enumerable.Range(0, variable.Shape.Size))
        {
            int slot = variable.FirstSlot + member;
            var flow = new Flow(model.Compartments[slot].Name, variable.Name, [], [new(slot, 1)], syntax);
            Add(flow);
            _bindings.Add(() => Bind(flow, variable.ScopeOf(member)));
        }
    }

    public void Expand(AssignmentSyntax syntax)
    {
        var target = symbols.Stock(syntax.Target.Name, "variable or compartment");
        var free = FreeIndexes([(syntax.Target, target)]);
        var shape = new Shape([.. free.Values], syntax.Target.Place);
        bool holdsPeople = target.Syntax.Kind == DefinitionKind.Compartment;
        FlowSyntax[] moves = holdsPeople ? MovesThatSet(syntax) : [];
        string[] families = [.. moves.Select(move => NameByEnds(move, free))];
        for (int member = 0; member < shape.Size; member++)
        {
            var scope = Scope.Empty.With([.. free.Keys], shape, member);
            if (target.Shape.Member(syntax.Target, scope) is not { } set)
                continue;
            RequireRoom(syntax.Target.Place);
            List<int> flows = [];
            foreach (var (move, family) in moves.Zip(families))
            {
                var (sources, targets) = NetEnds(move, scope);
                flows.Add(Add(new Flow(shape.Name(family, member), family, sources, targets, move)));
            }
            var assignment = new Assignment(target.FirstSlot + (int)set, [.. flows], syntax);
            int? memory = MemoryFor(syntax.Moment);
            model.Assignments.Add(assignment);
            _bindings.Add(() => Bind(assignment, scope, memory));
        }
    }

    public void BindAll(Diagnostics diagnostics) => _bindings.ForEach(diagnostics.Check);

    private static void RequireEnds(FlowSyntax syntax)
    {
        if (syntax.Sources.Count + syntax.Targets.Count == 0)
            throw new ModelError(syntax.Place, "A flow needs a compartment on one side at least.");
        if (syntax.Kind == FlowKind.Stay && syntax.Sources is not [{ Count: 1 }])
        {
            string fault = syntax.Sources.Count == 0 ? "needs a compartment to stay in" : "is one person's, so it has one source";
            throw new ModelError(syntax.Place, $"A stay {fault}.");
        }
    }

    private static FlowSyntax[] MovesThatSet(AssignmentSyntax syntax)
    {
        var end = new EndSyntax(syntax.Target);
        var arrival = new FlowSyntax(syntax.Target.Place, FlowKind.Campaign, [], [end], syntax.Value, syntax.Text)
        {
            Moment = syntax.Moment,
        };
        return [arrival, arrival with { Sources = [end], Targets = [] }];
    }

    // A subscript that is not a label repeats the statement.
    private static OrderedDictionary<string, GroupIndex> FreeIndexes(IEnumerable<(NameSyntax Name, Symbol Symbol)> ends)
    {
        OrderedDictionary<string, GroupIndex> free = [];
        foreach (var ((subscript, _), index) in ends.SelectMany(end => end.Name.Subscripts.Zip(end.Symbol.Shape.Indexes)))
        {
            if (subscript.Kind != TokenKind.Name || index.Find(subscript.Text) is not null)
                continue;

            // A misspelt label would silently repeat the flow over every group.
            bool mayBeMisspelt = subscript.Text.Length > 2 && subscript.Text != index.Name;
            if (mayBeMisspelt && Prose.Suggest(subscript.Text, index.Labels) is { Length: > 0 } hint)
            {
                throw new ModelError(
                    subscript.Place,
                    $"{Prose.Quote(subscript.Text)} is not a label of {index.Name}.{hint} To run over all of them, use a short name such as 'a'."
                );
            }
            free.TryAdd(subscript.Text, index);
        }
        return free;
    }

    private OrderedDictionary<string, GroupIndex> FreeIndexes(FlowSyntax syntax) =>
        FreeIndexes(syntax.Sources.Concat(syntax.Targets).Select(end => (end.Compartment, symbols.Compartment(end.Compartment.Name))));

    private bool IsSparse(FlowSyntax syntax, Shape shape) =>
        syntax.Kind != FlowKind.Stay && shape.Combinations > (symbols.Syntax.HasPlaces ? MostListedWhole : MostListedWithoutPlaces);

    // Returns the flow of each member that has one.
    private OrderedDictionary<long, int> AddMembers(
        FlowSyntax syntax,
        string[] variables,
        Shape shape,
        string family,
        Func<long, FlowEnd[], string> nameOf
    )
    {
        OrderedDictionary<long, int> flows = [];
        Dictionary<long, int?> memories = [];
        var members = IsSparse(syntax, shape) ? binder.Sparsity.Support(syntax.Amount, Scope.Empty, variables, shape) : shape.Members;
        foreach (long member in members)
        {
            var (sources, targets) = NetEnds(syntax, Scope.Empty.With(variables, shape, member));
            if (sources.Length + targets.Length == 0)
                continue;
            RequireRoom(syntax.Place);
            flows[member] = Add(new Flow(nameOf(member, [.. sources, .. targets]), family, sources, targets, syntax));
            if (syntax.Moment is not null)
                memories[member] = MemoryFor(syntax.Moment);
        }
        _bindings.Add(() =>
        {
            foreach (var (member, index) in flows)
            {
                var scope = Scope.Empty.With(variables, shape, member);
                Bind(model.Flows[index], scope);
                if (syntax.Moment is { } moment)
                    model.Flows[index].Time = BindMoment(moment, scope, memories[member], [index], null);
            }
        });
        return flows;
    }

    private void RequireRoom(Place place)
    {
        if (model.Flows.Count + model.Assignments.Count >= MostFlows)
            throw new ModelError(place, $"The model has more than {Prose.Count(MostFlows)} flows. Use fewer groups.");
    }

    private int Add(Flow flow)
    {
        model.Flows.Add(flow);
        return model.Flows.Count - 1;
    }

    // A slot in which a 'when' remembers its condition; null for any other moment.
    private int? MemoryFor(MomentSyntax? moment)
    {
        if (moment is not { IsCondition: true })
            return null;
        model.Compartments.Add(new Compartment(moment.Text, moment.Text, model.Graph.Constant(0), moment.Place) { Role = Role.Memory });
        return model.Compartments.Count - 1;
    }

    // An unnamed flow goes by its ends, numbered if they repeat.
    private string NameByEnds(FlowSyntax syntax, OrderedDictionary<string, GroupIndex> free)
    {
        string Written(EndSyntax end)
        {
            var subscripts = end.Compartment.Subscripts;
            bool areFree = subscripts.All(subscript => free.ContainsKey(subscript.Token.Text));
            return end.Written(areFree ? "" : string.Join(',', subscripts.Select(subscript => subscript.Text)));
        }

        return Numbered(
            $"{string.Join(" + ", syntax.Sources.Select(Written))} -> {string.Join(" + ", syntax.Targets.Select(Written))}".Trim()
        );
    }

    private string Numbered(string name)
    {
        int count = _unnamed.GetValueOrDefault(name) + 1;
        _unnamed[name] = count;
        return count > 1 ? $"{name} ({count})" : name;
    }

    // Whoever is on both sides stays where they are, so S + I -> 2 I moves one person from S to I. A stay that leads to itself starts again.
    // There is no flow past the first or the last label.
    private (FlowEnd[] Sources, FlowEnd[] Targets) NetEnds(FlowSyntax syntax, Scope scope)
    {
        bool isPastEdge = false;
        FlowEnd Resolve(EndSyntax end)
        {
            var symbol = symbols.Compartment(end.Compartment.Name);
            long? member = symbol.Shape.Member(end.Compartment, scope);
            isPastEdge |= member is null;
            return new FlowEnd(symbol.FirstSlot + (int)(member ?? 0), end.Count);
        }

        FlowEnd[] sources = [.. syntax.Sources.Select(Resolve)];
        FlowEnd[] targets = [.. syntax.Targets.Select(Resolve)];
        if (isPastEdge)
            return ([], []);
        if (syntax.Kind == FlowKind.Stay)
            return (sources, Less(targets, []));
        return (Less(sources, targets), Less(targets, sources));
    }

    private static FlowEnd[] Less(FlowEnd[] ends, FlowEnd[] others)
    {
        if (
            ends.Length <= 1
            && others.Length <= 1
            && ends.FirstOrDefault().Compartment != others.FirstOrDefault(new FlowEnd(Flow.Outside, 0)).Compartment
        )
        {
            return ends;
        }

        var signed = ends.Concat(others.Select(other => other with { Count = -other.Count }));
        var net = signed.AggregateBy(end => end.Compartment, 0.0, (sum, end) => sum + end.Count);
        return [.. net.Where(end => end.Value > 1e-12).Select(end => new FlowEnd(end.Key, end.Value))];
    }

    // Returns the set time, or adds a trigger.
    private int? BindMoment(MomentSyntax moment, Scope scope, int? memory, int[] flows, Assignment? assignment)
    {
        if (memory is not { } slot)
            return binder.Constant(moment.Value, scope, "A campaign's time", " For a condition, write 'when' in place of 'at'.");
        model.Triggers.Add(
            new Trigger(slot, binder.Condition(moment.Value, scope), moment.Place) { Flows = flows, Assignment = assignment }
        );
        return null;
    }

    private void Bind(Assignment assignment, Scope scope, int? memory)
    {
        assignment.Value = binder.Running(assignment.Syntax.Value, scope);
        assignment.Time = BindMoment(assignment.Syntax.Moment, scope, memory, assignment.Flows, assignment);
        if (assignment.Flows is not [var arrival, var departure])
            return;
        var held = new Term(model.Graph, model.StateNode(assignment.Slot));
        var rise = new Term(model.Graph, assignment.Value) - held;
        model.Flows[arrival].Amount = rise.Apply(Operation.Max, rise.Number(0)).Node;
        model.Flows[departure].Amount = (-rise).Apply(Operation.Max, rise.Number(0)).Node;
        foreach (int flow in assignment.Flows)
            model.Flows[flow].Time = assignment.Time;
    }

    private void Bind(Flow flow, Scope scope)
    {
        var syntax = flow.Syntax;
        if (flow.Kind != FlowKind.Stay)
        {
            flow.Amount = binder.Running(syntax.Amount, scope);
            return;
        }

        int Constant(Syntax value) => binder.Constant(value, scope, "A stay's length or share");
        flow.Stay = syntax.Amount switch
        {
            ListSyntax when syntax.Share is not null => throw new ModelError(
                syntax.Share.Place,
                "A list's weights are already shares of all who enter. Leave out 'share'."
            ),
            ListSyntax list => new BoundLaw<IStayLaw>(DailyListLaw.Instance, [.. list.Items.Select(Constant)], list.Place),
            CallSyntax call => LawBinder.Bind(call, LawRegistry.Stays, model.Graph, Constant),
            _ => throw new ModelError(
                syntax.Amount.Place,
                $"A stay is a list of weights, {Prose.List(LawRegistry.Stays.Callable.Select(law => law.Example), "or")}."
            ),
        };
        flow.Amount = syntax.Share is null ? model.Graph.Constant(1) : Constant(syntax.Share);
    }
}
