using System.Globalization;
using System.Runtime.CompilerServices;

namespace Sirkit.Compartments.Language;

/// <summary>
/// Finds from an expression's form the members at which it can be other than 0, so that a sum or a flow over pairs of places goes through
/// only the pairs that a table lists. It may name too many, and never too few.
/// </summary>
/// <remarks>A pattern gives the place of each variable's label, or <see cref="Any"/>. In place of a list of patterns, null means everywhere.</remarks>
/// <param name="symbols">The model's.</param>
/// <param name="tables">Its tables.</param>
/// <param name="kept">Parameters and single members that are to be set, and so cannot be left out.</param>
internal sealed class Sparsity(SymbolTable symbols, GroupValues tables, IReadOnlyCollection<string> kept)
{
    private const int Any = -1;

    // Up to this size, every member of a parameter is kept.
    private const int MostKeptWhole = 10_000;

    private readonly OrderedDictionary<Symbol, Listing?> _listings = [];

    /// <summary>The members that need a node, in order.</summary>
    public IEnumerable<long> MembersOf(Symbol symbol) => ListingOf(symbol)?.Members ?? symbol.Shape.Members;

    public bool IsSparse(Symbol symbol) => ListingOf(symbol) is not null;

    /// <summary>Whether a member is a constant 0 that needs no node.</summary>
    public bool LeavesOut(Symbol symbol, long member) =>
        ListingOf(symbol) is { } listing && Array.BinarySearch(listing.Members, member) < 0;

    /// <summary>The members of a shape at which a term may be other than 0, in order.</summary>
    public IEnumerable<long> Support(Syntax term, Scope scope, IReadOnlyList<string> variables, Shape shape) =>
        Find(term, new Unknowns(scope, variables, shape.Indexes)) is { } patterns ? Expand(patterns, shape) : shape.Members;

    private static double SizeOf(List<int[]> patterns, IReadOnlyList<GroupIndex> indexes) =>
        patterns.Sum(pattern =>
            pattern.Index().Aggregate(1.0, (size, each) => each.Item == Any ? size * indexes[each.Index].Labels.Count : size)
        );

    private static IEnumerable<long> Expand(List<int[]> patterns, Shape shape)
    {
        if (SizeOf(patterns, shape.Indexes) > Math.Min(shape.Combinations, 3.0 * Shape.MostMembers))
            return shape.Members;
        List<long> members = [];
        void Fill(int[] pattern, int axis, long member)
        {
            if (axis == pattern.Length)
            {
                members.Add(member);
                return;
            }
            int count = shape.Indexes[axis].Labels.Count;
            int end = pattern[axis] == Any ? count : pattern[axis] + 1;
            for (int place = Math.Max(0, pattern[axis]); place < end; place++)
                Fill(pattern, axis + 1, member * count + place);
        }
        patterns.ForEach(pattern => Fill(pattern, 0, 0));
        return members.Distinct().Order();
    }

    private static List<int[]>? Either(List<int[]>? first, List<int[]>? second) =>
        first is null || second is null ? null : [.. first, .. second];

    // Of a product. The narrower of its factors' will do.
    private static List<int[]>? Both(List<int[]>? first, List<int[]>? second, Unknowns unknowns)
    {
        if (first is null || second is null)
            return first ?? second;
        return SizeOf(first, unknowns.Indexes) <= SizeOf(second, unknowns.Indexes) ? first : second;
    }

    private static double? NumberIn(Syntax syntax) =>
        syntax is LiteralSyntax { Token.Kind: TokenKind.Number } literal
            ? double.Parse(literal.Token.Text, CultureInfo.InvariantCulture)
            : null;

    // p == q
    private static List<int[]>? WhereEqual(BinarySyntax equality, Unknowns unknowns)
    {
        if (equality is not { Left: NameSyntax { Subscripts: [] } left, Right: NameSyntax { Subscripts: [] } right })
            return null;
        var (free, other) = unknowns.AxisOf(left.Name) >= 0 ? (left.Name, right.Name) : (right.Name, left.Name);
        int axis = unknowns.AxisOf(free);
        if (axis < 0)
            return null;
        var index = unknowns.Indexes[axis];
        int[] PatternAt(int place, int otherAxis)
        {
            int[] pattern = unknowns.Anywhere();
            pattern[axis] = place;
            pattern[otherAxis] = place;
            return pattern;
        }
        if (unknowns.AxisOf(other) is >= 0 and var second)
        {
            return ReferenceEquals(index, unknowns.Indexes[second])
                ? [.. index.Labels.Select((_, place) => PatternAt(place, second))]
                : null;
        }

        return unknowns.Scope.Find(other) is { } known && ReferenceEquals(index, known.Index) ? [PatternAt(known.Place, axis)] : null;
    }

