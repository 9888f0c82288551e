using Sirkit.Data.Tables;

namespace Sirkit.Data.Series;

/// <summary>Finds the times and the numbers in a table: one with a time in each row, or with the dates across its header.</summary>
internal sealed class SeriesTable
{
    private const string WideColumn = "value";
    private const string UsualCountedColumn = "cases";

    private readonly Table _table;
    private readonly SeriesOptions _options;
    private readonly SeriesUse _use;

    // The header of each column that a model observes or the user maps.
    private readonly Dictionary<string, string> _headers;

    // Null reads every column of numbers.
    private readonly Dictionary<string, ColumnUse>? _uses;

    public SeriesTable(InputFile file, SeriesUse use, SeriesOptions options, CancellationToken cancellationToken)
    {
        _options = options;
        _use = use;
        _uses = use.Columns;
        _headers = _uses?.Keys.ToDictionary(name => name, name => name) ?? [];
        var mappings = options.Table.Columns.ToLookup(mapping => Header.Key(mapping.Key) == "time");
        foreach (var (name, header) in mappings[false])
            _headers[ObservedName(name)] = header;

        Field[] fields = [.. TimeColumn.Names.Select(name => new Field(name))];
        string[] extras = [.. _headers.Values.Union(options.Table.Where.Select(pair => pair.Key)).Union(use.Labels)];
        var layout = new TableLayout(fields, TimeColumn.Names, extras) { KeepsAll = true, IsSeries = true };
        _table = TableReader.Read(file, layout, options.Table with { Columns = mappings[true].ToDictionary() }, cancellationToken);
        if (_table.RowCount == 0)
            throw _table.Error("There are no rows of data below the header.");
    }

    public SeriesRecords Records()
    {
        var across = _table.Columns.Where(column => DateText.IsDateOrWeek(column.Name)).ToList();
        if (across.Count > 1 && _table.Options.Columns.Count == 0)
            return Wide(across);
        var time = new TimeFinder(_table, _options.Weeks, _use.Unit).Find(_use.PrefersDates, _options.Count)
            ?? throw _table.ErrorAtLine(
                _table.Header.Line,
                $"No column is named time, day, date or week, or holds dates; the header has {_table.ListHeaders()}. Give `column: time=HEADER`."
            );
        if (time.Times.All(each => each is null))
            throw _table.Error($"The column {Prose.Quote(time.Name!)} has no times. Name the one that has with `column: time=HEADER`.");
        return Long(time);
    }

    /// <summary>The name and use of the one column that counting a line list gives.</summary>
    public (string Name, ColumnUse? Use) CountedColumn()
    {
        if (_headers.Count > 1)
            throw _table.Error($"`count` gives one column, and not {Prose.List(_headers.Keys.Select(Prose.Quote))}.");
        string name = _headers.Keys.FirstOrDefault(UsualCountedColumn);
        return (name, _uses?[name]);
    }

    /// <summary>The columns that tell the file's series apart.</summary>
    public Column[] GroupColumns() =>
        [.. _use.Labels.Select(_table.Locate).Select(place => _table.Columns.First(column => _table.PlaceOf(column) == place))];

    private string ObservedName(string name)
    {
        if (_uses is null || _uses.ContainsKey(name))
            return name;
        return _uses.Keys.FirstOrDefault(observed => Header.Key(observed) == Header.Key(name))
            ?? throw new InputException(
                $"`column` cannot map {Prose.Quote(name)}. The names are {Prose.List(_uses.Keys.Prepend("time"))}, "
                    + $"as in `column: {_uses.Keys.First()}=HEADER`."
            );
    }

