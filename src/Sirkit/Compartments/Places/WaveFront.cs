using MathNet.Numerics;

namespace Sirkit.Compartments.Places;

/// <summary>Measures a travelling wave on a grid.</summary>
internal static class WaveFront
{
    private const int MostSeeds = 1000;
    private const double ShortestRun = 8;
    private const double LeastFit = 0.98;

    /// <summary>
    /// In cells for each unit of time: the slope of the distance from the first cases on the time of arrival, over the farther half of the
    /// way, since a wave takes time to reach its speed. Null unless those lie close to a line.
    /// </summary>
    public static double? Speed(PlaceSpread spread)
    {
        var geography = spread.Geography;
        var places = Enumerable.Range(0, geography.Count);
        int[][] seeds = [.. places.Where(place => spread.Arrivals[place] == 0).Select(place => geography.Shape.Places(place))];
        if (!geography.IsGrid || seeds.Length is 0 or > MostSeeds)
            return null;
        double DistanceOf(int place)
        {
            int[] cell = geography.Shape.Places(place);
            return seeds.Min(seed => double.Hypot(cell[0] - seed[0], cell.Length > 1 ? cell[1] - seed[1] : 0));
        }
        var reached = places
            .Where(place => spread.Arrivals[place] >= 0)
            .Select(place => (Time: spread.Arrivals[place], Distance: DistanceOf(place)))
            .ToList();
        double farthest = reached.Max(each => each.Distance);
        if (farthest < ShortestRun)
            return null;
        reached.RemoveAll(each => each.Distance < farthest / 2);
        double[] times = [.. reached.Select(each => each.Time)];
        double[] distances = [.. reached.Select(each => each.Distance)];
        bool isSteady = times.Distinct().Count() > 2 && GoodnessOfFit.RSquared(times, distances) >= LeastFit;
        return isSteady ? Fit.Line(times, distances).B : null;
    }
}
