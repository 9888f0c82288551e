using System.Globalization;

namespace Sirkit.Tests.Support;

internal static class Fuzzing
{
    /// <summary>The usual number of cases, times SIRKIT_FUZZ if that is set for a long search.</summary>
    public static int Cases(int usual) =>
        usual * int.Parse(Environment.GetEnvironmentVariable("SIRKIT_FUZZ") ?? "1", CultureInfo.InvariantCulture);

    /// <summary>Whether some work gave a result. Anything but that or a clear error fails the test. Work that drags on is cut short.</summary>
    public static bool Survives(Action<CancellationToken> work, string input)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(2));
        var error = Record.Exception(() => work(patience.Token));
        Assert.True(error is null or InputException or ComputationException or OperationCanceledException, $"{error}\n{input}");
        return error is null;
    }
}
