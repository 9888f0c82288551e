namespace Sirkit.Data.Tables;

/// <summary>The data rows of a file, in the columns that its reader asked for.</summary>
internal sealed class Table
{
    public const int MostRows = 20_000_000;

    private readonly Dictionary<int, Column> _columns = [];
    private readonly Dictionary<string, Column> _named = [];
    private readonly List<int> _lines = [];
    private readonly string?[] _firstCells;
    private readonly TableLayout _layout;

    public Table(InputFile file, Header header, TableLayout layout, TableOptions options, List<string> warnings)
    {
        Header = header;
        _layout = layout;
        Options = options;
        Warnings = warnings;
        Name = header.Source.Sheet is { } sheet ? $"{file.Name}, sheet {Prose.Quote(sheet)}" : file.Name;
        _firstCells = new string[header.Names.Count];
        foreach (var (name, mapped) in options.Columns)
        {
            if (!layout.Fields.Any(field => field.Name == Header.Key(name)))
            {
                throw new InputException(
                    $"`column` cannot map {Prose.Quote(name)}. The names are {Prose.List(layout.Fields.Select(field => field.Name))}, as in `column: {layout.Keys[0]}=HEADER`."
                );
            }

            if (header.Matches(mapped).Length != 1)
                throw header.Matches(mapped).Length == 0 ? NoColumn(mapped) : Repeated(mapped);
        }
        foreach (var field in layout.Fields)
            Keep(field.Name, header.Matches(field, options));
        foreach (string name in layout.Extras.Where(name => !_named.ContainsKey(name)))
            Keep(name, header.Matches(name));
        for (int index = 0; layout.KeepsAll && index < header.Names.Count; index++)
            _columns.TryAdd(index, new Column(this, header.Names[index]));
    }

    /// <summary>The file, with its sheet if it is a workbook.</summary>
    public string Name { get; }

    public Header Header { get; }

    public TableOptions Options { get; }

    public List<string> Warnings { get; }

    public int RowCount => _lines.Count;

    /// <summary>The rows that `where` left out, if the layout asks for them.</summary>
    public Table? Rejected { get; set; }

    /// <summary>The columns that are kept, from left to right.</summary>
    public IEnumerable<Column> Columns => _columns.OrderBy(column => column.Key).Select(column => column.Value);

    /// <summary>The places in the file of the columns that are kept.</summary>
    public IEnumerable<int> KeptIndexes => _columns.Keys;

    /// <summary>The headers of the columns that were not asked for, each with its first cell that is not empty.</summary>
    public IEnumerable<(string Name, string Sample)> Unused =>
        Header
            .Names.Select((name, index) => (name, _firstCells[index] ?? ""))
            .Where((column, index) => column.name.Length > 0 && !_columns.ContainsKey(index));

    /// <summary>A field's or an extra's column, or null if the file has none.</summary>
    public Column? this[string name] => _named.GetValueOrDefault(name);

    /// <summary>One without columns or rows, for a reader that makes its own columns.</summary>
    public static Table Bare(InputFile file, RowSource source, TableOptions options, List<string> warnings) =>
        new(
            file,
            new Header(source, 0, []),
            new TableLayout([], [], []),
            options with
            {
                Columns = new Dictionary<string, string>(),
            },
            warnings
        );

    /// <summary>Whether the column at this place in the file is one of the layout's known fields.</summary>
    public bool IsField(int index) =>
        _columns.TryGetValue(index, out var column) && _layout.Fields.Any(field => this[field.Name] == column);

    public Column Require(string name) => this[name] ?? throw NoColumn(name);

    /// <summary>The place of a column that the user has named, by its header, as a field, or by its number from 1.</summary>
    public int Locate(string name) =>
        Header.Matches(name) switch
        {
            [var index] => index,
            [] when this[Header.Key(name)] is { } field => PlaceOf(field),
            [] when Header.Numbered(name) is { } numbered => numbered,
            [] => throw NoColumn(name),
            _ => throw Repeated(name),
        };

    /// <summary>The place in the file of a column that is kept.</summary>
    public int PlaceOf(Column column) => _columns.First(kept => kept.Value == column).Key;

    public void WarnOnce(string warning)
    {
        if (!Warnings.Contains(warning))
            Warnings.Add(warning);
    }

    public void Add(Row row)
    {
        if (RowCount == MostRows)
        {
            throw Error(
                $"There are more than {Prose.Count(MostRows)} rows, which is the limit. Give counts in place of single rows, or pick rows with `where`."
            );
        }

        _lines.Add(row.Line);
        foreach (var (index, column) in _columns)
            column.Add(row[index], row.KindOf(index));
        for (int index = 0; RowCount <= 100 && index < _firstCells.Length; index++)
            _firstCells[index] ??= row[index].IsEmpty ? null : row[index].ToString();
    }

    public int Line(int row) => _lines[row];

    public string Origin(int row) => $"{Name}, line {Line(row)}";

    public InputException Error(string cause) => new($"{Name}: {cause}");

    public InputException Error(int row, string cause) => ErrorAtLine(Line(row), cause);

    public InputException ErrorAtLine(int line, string cause) => new($"{Name}, line {line}: {cause}");

    /// <summary>Gives a row's place to an <see cref="InputException"/> from making something out of it.</summary>
    public T At<T>(int row, Func<T> make)
    {
        try
        {
            return make();
        }
        catch (InputException error)
        {
            throw Error(row, error.Message);
        }
    }

    /// <summary>"line 3" or "lines 3, 8 and 9".</summary>
    public static string Lines(IReadOnlyCollection<int> lines) =>
        (lines.Count == 1 ? "line " : "lines ") + Prose.List(lines.Select(line => Invariant($"{line}")), most: 5);

    public string ListHeaders() => Prose.List(Header.Names.Where(name => name.Length > 0).Select(Prose.Quote));

    private InputException NoColumn(string name)
    {
        string fix = Prose.Suggest(name, Unused.Select(column => column.Name));
        if (_layout.Fields.Any(field => field.Name == name))
            fix += $" If it has another name, give `column: {name}=HEADER`.";
        return ErrorAtLine(Header.Line, $"There is no column {Prose.Quote(name)}; the header has {ListHeaders()}.{fix}");
    }

    public InputException Repeated(string name) =>
        ErrorAtLine(Header.Line, $"More than one column is named {Prose.Quote(name)}. Rename or remove all but one.");

    private void Keep(string name, int[] matches)
    {
        if (matches.Length > 1)
            throw Repeated(name);
        if (matches is [var index])
            _named[name] = _columns.TryGetValue(index, out var column) ? column : _columns[index] = new Column(this, Header.Names[index]);
    }
}
