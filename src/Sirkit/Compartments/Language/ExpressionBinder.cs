using System.Globalization;
using System.Runtime.CompilerServices;

namespace Sirkit.Compartments.Language;

/// <summary>Turns expressions into nodes of the graph, working out each definition when it is first used.</summary>
internal sealed class ExpressionBinder(CheckedModel model, SymbolTable symbols, ModelFiles files)
{
    private const int MostNodes = 12_000_000;
    private const int MostSteps = 100_000_000;

    private static readonly Dictionary<string, Operation> Operations = new()
    {
        ["+"] = Operation.Add,
        ["-"] = Operation.Subtract,
        ["*"] = Operation.Multiply,
        ["/"] = Operation.Divide,
        ["^"] = Operation.Power,
        ["<"] = Operation.Less,
        ["<="] = Operation.LessOrEqual,
        ["=="] = Operation.Equal,
        ["!="] = Operation.NotEqual,
        ["exp"] = Operation.Exp,
        ["log"] = Operation.Log,
        ["sqrt"] = Operation.Sqrt,
        ["abs"] = Operation.Abs,
        ["sin"] = Operation.Sin,
        ["cos"] = Operation.Cos,
        ["tanh"] = Operation.Tanh,
        ["min"] = Operation.Min,
        ["max"] = Operation.Max,
    };

    // The functions whose values jump, and the number of values that each takes.
    private static readonly Dictionary<string, int> StepFunctions = new()
    {
        ["if"] = 3,
        ["not"] = 1,
        ["floor"] = 1,
        ["ceil"] = 1,
        ["mod"] = 2,
    };

    private readonly ExpressionGraph _graph = model.Graph;
    private readonly GroupValues _tables = new(model, files.ReadTable);
    private readonly SeriesBinder _series = new(model, files.ReadSeries);
    private readonly HashSet<(Symbol Symbol, long Member)> _underWay = [];
    private readonly HashSet<Place> _checkedProducts = [];
    private long _steps;

    public ConditionBinder Conditions { get; } = new(model);

    public ChanceBinder Chances { get; } = new(model);

    public Sparsity Sparsity => field ??= new(symbols, _tables, model.KeptParameters);

    /// <summary>Whether a term that a constant zero removes is left out, as it is in any model of places or of many groups.</summary>
    public bool DropsZeros { get; set; }

    public bool IsZero(int node) => _graph[node].Operation == Operation.Constant && _graph.ValueOf(node) == 0;

    /// <summary>An expression that must be the same throughout a run.</summary>
    public int Constant(Syntax syntax, Scope scope, string what, string fix = "")
    {
        int node = Bind(syntax, scope);
        return _graph.IsConstant(node)
            ? node
            : throw new ModelError(
                syntax.Place,
                ColumnBinder.Misuse(model, node)
                    ?? $"{what} must be constant, so it cannot depend on time, a schedule, a compartment or a flow.{fix}"
            );
    }

    /// <summary>An expression that an engine evaluates as it goes.</summary>
    public int Running(Syntax syntax, Scope scope) => RequireRunning(Bind(syntax, scope), syntax.Place);

    /// <summary>The same, as 1 or 0.</summary>
    public int Condition(Syntax syntax, Scope scope) => Conditions.Truth(Running(syntax, scope), syntax.Place);

    public int RequireRunning(int node, Place place) =>
        !_graph.DependenceOf(node).HasFlag(Dependence.Report)
            ? node
            : throw new ModelError(
                place,
                ColumnBinder.Misuse(model, node) ?? "new() counts a reporting period, so only 'observe' can use it. Here, use total()."
            );

