namespace Sirkit.Requests;

/// <summary>Defaults that many requests share.</summary>
internal static class Usual
{
    public const double Level = 0.95;
}
