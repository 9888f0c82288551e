using Sirkit.Laws;

namespace Sirkit.Compartments.Language;

/// <summary>Spells flows out over their groups, and then, once every flow has its slot, binds their amounts.</summary>
internal sealed class FlowChecker(CheckedModel model, SymbolTable symbols, ExpressionBinder binder)
{
    private const int MostFlows = 500_000;

    private readonly List<List<(Flow Flow, Scope Scope)>> _statements = [];
    private readonly Dictionary<string, int> _unnamed = [];

    public void Expand(FlowSyntax syntax)
    {
        if (syntax.Name is not null)
            symbols.Declare(syntax.Name);
        if (syntax.From is null && (syntax.To is null || syntax.Kind == FlowKind.Stay))
        {
            throw new ModelError(
                syntax.Place,
                syntax.To is null ? "A flow needs a compartment on one side at least." : "A stay needs a compartment to stay in."
            );
        }

        var free = FreeIndexes(syntax);
        var shape = new Shape([.. free.Values], syntax.Place);
        if (model.Flows.Count + shape.Size > MostFlows)
            throw new ModelError(syntax.Place, $"The model has more than {Prose.Count(MostFlows)} flows. Use fewer groups.");

        string family = syntax.Name?.Text ?? NameByEnds(syntax, free);
        var slots = new int?[shape.Size];
        List<(Flow, Scope)> members = [];
        for (int member = 0; member < shape.Size; member++)
        {
            var scope = Scope.Empty.With([.. free.Keys], shape, member);
            int from = Slot(syntax.From, scope);
            int to = Slot(syntax.To, scope);
            if (from == to && syntax.Kind != FlowKind.Stay)
                continue;
            slots[member] = model.Flows.Count;
            model.Flows.Add(new Flow(shape.Name(family, member), family, from, to, syntax));
            members.Add((model.Flows[^1], scope));
        }
        if (members.Count == 0 && free.Count < 2)
            throw new ModelError(syntax.Place, "The flow leads from a compartment to itself.");
        if (syntax.Name is not null)
            symbols.Flows[syntax.Name.Text] = new FlowSymbol(shape, slots);
        _statements.Add(members);
    }

    public void BindAll(Diagnostics diagnostics)
    {
        foreach (var members in _statements)
            diagnostics.Check(() => members.ForEach(member => Bind(member.Flow, member.Scope)));
        var leaving = model.Flows.Where(flow => flow.From != Flow.Outside && flow.Kind != FlowKind.Campaign);
        foreach (var exits in leaving.GroupBy(flow => flow.From))
        {
            if (exits.FirstOrDefault(flow => flow.Kind != exits.First().Kind) is { } other)
            {
                diagnostics.Add(
                    other.Syntax.Place,
                    $"The exits of {model.Compartments[exits.Key].Name} must be all rates or all stays, and the one on line "
                        + $"{exits.First().Syntax.Place.Line} is a {Prose.Hyphenated(exits.First().Kind)}."
                );
            }
        }
    }

    // An unnamed flow goes by its ends, numbered if they repeat.
    private string NameByEnds(FlowSyntax syntax, OrderedDictionary<string, GroupIndex> free)
    {
        string Written(NameSyntax? end)
        {
            if (end is null)
                return "";
            string[] subscripts = [.. end.Subscripts.Select(subscript => subscript.Text)];
            return subscripts.All(free.ContainsKey) ? end.Name.Text : $"{end.Name.Text}[{string.Join(',', subscripts)}]";
        }
        string name = $"{Written(syntax.From)} -> {Written(syntax.To)}".Trim();
        int count = _unnamed.GetValueOrDefault(name) + 1;
        _unnamed[name] = count;
        return count > 1 ? $"{name} ({count})" : name;
    }

    private int Slot(NameSyntax? end, Scope scope) =>
        end is null ? Flow.Outside : symbols.Compartment(end.Name).FirstSlot + symbols.Compartment(end.Name).Shape.Member(end, scope);

    // A subscript at either end that is not a label repeats the flow.
    private OrderedDictionary<string, GroupIndex> FreeIndexes(FlowSyntax syntax)
    {
        OrderedDictionary<string, GroupIndex> free = [];
        foreach (var end in new[] { syntax.From, syntax.To }.OfType<NameSyntax>())
        {
            foreach (var (subscript, index) in end.Subscripts.Zip(symbols.Compartment(end.Name).Shape.Indexes))
            {
                if (subscript.Kind != TokenKind.Name || index.Find(subscript.Text) is not null)
                    continue;

                // A misspelt label would silently repeat the flow over every group.
                if (
                    subscript.Text.Length > 2
                    && subscript.Text != index.Name
                    && Prose.Suggest(subscript.Text, index.Labels) is { Length: > 0 } hint
                )
                {
                    throw new ModelError(
                        subscript.Place,
                        $"{Prose.Quote(subscript.Text)} is not a label of {index.Name}.{hint} To run over all of them, use a short name such as 'a'."
                    );
                }

                free.TryAdd(subscript.Text, index);
            }
        }
        return free;
    }

    private void Bind(Flow flow, Scope scope)
    {
        var syntax = flow.Syntax;
        if (flow.Kind != FlowKind.Stay)
        {
            flow.Amount = binder.Running(syntax.Amount, scope);
            flow.Time = syntax.Time is null ? 0 : binder.Constant(syntax.Time, scope, "A campaign's time");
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
            CallSyntax call => LawBinder.Bind(call, LawRegistry.Stays, Constant),
            _ => throw new ModelError(
                syntax.Amount.Place,
                $"A stay is a list of weights, {Prose.List(LawRegistry.Stays.Callable.Select(law => law.Example), "or")}."
            ),
        };
        flow.Amount = syntax.Share is null ? model.Graph.Constant(1) : Constant(syntax.Share);
    }
}