    public int Bind(Syntax syntax, Scope scope)
    {
        CheckLimits(syntax.Place);
        return syntax switch
        {
            LiteralSyntax literal => _graph.Constant(Literal(literal.Token)),
            NameSyntax name => Name(name, scope),
            NegationSyntax negation => _graph.Add(Operation.Negate, Bind(negation.Operand, scope)),
            BinarySyntax binary => Labels.Compare(binary, scope) is { } holds ? _graph.Constant(holds ? 1 : 0) : Binary(binary, scope),
            SumSyntax sum => Sum(sum, scope),
            CallSyntax call => Call(call, scope),
            _ => throw new ModelError(
                syntax.Place,
                "A list gives the values of something with groups, or a stay's weights. A single value is needed here."
            ),
        };
    }

    /// <summary>The node of one member of a parameter or a let.</summary>
    public int Member(Symbol symbol, long member, Place use)
    {
        if (symbol.Nodes.TryGetValue(member, out int known))
            return known;
        if (symbol.IsBroken)
            throw new ModelError(use, null);
        if (Sparsity.LeavesOut(symbol, member))
            return _graph.Constant(0);
        if (!_underWay.Add((symbol, member)))
            throw new ModelError(use, $"{Prose.Quote(symbol.Name)} is defined in terms of itself.");
        bool worked = false;
        try
        {
            symbol.Nodes[member] = symbol.Syntax.IsFormula
                ? Definition(symbol, member)
                : _graph.Add(Operation.Parameter, Definition(symbol, member), _graph.Count);
            worked = true;
            return symbol.Nodes[member];
        }
        finally
        {
            symbol.IsBroken |= !worked;
            _underWay.Remove((symbol, member));
        }
    }

    /// <summary>The value that a definition gives one member.</summary>
    public int Definition(Symbol symbol, long member)
    {
        if (_tables.FromTable(symbol, member) is { } number)
            return _graph.Constant(number);
        var value = GroupValues.FromList(symbol, member);
        return symbol.Syntax.Kind switch
        {
            DefinitionKind.Let or DefinitionKind.Output => Bind(value, symbol.ScopeOf(member)),
            DefinitionKind.Compartment or DefinitionKind.Variable => Constant(
                value,
                symbol.ScopeOf(member),
                "A starting value",
                " Name the numbers with 'param'."
            ),
            _ => Constant(value, symbol.ScopeOf(member), "A parameter", " Use 'let'."),
        };
    }

    private void CheckLimits(Place place)
    {
        _steps++;
        if (_steps == MostSteps + 1 || _graph.Count > MostNodes)
            throw new ModelError(place, "Spelt out, the model is too large. Give inner sums names with 'let', or use fewer groups.");
        if (_steps > MostSteps)
            throw new ModelError(place, null);
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw new ModelError(place, "The definitions are nested too deeply.");
    }

    private double TimeOf(Token date)
    {
        if (model.Calendar is not { } calendar)
            throw new ModelError(date.Place, "A date needs the date of t = 0. Add a line such as 'start 2024-01-07'.");
        return calendar.TimeOf(DateOnly.Parse(date.Text, CultureInfo.InvariantCulture).DayNumber);
    }

    private double Literal(Token token) =>
        token.Kind switch
        {
            TokenKind.Number => double.Parse(token.Text, CultureInfo.InvariantCulture),
            TokenKind.Date => TimeOf(token),
            _ => throw new ModelError(token.Place, "Text is not a number."),
        };

    private int Name(NameSyntax name, Scope scope)
    {
        symbols.Used.Add(name.Name.Text);
        if (symbols.Symbols.TryGetValue(name.Name.Text, out var symbol))
        {
            Labels.WarnIfHidden(model, name, scope);
            if (symbol.Shape.Member(name, scope) is not { } member)
                return _graph.Constant(0);
            return symbol.Syntax.IsInState
                ? model.StateNode(symbol.FirstSlot + (int)member, drifts: symbol.Syntax.Change is not null)
                : Member(symbol, member, name.Place);
        }
        return name switch
        {
            { Name.Text: "t", Subscripts: [] } => _graph.Add(Operation.Time),
            { Name.Text: "pi", Subscripts: [] } => _graph.Constant(Math.PI),
            { Subscripts: [] } when scope.Find(name.Name) is ({ First: { } first }, var place) => _graph.Constant(first + place),
            _ when scope.Find(name.Name) is not null => throw new ModelError(
                name.Place,
                $"{Prose.Quote(name.Name.Text)} stands for a label, not a number. Use it in brackets, or with == or !=. Only the labels of a range, such as 1..50, are numbers."
            ),
            _ => throw symbols.Unknown(name.Name, "name", symbols.Symbols.Keys),
        };
    }

