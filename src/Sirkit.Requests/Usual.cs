namespace Sirkit.Requests;

/// <summary>Defaults and limits that many requests share.</summary>
internal static class Usual
{
    public const double Level = 0.95;

    // Seeds stop where JSON readers would start to round them.
    public const long LargestSeed = 1L << 53;
}
