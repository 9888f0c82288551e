using System.Globalization;
using Sirkit.Laws;

namespace Sirkit.Compartments.Language;

/// <summary>From a model's text to the checked model, or to all of its faults.</summary>
internal sealed class ModelChecker
{
    public const int MostCharacters = 5_000_000;
    public const string Baseline = "baseline";

    private const int MostCompartments = 1_000_000;
    private const int MostMembersInAll = 6_000_000;

    // With an index of more labels, terms that are constant zeros are worth finding.
    private const int FewLabels = 100;

    private readonly Diagnostics _diagnostics;
    private readonly ModelSyntax _syntax;
    private readonly CheckedModel _model;
    private readonly SymbolTable _symbols;
    private readonly ExpressionBinder _binder;
    private readonly ModelFiles _files;
    private long _members;

    private ModelChecker(SourceText source, Diagnostics diagnostics, ModelFiles files, IReadOnlyCollection<string> kept)
    {
        _files = files;
        _diagnostics = diagnostics;
        _syntax = StatementParser.Parse(source, diagnostics);
        _model = new CheckedModel(source)
        {
            Title = _syntax.Title?.Text,
            Start = _syntax.Start is { } start ? DateOnly.Parse(start.Text, CultureInfo.InvariantCulture) : null,
            Unit = TimeUnit.Find(_syntax.Unit?.Text ?? "") ?? TimeUnit.Day,
            KeptParameters = kept,
        };
        _symbols = new SymbolTable(_syntax);
        _binder = new ExpressionBinder(_model, _symbols, files);
    }

    public static CheckedModel Check(string text, string name, ModelFiles files)
    {
        if (text.Length > MostCharacters)
            throw new InputException($"{name}: A model may have up to {Prose.Count(MostCharacters)} characters. Put long lists in tables.");
        return Check(new SourceText(name, text), files, kept: []);
    }

    /// <summary>A value from outside the file: a number, arithmetic on numbers, or a date.</summary>
    public static double Evaluate(string text, Calendar? calendar) => new OutsideText(text, calendar).Number();

    private static CheckedModel Check(SourceText source, ModelFiles files, IReadOnlyCollection<string> kept)
    {
        var diagnostics = new Diagnostics(source);
        var checker = new ModelChecker(source, diagnostics, files, kept);
        var model = checker.Check(chanceSlots: 0);
        diagnostics.ThrowIfAny();
        if (checker._binder.Chances.Wanted is > 0 and var wanted)
            model = new ModelChecker(source, diagnostics, files, kept).Check(wanted);
        diagnostics.ThrowIfAny();
        OutputSwitches.Drop(model);
        if (model.SparseParameters.Count > 0)
            model.Recheck = others => Check(source, files, others);
        return model.Compartments.Count + model.Quantities.Count > 0
            ? model
            : throw new InputException($"{source.Name}: The model has no compartment. Add a line such as 'compartment S = 990, I = 10'.");
    }

    private CheckedModel Check(int chanceSlots)
    {
        var flows = new FlowChecker(_model, _symbols, _binder);
        Each(_syntax.Indexes, DeclareIndex);
        _binder.DropsZeros = _syntax.HasPlaces || _symbols.Indexes.Values.Any(index => index.Labels.Count > FewLabels);
        Each(_syntax.Definitions, Declare);
        _binder.Chances.SetAside(chanceSlots);
        Each(_syntax.Flows, flows.Expand);
        Each(_syntax.Diffusions, flows.Expand);
        Each(_syntax.Assignments, flows.Expand);
        Each([.. _symbols.Symbols.Values.Where(symbol => symbol.Syntax.Change is not null)], symbol =>
            flows.ExpandChange(symbol, symbol.Syntax.Change!)
        );
        Each([.. _symbols.Symbols.Values], Define);
        flows.BindAll(_diagnostics);
        Each(_syntax.Infected, MarkInfected);
        Each(_syntax.Observations, Observe);
        Each(_syntax.Scenarios, AddScenario);
        _model.Quantities.AddRange(_binder.Chances.Series());

        if (!_diagnostics.HasErrors)
            Carriers.Mark(_model, _diagnostics);
        _model.Warnings.AddRange(FlowCautions.Of(_model));
        WarnOfUnusedNames();
        return _model;
    }