    private int Binary(BinarySyntax binary, Scope scope)
    {
        string symbol = binary.Operator.Text;
        int left = Bind(binary.Left, scope);
        bool vanishes = DropsZeros && symbol is "*" or "/" or "and" && IsZero(left);

        // The other side is bound once even so, to find its faults.
        if (vanishes && !_checkedProducts.Add(binary.Place))
            return left;
        int right = Bind(binary.Right, scope);
        if (!DropsZeros)
            return Binary(symbol, left, right, binary.Place);
        return symbol switch
        {
            _ when vanishes => left,
            "*" or "and" when IsZero(right) => right,
            "+" when IsZero(left) => right,
            "+" or "-" when IsZero(right) => left,
            _ => Binary(symbol, left, right, binary.Place),
        };
    }

    private int Binary(string symbol, int left, int right, Place place) =>
        symbol switch
        {
            "and" => Conditions.And(left, right, place),
            "or" => Conditions.Or(left, right, place),
            ">" or ">=" => Binary(symbol.Replace('>', '<'), right, left, place),
            "<" or "<=" or "==" or "!=" => Conditions.Compare(Operations[symbol], left, right, place),
            _ => _graph.Add(Operations[symbol], left, right),
        };

    private int Sum(SumSyntax sum, Scope scope)
    {
        var shape = symbols.ShapeOf(sum.Ranges, sum.Place);
        string[] variables = [.. sum.Ranges.Select(range => range.Variable.Text)];
        var members = DropsZeros ? Sparsity.Support(sum.Term, scope, variables, shape) : shape.Members;
        var terms = members.Select(member => Bind(sum.Term, scope.With(variables, shape, member)));
        return Total(DropsZeros ? terms.Where(term => !IsZero(term)) : terms);
    }

    private int Total(IEnumerable<int> terms) =>
        terms.DefaultIfEmpty(_graph.Constant(0)).Aggregate((sum, term) => _graph.Add(Operation.Add, sum, term));

    private int Call(CallSyntax call, Scope scope)
    {
        string name = call.Function.Text;
        if (name is "walk" or "noise")
            return Chances.Bind(call, scope, value => Constant(value, scope, $"An argument of {name}()"));
        if (name == "schedule")
            return Schedule(call, scope);
        if (name == "series")
            return _series.Bind(call, scope);
        if (name == "column")
            return ColumnBinder.Bind(model, call);
        if (name is not ("total" or "new" or "weekday") && !Operations.ContainsKey(name) && !StepFunctions.ContainsKey(name))
            throw new ModelError(call.Place, NoSuchFunction(name));
        if (call.Arguments.FirstOrDefault(argument => argument.Name is not null || argument.From is not null) is { } odd)
        {
            throw new ModelError(
                odd.Name?.Place ?? odd.From!.Place,
                $"{name}() takes plain values.{(name == "if" ? " To test for equality, write ==." : "")}"
            );
        }

        if (name is "total" or "new")
            return Moved(call, scope);
        if (name == "weekday")
            return new WeekdayBinder(model, symbols, Conditions).Bind(call, value => Bind(value, scope));

        RequireArity(call);
        Term[] values = [.. call.Arguments.Select(argument => new Term(_graph, Bind(argument.Value, scope)))];
        return name switch
        {
            "if" when DropsZeros && IsZero(values[0].Node) => values[2].Node,
            "if" => Conditions.If(values[0].Node, values[1].Node, values[2].Node, call.Place),
            "not" => Conditions.Not(values[0].Node, call.Place),
            "floor" => Conditions.Floor(values[0], call.Place).Node,
            "ceil" => (values[0].Number(0) - Conditions.Floor(-values[0], call.Place)).Node,
            "mod" => Conditions.Mod(values[0], values[1], call.Place).Node,
            "min" or "max" => values.Aggregate((first, second) => first.Apply(Operations[name], second)).Node,
            _ => values[0].Apply(Operations[name]).Node,
        };
    }

