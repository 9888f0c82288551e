using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sirkit.Households.People.FinalSizes;

/// <summary>The first subset of a run, and the weight that its higher types give it.</summary>
internal readonly record struct Rest(int Subset, double Weight);

/// <summary>
/// The sets of people who can join one part, each with the ways to choose it times the chance that it escapes the part. Those that differ
/// only in the first types are near neighbours, and make a run, whose weights are the same in every run.
/// </summary>
internal sealed class Rests(Subsets subsets)
{
    // A run takes in further types while it is no longer than this. The places that no set has get the weight 0.
    private const int ShortRun = 16;

    private readonly double[] _runWeights = new double[Subsets.MostPeople + Subsets.Slack];
    private readonly double[] _weights = new double[Subsets.MostPeople + 1];
    private Rest[] _runs = [];
    private int _runLength;
    private int _count;

    public ReadOnlySpan<Rest> Runs => _runs.AsSpan(0, _count);

    /// <summary>Whole vectors of them.</summary>
    public ReadOnlySpan<double> RunWeights => _runWeights.AsSpan(0, _runLength);

    /// <param name="part">The subset.</param>
    /// <param name="type">No rest has a higher one.</param>
    /// <param name="together">How many of that type the part and a rest have together.</param>
    /// <param name="fromRoot">The chance that each type escapes the root of the outbreak.</param>
    /// <param name="isLast">Whether only the subsets that will be asked for are needed.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void List(int part, int type, int together, ReadOnlySpan<double> fromRoot, bool isLast)
    {
        if (_runs.Length < subsets.Count)
            _runs = new Rest[subsets.Count];
        var inPart = subsets.CountsIn(part);
        var fromPart = subsets.EscapesFrom(part);
        int ofType = together - inPart[type];
        _runs[0] = new(
            ofType * subsets.StrideOf(type),
            Subsets.Binomial(together, ofType) * Power(fromRoot[type] * fromPart[type], ofType)
        );
        _count = 1;
        _runWeights[0] = 1;
        _runLength = 1;

        for (int lower = 0; lower < type; lower++)
        {
            int most = subsets[lower].Count - inPart[lower];
            if (most == 0)
                continue;
            int fewest = isLast ? Math.Max(0, subsets[lower].Least - inPart[lower]) : 0;
            var weights = Weights(inPart[lower], fewest, most, fromRoot[lower] * fromPart[lower]);
            if (lower == 0 || subsets.StrideOf(lower + 1) <= ShortRun)
                LengthenRun(weights, fewest, subsets.StrideOf(lower));
            else
                AddRuns(weights, fewest, subsets.StrideOf(lower));
        }
        while (_runLength % Vector<double>.Count != 0)
            _runWeights[_runLength++] = 0;
    }

    private static double Power(double chance, int people) =>
        people switch
        {
            0 => 1,
            1 => chance,
            _ => Math.Pow(chance, people),
        };

    // Of each number of one type in a rest, from the fewest.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<double> Weights(int inPart, int fewest, int most, double escape)
    {
        double allEscape = Power(escape, fewest);
        for (int count = fewest; count <= most; count++)
        {
            _weights[count - fewest] = inPart == 0 ? allEscape : Subsets.Binomial(inPart + count, count) * allEscape;
            allEscape *= escape;
        }
        return _weights.AsSpan(0, most - fewest + 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void LengthenRun(ReadOnlySpan<double> weights, int fewest, int stride)
    {
        _runs[0] = _runs[0] with { Subset = _runs[0].Subset + fewest * stride };
        for (int place = _runLength; place < stride; place++)
            _runWeights[place] = 0;

        // The first copy comes last, since it takes the place of the original.
        for (int copy = weights.Length - 1; copy >= 0; copy--)
        {
            for (int place = 0; place < stride; place++)
                _runWeights[copy * stride + place] = _runWeights[place] * weights[copy];
        }
        _runLength += (weights.Length - 1) * stride;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddRuns(ReadOnlySpan<double> weights, int fewest, int stride)
    {
        var originals = _runs.AsSpan(0, _count);
        int lastCopy = fewest == 0 ? 1 : 0;
        for (int copy = weights.Length - 1; copy >= lastCopy; copy--)
        {
            var copies = _runs.AsSpan(copy * _count, _count);
            for (int run = 0; run < originals.Length; run++)
                copies[run] = new(originals[run].Subset + (fewest + copy) * stride, originals[run].Weight * weights[copy]);
        }
        _count *= weights.Length;
    }
}
