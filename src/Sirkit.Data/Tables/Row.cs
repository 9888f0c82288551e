namespace Sirkit.Data.Tables;

/// <summary>What a workbook knows of a cell besides its text.</summary>
[Flags]
internal enum CellKind : byte
{
    Text = 0,

    /// <summary>A true number, whose decimal mark is a point whatever the texts around it use.</summary>
    Number = 1,
    Error = 2,

    /// <summary>Part of a merged cell that began above, and whose text it repeats; or that began to the left, and then it has none.</summary>
    Merged = 4,

    /// <summary>The first part of a merged cell.</summary>
    StartsMerge = 8,
}

/// <summary>One row of cells as trimmed text. A source refills the same row, so that reading allocates nothing for a cell.</summary>
internal sealed class Row
{
    public const int MostCells = 20_000;

    private readonly List<int> _ends = [];
    private readonly List<CellKind> _kinds = [];
    private char[] _text = new char[256];

    /// <summary>The line of the file, or row of the sheet, counted from 1.</summary>
    public int Line { get; private set; }

    /// <summary>The cells up to the last that holds anything.</summary>
    public int Count { get; private set; }

    /// <summary>Whether its line begins with a quote mark.</summary>
    public bool IsQuoted { get; private set; }

    /// <summary>A cell; empty beyond the last.</summary>
    public ReadOnlySpan<char> this[int index] => index >= Count ? [] : _text.AsSpan((index == 0 ? 0 : _ends[index - 1]).._ends[index]);

    /// <summary>Takes off spaces of every kind, and the invisible marks that come with pasted text.</summary>
    public static ReadOnlySpan<char> Trim(ReadOnlySpan<char> cell)
    {
        while (cell.Length > 0 && IsBlank(cell[0]))
            cell = cell[1..];
        while (cell.Length > 0 && IsBlank(cell[^1]))
            cell = cell[..^1];
        return cell;

        static bool IsBlank(char letter) =>
            char.IsWhiteSpace(letter) || letter is '\0' or '\x1A' or '\uFEFF' or (>= '\u200B' and <= '\u200F') or '\u2060';
    }

    public void Start(int line, bool isQuoted = false)
    {
        Line = line;
        Count = 0;
        IsQuoted = isQuoted;
        _ends.Clear();
        _kinds.Clear();
    }

    public void Add(ReadOnlySpan<char> cell, CellKind kind = CellKind.Text)
    {
        cell = Trim(cell);
        int start = _ends.Count == 0 ? 0 : _ends[^1];
        if (start + cell.Length > _text.Length)
            Array.Resize(ref _text, 2 * (start + cell.Length));
        for (int index = 0; index < cell.Length; index++)
        {
            // East Asian keyboards type full-width digits and signs, which stand at a fixed distance from the plain ones.
            _text[start + index] = cell[index] is >= '\uFF0C' and <= '\uFF19' ? (char)(cell[index] - 0xFEE0) : cell[index];
        }
        _ends.Add(start + cell.Length);
        _kinds.Add(kind);
        Count = cell.IsEmpty ? Count : _ends.Count;
    }

    public CellKind KindOf(int index) => index < _kinds.Count ? _kinds[index] : CellKind.Text;

    /// <summary>One that its source will not refill.</summary>
    public Row Copy()
    {
        var copy = new Row();
        copy.Start(Line, IsQuoted);
        for (int index = 0; index < _ends.Count; index++)
            copy.Add(this[index], _kinds[index]);
        return copy;
    }

    public string[] ToArray() => [.. Enumerable.Range(0, Count).Select(index => this[index].ToString())];
}
