using System.Runtime.CompilerServices;
using Sirkit.Numerics;

namespace Sirkit.Households.People.FinalSizes;

/// <summary>
/// For every subset of some people, the chance that an outbreak among them alone reaches them all.
/// </summary>
/// <remarks>
/// The usual equations subtract, and lose every digit where infection is unlikely. These only add. Take one person v of the subset, of its
/// highest type. Without v the outbreak reaches some part B. Then B must infect v and miss the rest, C, and v alone must reach all of C.
/// So there is a table for each type as the root of an outbreak, beside that for the outbreak's own start.
/// </remarks>
internal sealed class ReachTable(Subsets subsets)
{
    private readonly Rests _rests = new(subsets);

    // By root, from its offset, and then by subset. The roots are the types, and last the start.
    private int[] _offsets = [];
    private double[] _chances = [];
    private double[] _chanceSlopes = [];

    // By subset: the slopes in its sums.
    private double[] _susceptibilitySlopes = [];
    private double[] _infectivitySlopes = [];

    private double[] _fromStart = [];
    private double _start;

    private int StartRoot => subsets.Types;

    private int Length => _offsets[StartRoot] + subsets.Count + Subsets.Slack;

    /// <summary>About how many terms the table of some counts adds up.</summary>
    public static double Terms(IEnumerable<int> counts) => counts.Aggregate(1.0, (terms, count) => terms * (count + 1) * (count + 2) / 2);

    public double ChanceOf(int subset) => _chances[_offsets[StartRoot] + subset];

    /// <param name="start">The infectivity that everyone meets, from the primary cases and from outside.</param>
    public void Fill(double start)
    {
        subsets.Fill();
        MakeRoom();
        _start = start;
        subsets.EscapesOf(start, _fromStart);
        for (int type = 0; type < subsets.Types; type++)
        {
            for (int count = 1; count <= subsets[type].Count; count++)
            {
                for (int root = FirstRoot(type, count); root <= StartRoot; root++)
                {
                    for (int part = 0; part < count * subsets.StrideOf(type); part++)
                        Spread(root, type, count, part);
                }
            }
        }
    }

    /// <summary>Starts to gather the slopes of some function of the table.</summary>
    public void ClearSlopes()
    {
        Array.Clear(_chanceSlopes, 0, Length);
        Array.Clear(_susceptibilitySlopes, 0, subsets.Count);
        Array.Clear(_infectivitySlopes, 0, subsets.Count);
    }

    /// <summary>Adds the function's slopes in one subset's chance and sums.</summary>
    public void AddSlopes(int subset, double inChance, Sums inSums)
    {
        _chanceSlopes[_offsets[StartRoot] + subset] += inChance;
        _susceptibilitySlopes[subset] += inSums.Susceptibility;
        _infectivitySlopes[subset] += inSums.Infectivity;
    }

    /// <summary>Runs the sums backwards, and gives the function's slopes in each type's two numbers, and last in the start's infectivity.</summary>
    public void FindSlopes(Span<Sums> slopes)
    {
        slopes.Clear();
        for (int type = subsets.Types - 1; type >= 0; type--)
        {
            int stride = subsets.StrideOf(type);
            for (int count = subsets[type].Count; count >= 1; count--)
            {
                for (int root = FirstRoot(type, count); root <= StartRoot; root++)
                {
                    for (int part = 0; part < count * stride; part++)
                        SpreadBack(root, type, count, part, slopes);
                }
            }
            for (int subset = subsets.StrideOf(type + 1) - 1; subset >= stride; subset--)
            {
                Sums own = new(_susceptibilitySlopes[subset], _infectivitySlopes[subset]);
                AddSlopes(subset - stride, inChance: 0, own);
                slopes[type].Add(own);
            }
        }
    }

    // A root is itself one of its type's people.
    private int FirstRoot(int type, int count) => count < subsets[type].Count ? type : type + 1;

    private void MakeRoom()
    {
        if (_offsets.Length <= StartRoot)
        {
            _offsets = new int[StartRoot + 1];
            _fromStart = new double[StartRoot];
        }
        for (int root = 1; root <= StartRoot; root++)
            _offsets[root] = _offsets[root - 1] + subsets.StrideOf(root);
        if (_chances.Length < Length)
        {
            _chances = new double[Length];
            _chanceSlopes = new double[Length];
            _susceptibilitySlopes = new double[Length];
            _infectivitySlopes = new double[Length];
        }

        Array.Clear(_chances, 0, Length);
        for (int root = 0; root <= StartRoot; root++)
            _chances[_offsets[root]] = 1;
    }

    private double Met(int root, int part) => (root == StartRoot ? _start : subsets[root].Infectivity) + subsets.Infectivities[part];

    private void ListRests(int root, int type, int count, int part)
    {
        // The last subsets feed no others.
        bool isLast = root == StartRoot && type == subsets.Types - 1 && count == subsets[type].Count;
        var fromRoot = root == StartRoot ? _fromStart : subsets.EscapesFrom(subsets.StrideOf(root));
        _rests.List(part, type, count - 1, fromRoot, isLast);
    }

    // Adds the terms of one part B to the subsets that have so many of a type, and none of a higher one.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Spread(int root, int type, int count, int part)
    {
        double hit = -LogMath.ExpM1(-subsets[type].Susceptibility * Met(root, part));
        double common = _chances[_offsets[root] + part] * hit;
        int source = _offsets[type];
        int target = _offsets[root] + part + subsets.StrideOf(type);
        ListRests(root, type, count, part);
        var run = new Run(_rests.RunWeights);
        foreach (var rest in _rests.Runs)
            run.Add(common * rest.Weight, _chances.AsSpan(source + rest.Subset), _chances.AsSpan(target + rest.Subset));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SpreadBack(int root, int type, int count, int part, Span<Sums> slopes)
    {
        double met = Met(root, part);
        double hit = -LogMath.ExpM1(-subsets[type].Susceptibility * met);
        double reached = _chances[_offsets[root] + part];
        int source = _offsets[type];
        int target = _offsets[root] + part + subsets.StrideOf(type);
        ListRests(root, type, count, part);
        var run = new Run(_rests.RunWeights);
        foreach (var rest in _rests.Runs)
        {
            run.AddBack(
                new(rest.Weight, reached * hit, met),
                _chanceSlopes.AsSpan(target + rest.Subset),
                new(_chances.AsSpan(source + rest.Subset), _chanceSlopes.AsSpan(source + rest.Subset)),
                new(subsets.Susceptibilities.AsSpan(rest.Subset), _susceptibilitySlopes.AsSpan(rest.Subset))
            );
        }

        double inExposure = reached * run.Sum * (1 - hit);
        double inMet = inExposure * subsets[type].Susceptibility - reached * hit * run.Missed;
        _chanceSlopes[_offsets[root] + part] += hit * run.Sum;
        _infectivitySlopes[part] += inMet;
        slopes[type].Susceptibility += inExposure * met;
        slopes[root].Infectivity += inMet;
    }
}
