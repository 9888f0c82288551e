using CsCheck;

namespace Sirkit.Tests.Support;

internal static class Seeded
{
    public static Gen<T> OneOf<T>(params T[] values) => Gen.Int[0, values.Length - 1].Select(index => values[index]);

    /// <summary>Checks a property on the same cases every time. CsCheck's own seed fixes only its first case.</summary>
    public static void ForSeededCases<T>(this Gen<T> cases, int count, Action<T> check)
    {
        var random = new PCG(1, 2026);
        for (int each = 0; each < count; each++)
            check(cases.Generate(random, null, out _));
    }
}