    private SeriesRecords Long(TimeColumn time)
    {
        var others = _table.Columns.Except(time.Columns).Where(column => column.Name.Length > 0).ToList();
        if (_options.Count)
            return new(_table, time, [], others);

        List<ValueColumn> values = [.. _headers.Select(pair => Values(pair.Key, _table[pair.Value] ?? throw NoColumn(pair.Key, time)))];
        var labels = others.Except(values.Select(value => value.Cells)).ToList();
        List<string> textColumns = [];
        var unread = labels.Except(GroupColumns()).Where(column => !_headers.ContainsKey(column.Name));
        foreach (var column in unread.Where(_ => _uses is null))
        {
            if (IfNumbers(column) is not { } numbers)
                textColumns.Add(column.Name);
            else if (values.Exists(value => value.Name == column.Name))
                throw _table.Repeated(column.Name);
            else
                values.Add(numbers);
        }
        return new(_table, time, values, labels) { TextColumns = textColumns };
    }

    private SeriesRecords Wide(List<Column> across)
    {
        if (_options.Count)
            throw _table.Error("The dates run across the header, so this is no line list. Leave out `count`.");
        string name = WideName();
        var dates = new Column(_table, "the header") { LineOf = _ => _table.Header.Line };
        across.ForEach(column => dates.Add(column.Name));
        var header = new TimeFinder(_table, _options.Weeks, _use.Unit).Read(dates);
        if (header.Times.Index().GroupBy(time => time.Item).FirstOrDefault(same => same.Count() > 1) is { } repeated)
            throw dates.Error(0, $"The date {Prose.Quote(dates[repeated.Last().Index])} is repeated. Remove one of its columns.");

        var cells = new Column(_table, WideColumn) { LineOf = record => _table.Line(record / across.Count) };
        for (int row = 0; row < _table.RowCount; row++)
            across.ForEach(column => cells.Add(column, row));
        var time = header with { Name = null, Times = [.. Enumerable.Repeat(header.Times, _table.RowCount).SelectMany(times => times)] };
        var labels = _table.Columns.Except(across).ToList();
        return new(_table, time, [Values(name, cells)], labels, across.Count) { TextColumns = [.. labels.Select(column => column.Name)] };
    }

    private string WideName()
    {
        if (_headers.Count == 0)
            return WideColumn;
        var (name, header) = _headers.First();
        bool isConfirmed = Header.Key(header) == WideColumn;
        if (_headers.Count > 1 || (header != name && !isConfirmed))
        {
            string wanted = Prose.List(_headers.Values.Select(Prose.Quote));
            throw _table.Error($"The dates run across the header, so there is one series, named {WideColumn}, and not {wanted}.");
        }
        if (!isConfirmed)
            _table.Warnings.Add($"The file's one series is taken as {Prose.Quote(name)}. `column: {name}={WideColumn}` confirms that.");
        return name;
    }

    private ValueColumn Values(string name, Column cells)
    {
        var use = _uses?[name];
        return new(name, cells, cells.Measurements(areCounts: use?.IsWhole == true), use);
    }

    // A stray word spoils only its own column, which may not be wanted. Numbers that could be read two ways are refused.
    private ValueColumn? IfNumbers(Column column)
    {
        string[] cells = [.. column.Known];
        int numbers = cells.Count(NumberColumn.LooksNumeric);
        if (cells.Length == 0 || 2 * (numbers + cells.Count(cell => Cells.IsError(cell))) < cells.Length)
            return null;
        try
        {
            return Values(column.Name, column);
        }
        catch (InputException error) when (numbers < cells.Length)
        {
            _table.Warnings.Add($"A column was not read as numbers. {error.Message}");
            return null;
        }
    }

    private InputException NoColumn(string name, TimeColumn time)
    {
        string header = _headers[name];
        bool canBeMapped = name == header && _use.IsObserved;
        string message = $"There is no column {Prose.Quote(header)}{(canBeMapped ? ", which the model observes" : "")}; ";
        message += $"the header has {_table.ListHeaders()}.{Prose.Suggest(header, _table.Header.Names)}";
        if (canBeMapped)
            message += $" If it has another name, give `column: {name}=HEADER`.";
        if (_headers.Count == 1 && time.Times.Distinct().Count() < time.Times.Length)
            message += " If each row is one case, give `count`.";
        return _table.ErrorAtLine(_table.Header.Line, message);
    }
}