    private static void RequireArity(CallSyntax call)
    {
        string name = call.Function.Text;
        int given = call.Arguments.Count;
        int wanted = StepFunctions.GetValueOrDefault(name, 1);
        if (name is "min" or "max")
        {
            if (given < 2)
                throw new ModelError(call.Place, $"{name}() takes two or more values, not {given}.");
        }
        else if (given != wanted)
        {
            throw new ModelError(call.Place, $"{name}() takes {Prose.Count(wanted, "value")}, not {given}.");
        }
    }

    private string NoSuchFunction(string name)
    {
        if (name == "table")
            return "table() must be the whole value of something with groups, as in param N[age] = table(\"sizes.csv\").";
        if (name == "labels")
            return "labels() must be the whole value of an index, as in index place = labels(\"places.csv\", code).";
        if (symbols.Symbols.ContainsKey(name))
            return $"{Prose.Quote(name)} is not a function. A product needs its '*', and groups go in square brackets.";
        var plain = Operations.Keys.Where(key => key.Length > 1 && char.IsLetter(key[0]));
        string[] functions = [.. plain, .. StepFunctions.Keys, "sum", "total", "schedule", "series", "weekday", "walk", "noise"];
        string hint = name == "ln" ? " The natural logarithm is log." : Prose.Suggest(name, functions);
        return $"There is no function {Prose.Quote(name)}.{hint}";
    }

    // Without subscripts, a flow over groups is added up.
    private int Moved(CallSyntax call, Scope scope)
    {
        if (call.Arguments is not [{ Value: NameSyntax name }])
        {
            throw new ModelError(
                call.Place,
                $"{call.Function.Text}() takes the name of a flow, which is given as in 'onset: E -> I @ rate'."
            );
        }

        var flow = symbols.Flows.GetValueOrDefault(name.Name.Text) ?? throw symbols.Unknown(name.Name, "flow named", symbols.Flows.Keys);
        IEnumerable<int> Only(long? member) => member is { } known && flow.Flows.TryGetValue(known, out int index) ? [index] : [];
        var members = name.Subscripts.Count == 0 ? flow.Flows.Values : Only(flow.Shape.Member(name, scope));
        int MovedBy(int index) =>
            call.Function.Text == "new" ? _graph.Add(Operation.New, index) : _graph.Add(Operation.State, model.Compartments.Count + index);
        return Total(members.Select(MovedBy));
    }

    private int Schedule(CallSyntax call, Scope scope)
    {
        if (call.Arguments is not [{ Name: null, From: null } first, ..] || call.Arguments.Skip(1).Any(argument => argument.From is null))
            throw new ModelError(call.Place, "A schedule is a first value and then TIME: VALUE pairs, as in schedule(1, 30: 0.4, 60: 1).");
        int value = Bind(first.Value, scope);
        int earlier = -1;
        foreach (var change in call.Arguments.Skip(1))
        {
            int time = Constant(change.From!, scope, "A schedule's time");
            if (earlier >= 0)
                model.TimeOrders.Add((earlier, time, change.From!.Place));
            value = _graph.Add(Operation.If, Binary("<=", time, _graph.Add(Operation.Time), call.Place), Bind(change.Value, scope), value);
            earlier = time;
        }
        return value;
    }
}