    private List<int[]>? Find(Syntax syntax, Unknowns unknowns)
    {
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
            return null;
        List<int[]>? Of(Syntax part) => Find(part, unknowns);
        return syntax switch
        {
            LiteralSyntax when NumberIn(syntax) == 0 => [],
            NameSyntax { Subscripts.Count: > 1 } name => OfName(name, unknowns),
            NegationSyntax negation => Of(negation.Operand),
            BinarySyntax { Operator.Text: "*" or "and" } product => Both(Of(product.Left), Of(product.Right), unknowns),
            BinarySyntax { Operator.Text: "+" or "-" or "or" } sum => Either(Of(sum.Left), Of(sum.Right)),
            BinarySyntax { Operator.Text: "/" } quotient => Of(quotient.Left),
            BinarySyntax { Operator.Text: "^" } power when NumberIn(power.Right) > 0 => Of(power.Left),
            BinarySyntax { Operator.Text: ">", Left: not LiteralSyntax } above when NumberIn(above.Right) >= 0 => Of(above.Left),
            BinarySyntax { Operator.Text: "!=", Left: not LiteralSyntax } unequal when NumberIn(unequal.Right) == 0 => Of(unequal.Left),
            BinarySyntax { Operator.Text: "==" } equality => WhereEqual(equality, unknowns),
            CallSyntax { Function.Text: "sqrt" or "abs" or "tanh", Arguments: [var only] } => Of(only.Value),
            CallSyntax { Function.Text: "if", Arguments: [var condition, var then, var otherwise] } => Either(
                Both(Of(condition.Value), Of(then.Value), unknowns),
                Of(otherwise.Value)
            ),
            SumSyntax sum => OfSum(sum, unknowns),
            _ => null,
        };
    }

    private List<int[]>? OfSum(SumSyntax sum, Unknowns outer)
    {
        var inner = new Unknowns(
            outer.Scope,
            [.. outer.Variables, .. sum.Ranges.Select(range => range.Variable.Text)],
            [.. outer.Indexes, .. symbols.ShapeOf(sum.Ranges, sum.Place).Indexes]
        );
        return Find(sum.Term, inner)?.ConvertAll(pattern => pattern[..outer.Variables.Count]);
    }

    private List<int[]>? OfName(NameSyntax name, Unknowns unknowns)
    {
        var symbol = symbols.Symbols.GetValueOrDefault(name.Name.Text);
        if (symbol?.Shape.Indexes.Count != name.Subscripts.Count || ListingOf(symbol) is not { } listing)
            return null;
        symbols.Used.Add(symbol.Name);
        var indexes = symbol.Shape.Indexes;
        int[] axes = [.. name.Subscripts.Select(subscript => unknowns.AxisOf(subscript.Token))];

        // A variable of the wrong index is a fault, which binding reports.
        if (axes.Index().Any(each => each.Item >= 0 && !ReferenceEquals(unknowns.Indexes[each.Item], indexes[each.Index])))
            return null;
        int KnownPlace(Subscript subscript, int at) =>
            axes[at] >= 0 ? 0 : unknowns.Scope.PlaceIn(indexes[at], subscript.Token) + subscript.Offset;
        int[] known = [.. name.Subscripts.Select(KnownPlace)];

        int[]? PatternOf(int[] cell)
        {
            int[] pattern = unknowns.Anywhere();
            for (int at = 0; at < cell.Length; at++)
            {
                int place = cell[at] - name.Subscripts[at].Offset;
                bool fits = axes[at] < 0 ? cell[at] == known[at] : place >= 0 && place < indexes[at].Labels.Count;
                if (!fits)
                    return null;
                if (axes[at] >= 0)
                    pattern[axes[at]] = place;
            }
            return pattern;
        }
        var knownAxes = Enumerable.Range(0, axes.Length).Where(at => axes[at] < 0).OrderByDescending(at => indexes[at].Labels.Count);
        var cells = knownAxes.Select(at => listing.CellsWith(at, known[at])).FirstOrDefault(listing.Cells);
        return [.. cells.Select(PatternOf).OfType<int[]>()];
    }

