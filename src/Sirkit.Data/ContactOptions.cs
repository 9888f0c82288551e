namespace Sirkit.Data;

/// <summary>What 1 means among the times of contacts.</summary>
public enum ContactTimeUnit
{
    /// <summary>Seconds.</summary>
    Seconds,

    /// <summary>Minutes.</summary>
    Minutes,

    /// <summary>Hours.</summary>
    Hours,

    /// <summary>Days.</summary>
    Days,

    /// <summary>Weeks.</summary>
    Weeks,
}

/// <summary>What to read of a network's contacts besides who has them. A column goes by its header or its number from 1.</summary>
public sealed record ContactOptions
{
    /// <summary>The column or the attribute that holds each contact's weight.</summary>
    public string? Weights { get; init; }

    /// <summary>Whether infection passes only from source to target.</summary>
    public bool IsDirected { get; init; }

    /// <summary>The column or the attribute that holds each contact's time, as a number, a date or a time of day.</summary>
    public string? Times { get; init; }

    /// <summary>Of those times and of the next two settings. Null takes numbers to be in the unit of the rates, and dates in days.</summary>
    public ContactTimeUnit? TimeUnit { get; init; }

    /// <summary>How long one contact lasts. Null takes the least gap between two times.</summary>
    public double? ContactLength { get; init; }

    /// <summary>The time after which the list starts again. Null goes through it once.</summary>
    public double? Repeat { get; init; }

    internal bool? HasHeader { get; init; }

    /// <summary>The number in all, if some have no row.</summary>
    internal int? Nodes { get; init; }

    /// <summary>People who are in the network even if it does not name them.</summary>
    internal IReadOnlyList<string> Others { get; init; } = [];
}
