using Sirkit.Compartments.Language;
using Sirkit.Compartments.OnNetworks;
using Sirkit.Data.Tables;
using Sirkit.Networks;

namespace Sirkit.Data.Networks;

/// <summary>Reads a table of a network's people: a column of names, one for any index of the model, and perhaps one of starting compartments.</summary>
internal sealed class RosterReader
{
    private static readonly Field NameField = new("node", "id", "name", "person", "nodeid", "personid", "vertex");
    private static readonly Field CompartmentField = new("compartment", "state", "status", "start");

    private readonly CheckedModel _model;
    private readonly Table _table;
    private readonly Column _names;
    private readonly Column? _compartments;
    private readonly List<(GroupIndex Index, Column Column)> _groups = [];

    public RosterReader(InputFile file, CheckedModel model, CancellationToken cancellationToken)
    {
        _model = model;
        var indexes = model
            .Families.Where(family => family.Kind == DefinitionKind.Compartment)
            .SelectMany(family => family.Shape.Indexes)
            .Distinct()
            .ToList();
        var layout = new TableLayout([NameField, CompartmentField], ["node"], [.. indexes.Select(index => index.Name)]) { KeepsAll = true };
        _table = TableReader.Read(file, layout, new TableOptions(), cancellationToken);
        _groups.AddRange(indexes.Where(index => _table[index.Name] is not null).Select(index => (index, _table[index.Name]!)));
        _compartments = _groups.Exists(group => group.Column == _table["compartment"]) ? null : _table["compartment"];
        if (_compartments is null && _groups.Count == 0)
        {
            string wanted = Prose.List(indexes.Select(index => index.Name).Append("compartment").Select(Prose.Quote), "or");
            throw _table.ErrorAtLine(
                _table.Header.Line,
                $"There must be a column of names, and one headed {wanted}. The header has {_table.ListHeaders()}."
            );
        }
        _names = _table["node"] ?? OnlyOtherColumn();
        var names = _names.Parse(cell =>
            cell.Length > 0 ? EdgeList.Name(cell).ToString() : throw new InputException("The name is missing.")
        );
        Names = [.. Enumerable.Range(0, _table.RowCount).Select(names)];
    }

    public string[] Names { get; }

    public IEnumerable<string> Warnings
    {
        get
        {
            string[] unused =
            [
                .. _table
                    .Columns.Except([_names, _compartments, .. _groups.Select(group => group.Column)])
                    .Select(column => column!.Name)
                    .Where(name => name.Length > 0),
            ];
            var own =
                unused.Length == 0
                    ? []
                    : new[] { $"Not used: {Prose.List(unused.Select(Prose.Quote))}. A column of groups is headed by its index's name." };
            return _table.Warnings.Concat(own).Select(warning => $"{_table.Name}: {warning}");
        }
    }

    public Roster For(ContactNetwork network)
    {
        var shape = new Shape([.. _groups.Select(group => group.Index)], default);
        var roster = new Roster(_table.Name, shape, new int[network.NodeCount], new int?[network.NodeCount]);
        var labels = _groups.ConvertAll(group => group.Column.Parse(cell => PlaceIn(group.Index, cell)));
        var families = _compartments?.Parse(FamilyNamed);
        var rows = new int?[network.NodeCount];
        for (int row = 0; row < Names.Length; row++)
        {
            int node = _table.At(row, () => network.Find(Names[row]));
            if (rows[node] is { } earlier)
                throw _table.Error(row, $"{Prose.Quote(Names[row])} is on line {_table.Line(earlier)} too. Give each person one row.");
            rows[node] = row;
            int[] places = [.. labels.Select(label => label(row))];
            roster.GroupOf[node] = (int)shape.MemberAt(places);
            roster.Compartments[node] = families?.Invoke(row) is { } family ? SlotOf(family, places, row) : null;
        }
        string[] unlisted =
        [
            .. rows.Index()
                .Where(each => each.Item is null)
                .Select(each => Prose.Quote(network.NameOf(each.Index) ?? "one without a name")),
        ];
        return _groups.Count == 0 || unlisted.Length == 0
            ? roster
            : throw _table.Error($"Everyone needs a group, and there is no row for {Prose.List(unlisted, most: 5)}.");
    }

    private static int PlaceIn(GroupIndex index, string cell) =>
        index.FindLoosely(cell)
        ?? index.Find(EdgeList.Name(cell).ToString())
        ?? throw new InputException(
            $"{Prose.Quote(cell)} is not a label of {index.Name}, which has {Prose.List(index.Labels.Select(Prose.Quote), most: 8)}."
        );

    // R and pandas write the rows' numbers, or their names, under an empty header.
    private Column OnlyOtherColumn()
    {
        var others = _table.Columns.Where(column => column != _compartments && !_groups.Exists(group => group.Column == column)).ToList();
        if (others.Count > 1)
            others.RemoveAll(column => column.Name.Length == 0);
        return others is [var only]
            ? only
            : throw _table.ErrorAtLine(
                _table.Header.Line,
                $"Head the column of the people's names 'id'. The header has {_table.ListHeaders()}."
            );
    }

    private Family? FamilyNamed(string cell)
    {
        var families = _model.Families.FindAll(family => family.Kind == DefinitionKind.Compartment);
        if (families.Find(family => family.Name == cell) is { } exact)
            return exact;
        if (families.FindAll(family => Spelling.AreAlike(family.Name, cell)) is [var alike])
            return alike;
        return Cells.IsMissing(cell)
            ? null
            : throw new InputException(
                $"{Prose.Quote(cell)} is not a compartment. The model has {Prose.List(families.Select(family => family.Name))}."
            );
    }

    private int SlotOf(Family family, int[] places, int row)
    {
        int PlaceOf(GroupIndex index) =>
            _groups.FindIndex(group => ReferenceEquals(group.Index, index)) is >= 0 and var column
                ? places[column]
                : throw _table.Error(row, $"{family.Name} has groups, so the file needs a column {Prose.Quote(index.Name)} too.");
        return family.FirstSlot + (int)family.Shape.MemberAt([.. family.Shape.Indexes.Select(PlaceOf)]);
    }
}
