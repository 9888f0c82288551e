using Sirkit.Data.Tables;

namespace Sirkit.Data.Networks;

/// <summary>Where an edge list has its weights or its times: in a column, or as networkx writes them, under a key in braces there.</summary>
internal sealed record DetailColumn(int Index, string? Key = null)
{
    public ReadOnlySpan<char> In(Row row)
    {
        var cell = row[Index];
        if (Key is null)
            return cell;
        int start = cell.IndexOf($"'{Key}':", StringComparison.Ordinal);
        if (start < 0)
            return [];
        var rest = cell[(start + Key.Length + 3)..];
        var value = rest[..Math.Max(0, rest.IndexOfAny(',', '}'))].Trim(" '");

        // As in np.float64(2.5).
        return value is [.., ')'] ? value[(value.IndexOf('(') + 1)..^1] : value;
    }
}

/// <summary>Which of an edge list's columns hold the names, and what stands above the edges.</summary>
/// <param name="First">From 0.</param>
/// <param name="Second">Likewise.</param>
/// <param name="Header">Null if there is none.</param>
internal sealed record EdgeColumns(int First, int Second, Header? Header)
{
    /// <summary>Without a header, the first row's two names if they might be one after all.</summary>
    public string[]? Opening { get; init; }

    public DetailColumn? Weights { get; init; }

    public DetailColumn? Times { get; init; }

    public CountsLine? Counts { get; init; }

    /// <summary>Whether the first column only numbers the rows, as R and pandas write it.</summary>
    public bool HasRowNumbers => Header?.Names is ["", _, _, ..];
}
