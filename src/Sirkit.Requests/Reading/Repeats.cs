namespace Sirkit.Requests;

internal static class Repeats
{
    /// <summary>The first name that is given more than once; null if none is.</summary>
    public static string? FirstIn(IEnumerable<string> names, IEqualityComparer<string>? comparer = null)
    {
        var seen = new HashSet<string>(comparer);
        return names.FirstOrDefault(name => !seen.Add(name));
    }
}
