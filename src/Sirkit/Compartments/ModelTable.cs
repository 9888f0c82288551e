using Sirkit.Compartments.Language;

namespace Sirkit.Compartments;

/// <summary>The numbers behind a model's table("name"), each under one label for each index.</summary>
public sealed class ModelTable
{
    private readonly Dictionary<string, double> _values = [];
    private readonly Dictionary<string, int> _lines = [];

    /// <summary>Makes a table from its cells, in any order. The first label is the row's.</summary>
    /// <exception cref="InputException">Two cells have the same labels.</exception>
    public ModelTable(IEnumerable<(IReadOnlyList<string> Labels, double Value)> cells)
    {
        ArgumentNullException.ThrowIfNull(cells);
        foreach (var (labels, value) in cells)
        {
            if (!_values.TryAdd(Key(labels), value))
                throw new InputException($"The table has more than one value for {Prose.List(labels.Select(Prose.Quote))}.");
        }
    }

    /// <summary>From a file, whose lines messages then name.</summary>
    internal ModelTable(IEnumerable<TableCell> cells)
    {
        foreach (var (labels, value, line) in cells)
        {
            string key = Key(labels);
            if (!_values.TryAdd(key, value))
            {
                string lines = line == _lines[key] ? Invariant($"line {line}") : Invariant($"lines {_lines[key]} and {line}");
                throw new InputException($"The table has more than one value for {Prose.List(labels.Select(Prose.Quote))}, on {lines}.");
            }
            _lines[key] = line;
        }
    }

    internal int Count => _values.Count;

    internal IEnumerable<IReadOnlyList<string>> Labels => _values.Keys.Select(key => key.Split('\0'));

    private ILookup<string, double> IgnoringCase => field ??= _values.ToLookup(cell => cell.Key, cell => cell.Value, Spelling.Comparer);

    /// <summary>The cell with these labels, or else the only one that differs from them in case or Unicode form alone.</summary>
    internal double? Find(IReadOnlyList<string> labels)
    {
        if (_values.TryGetValue(Key(labels), out double value))
            return value;
        return IgnoringCase[Key(labels)].ToList() is [var only] ? only : null;
    }

    /// <summary>" (line 7)", or nothing if that is unknown.</summary>
    internal string WhereIs(IReadOnlyList<string> labels) =>
        _lines.GetValueOrDefault(Key(labels)) is > 0 and var line ? Invariant($" (line {line})") : "";

    private static string Key(IReadOnlyList<string> labels) => string.Join('\0', labels);
}