    // Null if every member is kept.
    private Listing? ListingOf(Symbol symbol)
    {
        bool mayBeSparse =
            symbol.Syntax.Kind is DefinitionKind.Param or DefinitionKind.Let
            && symbol.Shape is { Combinations: > MostKeptWhole, Indexes.Count: > 1 };
        if (!mayBeSparse || kept.Contains(symbol.Name))
            return null;
        if (_listings.TryGetValue(symbol, out var known))
            return known;

        // This ends the search in a definition that uses itself.
        _listings[symbol] = null;
        if (Either(OfDefinition(symbol), [.. kept.SelectMany(name => CellsNamed(symbol, name))]) is not { } patterns)
            return null;
        _listings[symbol] = new Listing(symbol.Shape, [.. Expand(patterns, symbol.Shape)]);

        // A scenario's value may read the parameter as it is defined or set. Whatever was worked out from that must be worked out again.
        int settled = _listings.Count;
        var changed = OfScenarios(symbol);
        while (_listings.Count > settled)
            _listings.RemoveAt(settled);
        if (changed is not [])
            _listings[symbol] = Either(patterns, changed) is { } all ? new Listing(symbol.Shape, [.. Expand(all, symbol.Shape)]) : null;
        return _listings[symbol];
    }

    private List<int[]>? OfDefinition(Symbol symbol) =>
        GroupValues.IsTable(symbol)
            ? tables.Listed(symbol)
            : Find(symbol.Syntax.Value, new Unknowns(Scope.Empty, symbol.Variables, symbol.Shape.Indexes));

    private List<int[]>? OfScenarios(Symbol symbol)
    {
        List<int[]>? patterns = [];
        var settings = symbols.Syntax.Scenarios.SelectMany(scenario => scenario.Settings);
        foreach (var (name, value) in settings.Where(setting => setting.Parameter.Name.Text == symbol.Name))
        {
            var own =
                name.Subscripts.Count > 0
                    ? [symbol.Shape.Places(symbol.Shape.NamedMember(name))]
                    : OfDefinition(new Symbol(symbol.Syntax with { Value = value }, symbol.Shape));
            patterns = Either(patterns, own);
        }
        return patterns;
    }

    // From a bare name such as M[north,south]. A label may have a comma in it.
    private static IEnumerable<int[]> CellsNamed(Symbol symbol, string name)
    {
        if (!name.StartsWith(symbol.Name + "[", StringComparison.Ordinal) || !name.EndsWith(']'))
            return [];
        IEnumerable<(int[] Places, string Unread)> readings = [([], name[(symbol.Name.Length + 1)..^1] + ",")];
        foreach (var index in symbol.Shape.Indexes)
        {
            readings =
                from reading in readings
                from label in index.Labels.Select(label => ModelParameter.Bare(label) + ",").Index()
                where reading.Unread.StartsWith(label.Item, StringComparison.Ordinal)
                select ((int[])[.. reading.Places, label.Index], reading.Unread[label.Item.Length..]);
        }
        return readings.Where(reading => reading.Unread.Length == 0).Select(reading => reading.Places);
    }

    // The variables whose labels are sought, among others that already stand at one.
    private sealed record Unknowns(Scope Scope, IReadOnlyList<string> Variables, IReadOnlyList<GroupIndex> Indexes)
    {
        public int[] Anywhere() => [.. Variables.Select(_ => Any)];

        /// <summary>Of the innermost variable with a name; -1 if there is none.</summary>
        public int AxisOf(Token name)
        {
            int axis = Variables.Count - 1;
            while (axis >= 0 && !name.Is(Variables[axis]))
                axis--;
            return axis;
        }
    }

    // The members of a parameter or a let that may be other than 0.
    private sealed class Listing(Shape shape, long[] members)
    {
        private readonly ILookup<int, int[]>?[] _byAxis = new ILookup<int, int[]>?[shape.Indexes.Count];

        public long[] Members => members;

        public IEnumerable<int[]> Cells => members.Select(shape.Places);

        public IEnumerable<int[]> CellsWith(int axis, int place) => (_byAxis[axis] ??= Cells.ToLookup(cell => cell[axis]))[place];
    }
}
