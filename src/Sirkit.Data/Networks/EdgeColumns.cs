using Sirkit.Data.Tables;

namespace Sirkit.Data.Networks;

/// <summary>Which of an edge list's columns hold the names, and what stands above the edges.</summary>
/// <param name="First">From 0.</param>
/// <param name="Second">Likewise.</param>
/// <param name="Header">Null if there is none.</param>
internal sealed record EdgeColumns(int First, int Second, Header? Header)
{
    /// <summary>Without a header, the first row's two names if they might be one after all.</summary>
    public string[]? Opening { get; init; }

    public CountsLine? Counts { get; init; }

    /// <summary>Whether the first column only numbers the rows, as R and pandas write it.</summary>
    public bool HasRowNumbers => Header?.Names is ["", _, _, ..];
}
