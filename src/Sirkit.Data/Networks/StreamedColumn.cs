using System.Buffers;
using System.Globalization;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Networks;

/// <summary>
/// A column of millions of cells. Plain numbers are read as they come. Any other cell is set aside in a <see cref="Column"/>, to be judged
/// with the rest as in any table.
/// </summary>
internal sealed class StreamedColumn
{
    private static readonly SearchValues<char> PlainLetters = SearchValues.Create("0123456789+-.eE");

    private readonly List<(int Row, int Line)> _setAside = [];
    private readonly bool _pointIsDecimal;
    private readonly bool _holdsTimes;
    private bool _areAllSetAside;
    private (string Cell, int Line)? _firstPlain;
    private (int Row, double Value)? _witness;

    /// <param name="table">Gives the options and takes the warnings. It need have no rows.</param>
    /// <param name="name">What messages call the column.</param>
    /// <param name="holdsTimes">False for weights.</param>
    /// <param name="rows">About how many there will be.</param>
    public StreamedColumn(Table table, string name, bool holdsTimes, int rows)
    {
        Values = new(rows);
        Others = new Column(table, name) { LineOf = row => _setAside[row].Line };
        _holdsTimes = holdsTimes;
        _pointIsDecimal = table.Options.DecimalMark is { } mark
            ? mark == DecimalMark.Point
            : table.Header.Source.Delimiter is not (';' or null);
        _areAllSetAside = holdsTimes && table.Options.DateFormat is not null;
    }

    /// <summary>Whole once <see cref="Finish"/> has been called.</summary>
    public List<double> Values { get; }

    public Column Others { get; }

    private string What => _holdsTimes ? "time" : "weight";

    public void Add(ReadOnlySpan<char> cell, CellKind kind, int line)
    {
        _areAllSetAside |= _holdsTimes && Values.Count == 0 && DateText.IsCompact(cell.ToString());
        double value = 0;
        bool hasPoint = cell.Contains('.');
        bool isPlain =
            !_areAllSetAside
            && (_pointIsDecimal || !hasPoint)
            && !cell.ContainsAnyExcept(PlainLetters)
            && double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
            && double.IsFinite(value)
            && (_holdsTimes || value >= 0);
        if (isPlain)
            _firstPlain ??= (cell.ToString(), line);

        // One number with a point goes with the others, which must then read it alike.
        bool isWitness = isPlain && hasPoint && _witness is null;
        if (isWitness)
            _witness = (_setAside.Count, value);
        if (!isPlain || isWitness)
        {
            _setAside.Add((Values.Count, line));
            Others.Add(cell, kind);
        }
        Values.Add(value);
    }

    /// <summary>Refuses a plain number among dates or times of day.</summary>
    public void RequireNoPlain()
    {
        if (_firstPlain is var (cell, line))
        {
            throw Others.Table.ErrorAtLine(
                line,
                $"The time {Prose.Quote(cell)} is a plain number, and others are dates or times of day. Write them all one way."
            );
        }
    }

    /// <summary>Takes the values of the cells that were set aside.</summary>
    /// <exception cref="InputException">One is missing, or is a negative weight.</exception>
    public void Finish(Func<int, double?> others)
    {
        if (_witness is var (witness, plain) && others(witness) != plain)
        {
            throw Others.Error(
                witness,
                $"{Prose.Quote(Others[witness])} does not use the decimal comma as other {What}s do. Write them all one way."
            );
        }

        foreach (var (index, (row, _)) in _setAside.Index())
        {
            double value = others(index) ?? throw Others.Error(index, $"The {What} is missing. Fill it in, or leave the row out.");
            Values[row] =
                _holdsTimes || value >= 0
                    ? value
                    : throw Others.Error(index, $"The weight {Prose.Quote(Others[index])} is negative. A weight must be 0 or more.");
        }
    }
}
