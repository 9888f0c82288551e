using Sirkit.Numerics;

namespace Sirkit.Tests.Numerics;

/// <summary>A law of counts, tabulated term by term as far as its chances matter.</summary>
internal sealed class CountTable
{
    private readonly long _first;
    private readonly double[] _chances;
    private readonly double[] _atMost;

    private CountTable(double mean, Func<long, double> logChance)
    {
        double reach = 10 * Math.Sqrt(mean) + 30;
        _first = (long)Math.Max(0, mean - reach);
        _chances = [.. Enumerable.Range(0, (int)(mean + reach - _first)).Select(place => Math.Exp(logChance(_first + place)))];
        double sum = 0;
        _atMost = [.. _chances.Select(chance => sum += chance)];
    }

    public IEnumerable<(long Count, double Chance)> Chances => _chances.Select((chance, place) => (_first + place, chance));

    public static CountTable Binomial(long trials, double chance) =>
        new(trials * chance, count => SaddlePoint.LogBinomial(count, trials, chance, 1 - chance));

    public static CountTable Poisson(double mean) => new(mean, count => SaddlePoint.LogPoisson(count, mean));

    public double AtMost(long count) => count < _first ? 0 : _atMost[count - _first];

    public long Quantile(double uniform)
    {
        if (uniform > 1 - 1e-6)
            return FromAbove(1 - uniform);
        int found = Array.BinarySearch(_atMost, uniform);
        return _first + (found < 0 ? ~found : found);
    }

    private long FromAbove(double tail)
    {
        int place = _chances.Length - 1;
        for (double beyond = _chances[place]; beyond <= tail; beyond += _chances[place])
            place--;
        return _first + place;
    }
}
