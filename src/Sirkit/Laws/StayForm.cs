namespace Sirkit.Laws;

/// <summary>Exponential stages that some share of the people pass through in turn.</summary>
/// <param name="Share">Of all who take the stay.</param>
/// <param name="Rates">At which each stage ends.</param>
/// <param name="Exits">The chance that the end of each stage is the end of the stay. The last is 1.</param>
internal sealed record StageRow(double Share, double[] Rates, double[] Exits)
{
    /// <summary>Equal stages, all of which everyone passes through.</summary>
    public static StageRow Erlang(double share, int stages, double mean)
    {
        var exits = new double[stages];
        exits[^1] = 1;
        return new(share, [.. Enumerable.Repeat(stages / mean, stages)], exits);
    }
}

/// <summary>One length of stay, and the share of the people who have it.</summary>
internal readonly record struct Delay(double Share, double Length);

/// <summary>A stay as differential equations hold it: a mixture of rows of stages and of fixed delays.</summary>
internal sealed record StayForm(StageRow[] Rows, Delay[] Delays)
{
    /// <summary>A stay whose deviation is less than this share of its mean would need too many stages.</summary>
    public const double NarrowestInStages = 0.04;

    /// <summary>A narrow bell, as delays half a deviation apart.</summary>
    public static StayForm Narrow(double mean, double sd)
    {
        double[] places = [.. Enumerable.Range(-8, 17).Select(halves => halves / 2.0)];
        static double Height(double z) => Math.Exp(-z * z / 2);
        double total = places.Sum(Height);
        return new([], [.. places.Select(z => new Delay(Height(z) / total, mean + sd * z))]);
    }
}
