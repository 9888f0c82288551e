using System.Globalization;
using System.Runtime.CompilerServices;

namespace Sirkit.Compartments.Language;

/// <summary>Turns expressions into nodes of the graph, working out each definition when it is first used.</summary>
internal sealed class ExpressionBinder(CheckedModel model, SymbolTable symbols, GroupValues tables)
{
    private const int MostNodes = 4_000_000;
    private const int MostSteps = 30_000_000;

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
        ["min"] = Operation.Min,
        ["max"] = Operation.Max,
        ["if"] = Operation.If,
    };

    private readonly ExpressionGraph _graph = model.Graph;
    private readonly HashSet<(Symbol Symbol, int Member)> _underWay = [];
    private long _steps;

    /// <summary>An expression that must be the same throughout a run.</summary>
    public int Constant(Syntax syntax, Scope scope, string what, string fix = "")
    {
        int node = Bind(syntax, scope);
        return _graph.IsConstant(node)
            ? node
            : throw new ModelError(
                syntax.Place,
                $"{what} must be constant, so it cannot depend on time, a schedule, a compartment or a flow.{fix}"
            );
    }

    /// <summary>An expression that an engine evaluates as it goes.</summary>
    public int Running(Syntax syntax, Scope scope)
    {
        int node = Bind(syntax, scope);
        return !_graph.DependenceOf(node).HasFlag(Dependence.Report)
            ? node
            : throw new ModelError(syntax.Place, "new() counts a reporting period, so only 'observe' can use it. Here, use total().");
    }

    public int Bind(Syntax syntax, Scope scope)
    {
        CheckLimits(syntax.Place);
        return syntax switch
        {
            LiteralSyntax literal => _graph.Constant(Literal(literal.Token)),
            NameSyntax name => Name(name, scope),
            NegationSyntax negation => _graph.Add(Operation.Negate, Bind(negation.Operand, scope)),
            BinarySyntax binary => SameLabel(binary, scope)
                ?? Binary(binary.Operator.Text, Bind(binary.Left, scope), Bind(binary.Right, scope)),
            SumSyntax sum => Sum(sum, scope),
            CallSyntax call => Call(call, scope),
            _ => throw new ModelError(
                syntax.Place,
                "A list gives the values of something with groups, or a stay's weights. A single value is needed here."
            ),
        };
    }

    /// <summary>The node of one member of a parameter or a let.</summary>
    public int Member(Symbol symbol, int member, Place use)
    {
        if (symbol.Nodes[member] is { } known)
            return known;
        if (symbol.IsBroken)
            throw new ModelError(use, null);
        if (!_underWay.Add((symbol, member)))
            throw new ModelError(use, $"{Prose.Quote(symbol.Name)} is defined in terms of itself.");
        bool worked = false;
        try
        {
            symbol.Nodes[member] =
                symbol.Syntax.Kind == DefinitionKind.Let
                    ? Definition(symbol, member)
                    : _graph.Add(Operation.Parameter, Definition(symbol, member), _graph.Count);
            worked = true;
            return symbol.Nodes[member]!.Value;
        }
        finally
        {
            symbol.IsBroken |= !worked;
            _underWay.Remove((symbol, member));
        }
    }

    /// <summary>The value that a definition gives one member.</summary>
    public int Definition(Symbol symbol, int member)
    {
        if (tables.FromTable(symbol, member) is { } number)
            return _graph.Constant(number);
        var value = GroupValues.FromList(symbol, member);
        return symbol.Syntax.Kind switch
        {
            DefinitionKind.Let => Bind(value, symbol.ScopeOf(member)),
            DefinitionKind.Compartment => Constant(value, symbol.ScopeOf(member), "A starting value", " Name the numbers with 'param'."),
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

    private int DaysFromStart(Token date)
    {
        if (model.Start is not { } start)
            throw new ModelError(date.Place, "A date needs the date of t = 0. Add a line such as 'start 2024-01-07'.");
        return DateOnly.Parse(date.Text, CultureInfo.InvariantCulture).DayNumber - start.DayNumber;
    }

    private double Literal(Token token) =>
        token.Kind switch
        {
            TokenKind.Number => double.Parse(token.Text, CultureInfo.InvariantCulture),
            TokenKind.Date => DaysFromStart(token),
            _ => throw new ModelError(token.Place, "Text is not a number."),
        };

    private int Name(NameSyntax name, Scope scope)
    {
        symbols.Used.Add(name.Name.Text);
        if (symbols.Symbols.TryGetValue(name.Name.Text, out var symbol))
        {
            int member = symbol.Shape.Member(name, scope);
            return symbol.Syntax.Kind == DefinitionKind.Compartment
                ? _graph.Add(Operation.State, symbol.FirstSlot + member)
                : Member(symbol, member, name.Place);
        }
        return name switch
        {
            { Name.Text: "t", Subscripts: [] } => _graph.Add(Operation.Time),
            { Name.Text: "pi", Subscripts: [] } => _graph.Constant(Math.PI),
            _ when scope.Find(name.Name) is not null => throw new ModelError(
                name.Place,
                $"{Prose.Quote(name.Name.Text)} stands for a label, not a number. Use it in brackets, or with == or !=."
            ),
            _ => throw symbols.Unknown(name.Name, "name", symbols.Symbols.Keys),
        };
    }

    // a == b, or a != child.
    private int? SameLabel(BinarySyntax binary, Scope scope)
    {
        static Token? Plain(Syntax side) =>
            side switch
            {
                LiteralSyntax literal => literal.Token,
                NameSyntax { Subscripts: [] } name => name.Name,
                _ => null,
            };
        if (binary.Operator.Text is not ("==" or "!=") || Plain(binary.Left) is not { } left || Plain(binary.Right) is not { } right)
            return null;
        if ((scope.Find(left) ?? scope.Find(right)) is not { } variable)
            return null;

        bool isSame = scope.PlaceIn(variable.Index, left) == scope.PlaceIn(variable.Index, right);
        bool holds = binary.Operator.Text == "==" ? isSame : !isSame;
        return _graph.Constant(holds ? 1 : 0);
    }

    private int Binary(string symbol, int left, int right)
    {
        if (symbol[0] == '>')
            return Binary(symbol.Replace('>', '<'), right, left);
        var operation = Operations[symbol];
        var dependence = _graph.DependenceOf(left) | _graph.DependenceOf(right);
        if (operation < Operation.Less || !dependence.HasFlag(Dependence.Time) || dependence >= Dependence.State)
            return _graph.Add(operation, left, right);

        // A comparison of time alone is a switch: engines stop where it turns, and see it as constant in between.
        left = _graph.AtPhase(left);
        right = _graph.AtPhase(right);
        model.Switches.Add(_graph.Add(Operation.Subtract, left, right));
        return _graph.Add(operation, left, right);
    }

    private int Sum(SumSyntax sum, Scope scope)
    {
        var shape = symbols.ShapeOf(sum.Ranges, sum.Place);
        string[] variables = [.. sum.Ranges.Select(range => range.Variable.Text)];
        return Total(Enumerable.Range(0, shape.Size).Select(member => Bind(sum.Term, scope.With(variables, shape, member))));
    }

    private int Total(IEnumerable<int> terms) =>
        terms.DefaultIfEmpty(_graph.Constant(0)).Aggregate((sum, term) => _graph.Add(Operation.Add, sum, term));

    private int Call(CallSyntax call, Scope scope)
    {
        string name = call.Function.Text;
        if (name == "schedule")
            return Schedule(call, scope);
        if (name is not ("total" or "new") && !Operations.ContainsKey(name))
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

        var operation = Operations[name];
        int arity = new Node(operation).Arity;
        if (call.Arguments.Count != arity && !(arity == 2 && call.Arguments.Count > 2))
        {
            throw new ModelError(
                call.Place,
                $"{name}() takes {(arity == 2 ? "two or more values" : Prose.Count(arity, "value"))}, not {call.Arguments.Count}."
            );
        }

        int[] values = [.. call.Arguments.Select(argument => Bind(argument.Value, scope))];
        return arity == 2
            ? values.Aggregate((first, second) => _graph.Add(operation, first, second))
            : _graph.Add(operation, values[0], values.ElementAtOrDefault(1), values.ElementAtOrDefault(2));
    }

    private string NoSuchFunction(string name)
    {
        if (name == "table")
            return "table() must be the whole value of something with groups, as in param N[age] = table(\"sizes.csv\").";
        if (symbols.Symbols.ContainsKey(name))
            return $"{Prose.Quote(name)} is not a function. A product needs its '*', and groups go in square brackets.";
        string[] functions = [.. Operations.Keys.Where(key => key.Length > 1 && char.IsLetter(key[0])), "sum", "total", "schedule"];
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
        int?[] members = name.Subscripts.Count == 0 ? flow.Flows : [flow.Flows[flow.Shape.Member(name, scope)]];
        int MovedBy(int index) =>
            call.Function.Text == "new" ? _graph.Add(Operation.New, index) : _graph.Add(Operation.State, model.Compartments.Count + index);
        return Total(members.OfType<int>().Select(MovedBy));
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
            value = _graph.Add(Operation.If, Binary("<=", time, _graph.Add(Operation.Time)), Bind(change.Value, scope), value);
            earlier = time;
        }
        return value;
    }
}
