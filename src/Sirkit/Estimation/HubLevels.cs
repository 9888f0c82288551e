namespace Sirkit.Estimation;

/// <summary>The 23 probabilities at which forecast hubs collect quantiles.</summary>
internal static class HubLevels
{
    private static readonly double[] Levels = [0.01, 0.025, .. Enumerable.Range(1, 19).Select(step => step / 20.0), 0.975, 0.99];

    public static IReadOnlyList<double> All => Levels;

    /// <summary>The place of the nearest.</summary>
    public static int PlaceOf(double probability)
    {
        int place = 0;
        while (place < Levels.Length - 1 && probability > (Levels[place] + Levels[place + 1]) / 2)
            place++;
        return place;
    }
}