    private void WarnOfUnusedNames()
    {
        string[] unused =
        [
            .. _symbols
                .Symbols.Values.Where(symbol => symbol.Syntax.Kind <= DefinitionKind.Let && !_symbols.Used.Contains(symbol.Name))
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
        var labelled = IndexBinder.Bind(index, _files);
        _symbols.Indexes[labelled.Name] = labelled;
        _model.Indexes[labelled.Name] = labelled;
    }

    private void Declare(DefinitionSyntax definition)
    {
        var name = definition.Name;
        _symbols.Declare(name);
        var shape = _symbols.ShapeOf(definition.Ranges, name.Place);
        bool compartment = definition.IsInState;
        if (compartment && _model.Compartments.Count + shape.Combinations > MostCompartments)
            throw TooLarge(name);
        if (compartment)
            _model.Families.Add(new Family(name.Text, definition.Kind, shape, _model.Compartments.Count));

        _symbols.Symbols[name.Text] = new Symbol(definition, shape) { FirstSlot = _model.Compartments.Count };
        _model.Kinds[name.Text] = definition.Kind;
        var role = definition.Kind switch
        {
            DefinitionKind.Variable => Role.Variable,
            DefinitionKind.Switch => Role.Switch,
            _ => Role.People,
        };
        for (int member = 0; compartment && member < shape.Size; member++)
            _model.Compartments.Add(new Compartment(shape.Name(name.Text, member), name.Text, 0, name.Place) { Role = role });
    }

    private static ModelError TooLarge(Token name) =>
        new(
            name.Place,
            $"The model has more than {Prose.Count(MostCompartments)} compartments or {Prose.Count(MostMembersInAll)} values. Use fewer groups."
        );

    private void Define(Symbol symbol)
    {
        long[] members = [.. _binder.Sparsity.MembersOf(symbol)];
        _members += members.Length;
        if (_members > MostMembersInAll)
            throw TooLarge(symbol.Syntax.Name);
        if (symbol.Syntax.Kind == DefinitionKind.Param && _binder.Sparsity.IsSparse(symbol))
            _model.SparseParameters[symbol.Name] = symbol.Shape;
        foreach (long member in members)
        {
            if (symbol.Syntax.IsInState)
                DefineSlot(symbol, (int)member);
            else if (symbol.Syntax.IsFormula)
                DefineFormula(symbol, member);
            else
                DefineParameter(symbol, member);
        }
    }

    private void DefineSlot(Symbol symbol, int member)
    {
        var syntax = symbol.Syntax;
        int slot = symbol.FirstSlot + member;
        int initial = syntax.Off is null ? _binder.Definition(symbol, member) : _model.Graph.Constant(0);
        _model.Compartments[slot] = _model.Compartments[slot] with { Initial = initial };
        if (syntax.Kind == DefinitionKind.Compartment)
            return;
        int own = _model.StateNode(slot, drifts: syntax.Change is not null);
        AddQuantity(symbol, member, own);
        if (syntax.Off is null)
            return;
        int on = _binder.Condition(syntax.Value, symbol.ScopeOf(member));
        int staysOn = _binder.Conditions.Not(_binder.Condition(syntax.Off, symbol.ScopeOf(member)), syntax.Off.Place);
        _model.Triggers.Add(new Trigger(slot, _model.Graph.Add(Operation.If, own, staysOn, on), syntax.Name.Place));
    }

    private void DefineFormula(Symbol symbol, long member)
    {
        int node = _binder.Member(symbol, member, symbol.Syntax.Name.Place);
        if (symbol.Syntax.Kind == DefinitionKind.Output)
            AddQuantity(symbol, member, _binder.RequireRunning(node, symbol.Syntax.Value.Place));
    }

    private void AddQuantity(Symbol symbol, long member, int node) =>
        _model.Quantities.Add(new Quantity(symbol.Shape.Name(symbol.Name, member), symbol.Name, symbol.Syntax.Kind, node));

    private void DefineParameter(Symbol symbol, long member)
    {
        int Constant(Syntax value) => _binder.Constant(value, symbol.ScopeOf(member), "A bound or a prior");

        var syntax = symbol.Syntax;
        int node = _binder.Member(symbol, member, syntax.Name.Place);
        _model.Parameters.Add(
            new ModelParameter(symbol.Shape.Name(symbol.Name, member), symbol.Name, node, syntax.Name.Place)
            {
                Bounds = syntax.Bounds is { Items: [var lower, var upper] } ? (Constant(lower), Constant(upper)) : null,
                Prior = syntax.Prior is null ? null : LawBinder.Bind(syntax.Prior, LawRegistry.Priors, _model.Graph, Constant),
            }
        );
    }

    // A name without subscripts stands for all its members.
    private IEnumerable<long> Members(Symbol symbol, NameSyntax name) =>
        name.Subscripts.Count == 0 ? _binder.Sparsity.MembersOf(symbol) : [symbol.Shape.NamedMember(name)];

    private void MarkInfected(NameSyntax name)
    {
        var symbol = _symbols.Stock(name.Name, "compartment");
        foreach (long member in Members(symbol, name))
            _model.Compartments[symbol.FirstSlot + (int)member].IsInfected = true;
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
        var law = LawOf(observation);
        if (ColumnBinder.ReadBy(_model, law.Arguments).Any(column => column.Name == observation.Column.Text))
            throw new ModelError(observation.Column.Place, "A value's law cannot read that same value. Give column() another column.");
        _model.Observations.Add(new Observation(observation.Column.Text, law));
    }

    private BoundLaw<IObservationLaw> LawOf(ObservationSyntax observation)
    {
        int Bind(Syntax value) => _binder.Bind(value, Scope.Empty);
        if (observation.HasLaw)
            return LawBinder.Bind((CallSyntax)observation.Value, LawRegistry.Observations, _model.Graph, Bind);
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
