using System.Globalization;
using Sirkit.Laws;

namespace Sirkit.Compartments.Language;

/// <summary>From a model's text to the checked model, or to all of its faults.</summary>
internal sealed class ModelChecker
{
    public const int MostCharacters = 5_000_000;
    public const string Baseline = "baseline";

    private const int MostCompartments = 100_000;
    private const int MostMembersInAll = 3_000_000;

    private readonly Diagnostics _diagnostics;
    private readonly ModelSyntax _syntax;
    private readonly CheckedModel _model;
    private readonly SymbolTable _symbols;
    private readonly ExpressionBinder _binder;
    private long _members;

    private ModelChecker(SourceText source, Diagnostics diagnostics, Func<TableRequest, ModelTable>? readTable)
    {
        _diagnostics = diagnostics;
        _syntax = StatementParser.Parse(source, diagnostics);
        _model = new CheckedModel(source)
        {
            Title = _syntax.Title?.Text,
            Start = _syntax.Start is { } start ? DateOnly.Parse(start.Text, CultureInfo.InvariantCulture) : null,
        };
        _symbols = new SymbolTable(_syntax);
        _binder = new ExpressionBinder(_model, _symbols, new GroupValues(_model, readTable));
    }

    public static CheckedModel Check(string text, string name, Func<TableRequest, ModelTable>? readTable)
    {
        if (text.Length > MostCharacters)
            throw new InputException($"{name}: A model may have up to {Prose.Count(MostCharacters)} characters. Put long lists in tables.");
        var source = new SourceText(name, text);
        var diagnostics = new Diagnostics(source);
        var model = new ModelChecker(source, diagnostics, readTable).Check();
        diagnostics.ThrowIfAny();
        return model.Compartments.Count > 0
            ? model
            : throw new InputException($"{name}: The model has no compartment. Add a line such as 'compartment S = 990, I = 10'.");
    }

    /// <summary>A value from outside the file: a number, arithmetic on numbers, or a date.</summary>
    public static double Evaluate(string text, DateOnly? start)
    {
        var source = new SourceText("value", text);
        var model = new CheckedModel(source) { Start = start };
        try
        {
            if (Lexer.Statements(source).ToList() is not [var tokens])
                throw new ModelError(default, "It is empty.");
            var binder = new ExpressionBinder(model, new SymbolTable(new ModelSyntax()), new GroupValues(model, null));
            int node = binder.Constant(new ExpressionParser(tokens).Whole(), Scope.Empty, "It");
            double value = model.Graph.ValueOf(node);
            return double.IsFinite(value) ? value : throw new ModelError(default, "It is not finite.");
        }
        catch (ModelError error)
        {
            throw new InputException($"{Prose.Quote(text)} is not a number or a date. {error.Message}", error);
        }
    }

    private CheckedModel Check()
    {
        var flows = new FlowChecker(_model, _symbols, _binder);
        Each(_syntax.Indexes, DeclareIndex);
        Each(_syntax.Definitions, Declare);
        Each(_syntax.Flows, flows.Expand);
        Each([.. _symbols.Symbols.Values], Define);
        flows.BindAll(_diagnostics);
        Each(_syntax.Infected, MarkInfected);
        Each(_syntax.Observations, Observe);
        Each(_syntax.Scenarios, AddScenario);

        if (!_diagnostics.HasErrors)
            MarkReservoirs();
        WarnOfRepeatedFlow();
        WarnOfUnusedNames();
        return _model;
    }

    private void WarnOfRepeatedFlow()
    {
        var alike = _model.Flows.Where(flow => flow.Kind == FlowKind.Rate).GroupBy(flow => (flow.From, flow.To, flow.Amount));
        if (alike.FirstOrDefault(same => same.Count() > 1) is not { } repeated)
            return;
        string lines = Prose.List(repeated.Select(flow => $"{flow.Syntax.Place.Line}"));
        _model.Warnings.Add($"Lines {lines} have the same flow at the same rate, and each counts.");
    }

    private void WarnOfUnusedNames()
    {
        string[] unused =
        [
            .. _symbols
                .Symbols.Values.Where(symbol => symbol.Syntax.Kind != DefinitionKind.Compartment && !_symbols.Used.Contains(symbol.Name))
                .Select(symbol => symbol.Name),
        ];
        if (unused.Length > 0)
            _model.Warnings.Add($"Nothing in the model uses {Prose.List(unused)}.");
    }

    private void Each<T>(List<T> statements, Action<T> check) =>
        statements.ForEach(statement => _diagnostics.Check(() => check(statement)));

    private void DeclareIndex(IndexSyntax index)
    {
        _symbols.Declare(index.Name);
        if (index.Labels.GroupBy(label => label.Text).FirstOrDefault(same => same.Count() > 1) is { } repeated)
            throw new ModelError(repeated.Last().Place, $"The label {Prose.Quote(repeated.Key)} is repeated.");
        _symbols.Indexes[index.Name.Text] = new GroupIndex(index.Name.Text, [.. index.Labels.Select(label => label.Text)]);
    }

