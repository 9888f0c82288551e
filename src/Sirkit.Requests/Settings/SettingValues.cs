using System.Collections.ObjectModel;

namespace Sirkit.Requests;

/// <summary>Copies of the collections that requests are given, which nobody can change and which are equal when their items are.</summary>
internal static class SettingValues
{
    /// <summary>Null if there are no items.</summary>
    public static IReadOnlyList<T>? Copy<T>(IReadOnlyList<T>? items)
    {
        if (items is null or [])
            return null;
        return items.Any(item => item is null)
            ? throw new ArgumentException("A setting's list cannot hold null.", nameof(items))
            : new ListCopy<T>([.. items]);
    }

    /// <summary>Null if there are no entries.</summary>
    public static IReadOnlyDictionary<string, T>? Copy<T>(IReadOnlyDictionary<string, T>? entries)
    {
        if (entries is null or { Count: 0 })
            return null;
        if (!typeof(T).IsValueType && entries.Values.Any(value => value is null))
            throw new ArgumentException("A setting's dictionary cannot hold null.", nameof(entries));
        return new DictionaryCopy<T>(entries.ToDictionary());
    }

    private sealed class ListCopy<T>(T[] items) : ReadOnlyCollection<T>(items)
    {
        public override bool Equals(object? obj) => obj is ListCopy<T> other && this.SequenceEqual(other);

        public override int GetHashCode() => Count;
    }

    private sealed class DictionaryCopy<T>(Dictionary<string, T> entries) : ReadOnlyDictionary<string, T>(entries)
    {
        public override bool Equals(object? obj) => obj is DictionaryCopy<T> other && Count == other.Count && !this.Except(other).Any();

        public override int GetHashCode() => Count;
    }
}
