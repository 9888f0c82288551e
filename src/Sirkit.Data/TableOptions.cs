using System.Collections.Immutable;

namespace Sirkit.Data;

/// <summary>The character between the whole and the fractional part of a number.</summary>
public enum DecimalMark
{
    /// <summary>1,234.5</summary>
    Point,

    /// <summary>1.234,5</summary>
    Comma,
}

/// <summary>Settles what a file leaves open. Whatever is null is detected, and what cannot be detected is refused.</summary>
public sealed record TableOptions
{
    /// <summary>A workbook's sheet, by name or by number from 1. By default, the one that has the columns.</summary>
    public string? Sheet { get; init; }

    /// <summary>The name or number of a text encoding, such as windows-1250. A byte-order mark overrules it.</summary>
    public string? Encoding { get; init; }

    /// <summary>For numbers such as 1.234 that can be read either way.</summary>
    public DecimalMark? DecimalMark { get; init; }

    /// <summary>dmy, mdy, ymd or a pattern such as dd/MM/yyyy, for dates such as 03/04/2021.</summary>
    public string? DateFormat { get; init; }

    /// <summary>The file's header for each column that it names differently: <c>["cases"] = "total_ill"</c>.</summary>
    public IReadOnlyDictionary<string, string> Columns { get; init; } = ImmutableDictionary<string, string>.Empty;

    /// <summary>Keeps the rows that hold a listed value in every listed column, ignoring case. A column may be listed with several values.</summary>
    public IReadOnlyList<KeyValuePair<string, string>> Where { get; init; } = [];
}
