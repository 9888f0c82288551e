namespace Sirkit.Numerics;

/// <summary>Final sizes with two peaks, split at the trough: minor outbreaks are those up to <paramref name="Threshold"/>.</summary>
internal sealed record OutbreakSplit(long Threshold, double MinorChance, double MinorMean, double MajorChance, double MajorMean)
{
    private const int SimulatedBins = 64;

    /// <summary>The threshold, or in simulations the largest minor outbreak, since an empty trough may be very wide.</summary>
    public long MinorLimit { get; private init; }

    /// <summary>Null unless there is a trough that is at least 5% below both peaks and, in simulations, deeper than chance would make.</summary>
    public static OutbreakSplit? Of(CountDistribution sizes)
    {
        var (first, width, shares) = sizes.Coarsened(sizes.Runs is null ? int.MaxValue / 2 : SimulatedBins);
        if (shares.Length < 3 || sizes.Beyond > 1e-9)
            return null;

        // The lower of the highest points on either side of each bin.
        var rims = new double[shares.Length];
        double highest = 0;
        for (int bin = 0; bin < shares.Length; bin++)
            rims[bin] = highest = Math.Max(highest, shares[bin]);
        highest = 0;
        for (int bin = shares.Length - 1; bin >= 0; bin--)
            rims[bin] = Math.Min(rims[bin], highest = Math.Max(highest, shares[bin]));

        int deepest = Enumerable.Range(0, shares.Length).MaxBy(bin => (rims[bin] - shares[bin], -shares[bin]));
        double rim = rims[deepest];
        double floor = shares[deepest];
        double noise = sizes.Runs is { } runs ? 3.5 * Math.Sqrt((rim + floor) / runs) : 1e-9;
        int end = deepest;
        while (rim > floor && shares[end + 1] == floor)
            end++;

        // A few runs are enough where three or more agree closely, far above all the others.
        bool isGulf =
            floor == 0
            && end - deepest >= 0.4 * SimulatedBins
            && end - deepest >= 0.75 * shares.Length
            && shares[end..].Sum() * sizes.Runs > 2.5;
        if (rim - floor < Math.Max(0.05 * rim, noise) && !isGulf)
            return null;
        long threshold = first + ((deepest + end) / 2 + 1) * width - 1;

        double minor = 0;
        double minorSum = 0;
        double major = 0;
        double majorSum = 0;
        for (int bin = 0; bin < sizes.Shares.Length; bin++)
        {
            double middle = sizes.First + bin * sizes.BinWidth + (sizes.BinWidth - 1) / 2.0;
            double share = sizes.Shares[bin];
            if (middle <= threshold)
            {
                minor = minor + share;
                minorSum = minorSum + share * middle;
            }
            else
            {
                major = major + share;
                majorSum = majorSum + share * middle;
            }
        }

        // Bins that are wider than a minor outbreak say nothing of its mean.
        return new OutbreakSplit(threshold, minor, sizes.BinWidth == 1 ? minorSum / minor : double.NaN, major, majorSum / major)
        {
            MinorLimit = sizes.Runs is null ? threshold : Math.Min(threshold, sizes.Quantile(Math.Min(1, minor)) ?? threshold),
        };
    }
}