    private void Declare(DefinitionSyntax definition)
    {
        var name = definition.Name;
        _symbols.Declare(name);
        var shape = _symbols.ShapeOf(definition.Ranges, name.Place);
        bool compartment = definition.Kind == DefinitionKind.Compartment;
        _members += shape.Size;
        if (_members > MostMembersInAll || (compartment && _model.Compartments.Count + shape.Size > MostCompartments))
        {
            throw new ModelError(
                name.Place,
                $"The model has more than {Prose.Count(MostCompartments)} compartments or {Prose.Count(MostMembersInAll)} values. Use fewer groups."
            );
        }

        _symbols.Symbols[name.Text] = new Symbol(definition, shape) { FirstSlot = _model.Compartments.Count };
        _model.Kinds[name.Text] = definition.Kind;
        for (int member = 0; compartment && member < shape.Size; member++)
            _model.Compartments.Add(new Compartment(shape.Name(name.Text, member), name.Text, 0, name.Place));
    }

    private void Define(Symbol symbol)
    {
        var syntax = symbol.Syntax;
        for (int member = 0; member < symbol.Shape.Size; member++)
        {
            if (syntax.Kind == DefinitionKind.Compartment)
            {
                _model.Compartments[symbol.FirstSlot + member] = _model.Compartments[symbol.FirstSlot + member] with
                {
                    Initial = _binder.Definition(symbol, member),
                };
                continue;
            }
            int node = _binder.Member(symbol, member, syntax.Name.Place);
            if (syntax.Kind == DefinitionKind.Let)
                continue;
            int Constant(Syntax value) => _binder.Constant(value, symbol.ScopeOf(member), "A bound or a prior");
            _model.Parameters.Add(
                new ModelParameter(symbol.Shape.Name(symbol.Name, member), symbol.Name, node, syntax.Name.Place)
                {
                    Bounds = syntax.Bounds is { Items: [var lower, var upper] } ? (Constant(lower), Constant(upper)) : null,
                    Prior = syntax.Prior is null ? null : LawBinder.Bind(syntax.Prior, LawRegistry.Priors, Constant),
                }
            );
        }
    }

    // A name without subscripts stands for all its members.
    private static IEnumerable<int> Members(Symbol symbol, NameSyntax name) =>
        name.Subscripts.Count == 0 ? Enumerable.Range(0, symbol.Shape.Size) : [symbol.Shape.Member(name, Scope.Empty)];

    private void MarkInfected(NameSyntax name)
    {
        var symbol = _symbols.Compartment(name.Name);
        foreach (int member in Members(symbol, name))
            _model.Compartments[symbol.FirstSlot + member].IsInfected = true;
    }

    // In a model where people are infected from a compartment, one that the infected only ever fill from outside is not people.
    private void MarkReservoirs()
    {
        if (!_model.Flows.Exists(flow => flow.From != Flow.Outside && _model.AddsCases(flow)))
            return;
        var linked = _model
            .Flows.Where(flow => flow.From != Flow.Outside && flow.To != Flow.Outside)
            .Select(flow => (From: _model.Compartments[flow.From], To: _model.Compartments[flow.To]))
            .Where(ends => ends.From.Family != ends.To.Family || ends.From.IsInfected != ends.To.IsInfected)
            .SelectMany(ends => new[] { ends.From.Family, ends.To.Family })
            .ToHashSet();
        foreach (var compartment in _model.Compartments)
            compartment.IsReservoir = compartment.IsInfected && !linked.Contains(compartment.Family);
    }

    private void Observe(ObservationSyntax observation)
    {
        if (_syntax.Observations[0].HasLaw != observation.HasLaw)
        {
            throw new ModelError(
                observation.Column.Place,
                "Observations with '~' (a likelihood) and with '=' (least squares) do not mix. Write them all one way."
            );
        }

        if (_model.Observations.Exists(other => other.Column == observation.Column.Text))
            throw new ModelError(observation.Column.Place, $"The column {Prose.Quote(observation.Column.Text)} is observed twice.");
        _model.Observations.Add(new Observation(observation.Column.Text, LawOf(observation)));
    }

    private BoundLaw<IObservationLaw> LawOf(ObservationSyntax observation)
    {
        int Bind(Syntax value) => _binder.Bind(value, Scope.Empty);
        if (observation.HasLaw)
            return LawBinder.Bind((CallSyntax)observation.Value, LawRegistry.Observations, Bind);
        int expected = Bind(observation.Value);
        int weight = observation.Weight is null ? _model.Graph.Constant(1) : Bind(observation.Weight);
        return new(LeastSquares.Instance, [expected, weight], observation.Column.Place);
    }

    private void AddScenario(ScenarioSyntax scenario)
    {
        if (scenario.Name.Text is "all" or Baseline || _model.Scenarios.Exists(other => other.Name == scenario.Name.Text))
            throw new ModelError(scenario.Name.Place, $"The name {Prose.Quote(scenario.Name.Text)} is taken. Choose another.");
        List<(int, int)> settings = [];
        foreach (var (name, value) in scenario.Settings)
        {
            if (
                _symbols.Symbols.GetValueOrDefault(name.Name.Text)
                is not { Syntax.Kind: DefinitionKind.Param or DefinitionKind.Estimate } symbol
            )
            {
                throw _symbols.Unknown(name.Name, "parameter", _model.Parameters.Select(parameter => parameter.Family).Distinct());
            }

            // The value may be a list, a table or a formula over the parameter's own indexes, just as its definition may.
            var replaced = new Symbol(symbol.Syntax with { Value = value }, symbol.Shape);
            settings.AddRange(
                Members(symbol, name).Select(member => (_binder.Member(symbol, member, name.Place), _binder.Definition(replaced, member)))
            );
        }
        _model.Scenarios.Add(new Scenario(scenario.Name.Text, settings));
    }
}
