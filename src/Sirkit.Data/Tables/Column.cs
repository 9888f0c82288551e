namespace Sirkit.Data.Tables;

/// <summary>A column's cells. Each distinct text is stored, and later parsed, once.</summary>
internal sealed class Column(Table table, string name)
{
    private readonly TextCodes _distinct = new();
    private readonly List<int> _codes = [];

    public Table Table => table;

    /// <summary>The header as the file has it.</summary>
    public string Name => name;

    /// <summary>For cells that were gathered along one line, that line.</summary>
    public int? Line { get; init; }

    /// <summary>The different cells, in order of first appearance.</summary>
    public IReadOnlyList<string> Distinct => _distinct.Texts;

    public string this[int row] => Distinct[_codes[row]];

    /// <summary>The place of a row's cell in <see cref="Distinct"/>.</summary>
    public int Code(int row) => _codes[row];

    public void Add(ReadOnlySpan<char> cell) => _codes.Add(_distinct.CodeOf(cell));

    /// <summary>Parses every cell and gives the values by row. An <see cref="InputException"/> from the parser gets its line and column.</summary>
    public Func<int, T> Parse<T>(Func<string, T> parse)
    {
        var values = new T[Distinct.Count];
        for (int code = 0; code < values.Length; code++)
        {
            try
            {
                values[code] = parse(Distinct[code]);
            }
            catch (InputException error)
            {
                throw Error(_codes.IndexOf(code), error.Message);
            }
        }
        return row => values[_codes[row]];
    }

    public InputException Error(int row, string cause) =>
        Line is { } line ? table.ErrorAtLine(line, cause) : new($"{table.Origin(row)}, column {Prose.Quote(name)}: {cause}");
}
