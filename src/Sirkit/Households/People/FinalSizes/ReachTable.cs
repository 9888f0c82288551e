using System.Runtime.CompilerServices;
using Sirkit.Numerics;

namespace Sirkit.Households.People.FinalSizes;

/// <summary>
/// For every subset of some people, the chance that an outbreak among them alone reaches them all. People of one type are alike, so a
/// subset is a count of each type, numbered in mixed radix.
/// </summary>
/// <remarks>
/// The usual equations subtract, and lose every digit where infection is unlikely. These only add. Take one person v of the subset, of its
/// highest type. Without v the outbreak reaches some part B. Then B must infect v and miss the rest, C, and v alone must reach all of C.
/// So there is a table for each type as the root of an outbreak, beside that for the outbreak's own start.
/// </remarks>
internal sealed class ReachTable
{
    /// <summary>The most people, beyond which the chances of large subsets could underflow.</summary>
    public const int MostPeople = 300;

    private const int MostTypes = 24;

    private static readonly double[][] Binomials = Pascal();

    private readonly int[] _counts = new int[MostTypes];
    private readonly int[] _least = new int[MostTypes];
    private readonly int[] _strides = new int[MostTypes + 1];
    private readonly double[] _susceptibility = new double[MostTypes];

    // Of each type, and then of the start.
    private readonly double[] _infectivity = new double[MostTypes + 1];
    private readonly int[] _offsets = new int[MostTypes + 1];

    // By root, from its offset, and then by subset.
    private double[] _chances = [];
    private double[] _chanceSlopes = [];

    // By subset: its people's sums, and the slopes in those.
    private double[] _susceptibilities = [];
    private double[] _infectivities = [];
    private double[] _susceptibilitySlopes = [];
    private double[] _infectivitySlopes = [];

    // The parts C that go with one part B. Those that differ only in the first type are neighbours, and make one run.
    private readonly double[] _runWeights = new double[MostPeople + 1];
    private Rest[] _rests = [];
    private int _runLength;

    private int _types;

    /// <summary>The number of the subset that holds everyone.</summary>
    public int Everyone => _strides[_types] - 1;

    /// <summary>About how many terms the table of some counts adds up.</summary>
    public static double Terms(IEnumerable<int> counts) => counts.Aggregate(1.0, (terms, count) => terms * (count + 1) * (count + 2) / 2);

    public static double Binomial(int all, int some) => Binomials[all][some];

    public void Clear()
    {
        _types = 0;
        _strides[0] = 1;
    }

    /// <param name="count">Its people.</param>
    /// <param name="least">No subset with fewer of them will be asked for.</param>
    /// <param name="susceptibility">Of each.</param>
    /// <param name="infectivity">Likewise.</param>
    public void AddType(int count, int least, double susceptibility, double infectivity)
    {
        _counts[_types] = count;
        _least[_types] = least;
        _susceptibility[_types] = susceptibility;
        _infectivity[_types] = infectivity;
        _strides[_types + 1] = _strides[_types] * (count + 1);
        _types++;
    }

    /// <summary>What one person of a type adds to a subset's number.</summary>
    public int StrideOf(int type) => _strides[type];

    public double ChanceOf(int subset) => _chances[_offsets[_types] + subset];

    public Sums SumsOf(int subset) => new(_susceptibilities[subset], _infectivities[subset]);

    /// <param name="start">The infectivity that everyone meets, from the primary cases and from outside.</param>
    public void Fill(double start)
    {
        _infectivity[_types] = start;
        MakeRoom();
        for (int type = 0; type < _types; type++)
        {
            for (int subset = _strides[type]; subset < _strides[type + 1]; subset++)
            {
                _susceptibilities[subset] = _susceptibilities[subset - _strides[type]] + _susceptibility[type];
                _infectivities[subset] = _infectivities[subset - _strides[type]] + _infectivity[type];
            }
            for (int count = 1; count <= _counts[type]; count++)
            {
                for (int root = FirstRoot(type, count); root <= _types; root++)
                {
                    for (int part = 0; part < count * _strides[type]; part++)
                        Spread(root, type, count, part);
                }
            }
        }
    }

    /// <summary>Starts to gather the slopes of some function of the table.</summary>
    public void ClearSlopes()
    {
        Array.Clear(_chanceSlopes, 0, _offsets[_types] + _strides[_types]);
        Array.Clear(_susceptibilitySlopes, 0, _strides[_types]);
        Array.Clear(_infectivitySlopes, 0, _strides[_types]);
    }

    /// <summary>Adds the function's slopes in one subset's chance and sums.</summary>
    public void AddSlopes(int subset, double inChance, Sums inSums)
    {
        _chanceSlopes[_offsets[_types] + subset] += inChance;
        _susceptibilitySlopes[subset] += inSums.Susceptibility;
        _infectivitySlopes[subset] += inSums.Infectivity;
    }

    /// <summary>Runs the sums backwards, and gives the function's slopes in each type's two numbers, and last in the start's infectivity.</summary>
    public void FindSlopes(Span<Sums> slopes)
    {
        slopes.Clear();
        for (int type = _types - 1; type >= 0; type--)
        {
            for (int count = _counts[type]; count >= 1; count--)
            {
                for (int root = FirstRoot(type, count); root <= _types; root++)
                {
                    for (int part = 0; part < count * _strides[type]; part++)
                        SpreadBack(root, type, count, part, slopes);
                }
            }
            for (int subset = _strides[type + 1] - 1; subset >= _strides[type]; subset--)
            {
                Sums own = new(_susceptibilitySlopes[subset], _infectivitySlopes[subset]);
                AddSlopes(subset - _strides[type], inChance: 0, own);
                slopes[type].Add(own);
            }
        }
    }

    private static double[][] Pascal()
    {
        var rows = new double[MostPeople + 1][];
        for (int all = 0; all <= MostPeople; all++)
        {
            rows[all] = new double[all + 1];
            rows[all][0] = 1;
            for (int some = 1; some <= all; some++)
                rows[all][some] = rows[all][some - 1] * (all - some + 1) / some;
        }
        return rows;
    }

    // A root is itself one of its type's people.
    private int FirstRoot(int type, int count) => count < _counts[type] ? type : type + 1;

    private void MakeRoom()
    {
        int length = 0;
        for (int root = 0; root <= _types; root++)
        {
            _offsets[root] = length;
            length += _strides[Math.Min(root + 1, _types)];
        }
        if (_chances.Length < length)
        {
            _chances = new double[length];
            _chanceSlopes = new double[length];
            _susceptibilities = new double[length];
            _infectivities = new double[length];
            _susceptibilitySlopes = new double[length];
            _infectivitySlopes = new double[length];
            _rests = new Rest[length];
        }

        Array.Clear(_chances, 0, length);
        for (int root = 0; root <= _types; root++)
            _chances[_offsets[root]] = 1;
    }

    // Adds the terms of one part B to the subsets that have so many of a type, and none of a higher one.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Spread(int root, int type, int count, int part)
    {
        double met = _infectivity[root] + _infectivities[part];
        double common = _chances[_offsets[root] + part] * -LogMath.ExpM1(-_susceptibility[type] * met);
        int target = _offsets[root] + part + _strides[type];
        var rests = Rests(root, type, count, part, met);
        var run = new Run(_runWeights.AsSpan(0, _runLength));
        foreach (var rest in rests)
            run.Add(common * rest.Weight, _chances.AsSpan(_offsets[type] + rest.Subset), _chances.AsSpan(target + rest.Subset));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SpreadBack(int root, int type, int count, int part, Span<Sums> slopes)
    {
        double met = _infectivity[root] + _infectivities[part];
        double hit = -LogMath.ExpM1(-_susceptibility[type] * met);
        double reached = _chances[_offsets[root] + part];
        int target = _offsets[root] + part + _strides[type];
        var rests = Rests(root, type, count, part, met);
        var run = new Run(_runWeights.AsSpan(0, _runLength));
        foreach (var rest in rests)
        {
            int source = _offsets[type] + rest.Subset;
            run.AddBack(
                new(rest.Weight, reached * hit, met),
                _chanceSlopes.AsSpan(target + rest.Subset),
                new(_chances.AsSpan(source), _chanceSlopes.AsSpan(source)),
                new(_susceptibilities.AsSpan(rest.Subset), _susceptibilitySlopes.AsSpan(rest.Subset))
            );
        }

        double sum = run.Sum;
        double missed = run.Missed;
        double inExposure = reached * sum * (1 - hit);
        double inMet = inExposure * _susceptibility[type] - reached * hit * missed;
        _chanceSlopes[_offsets[root] + part] += hit * sum;
        slopes[type].Susceptibility += inExposure * met;
        slopes[root].Infectivity += inMet;
        _infectivitySlopes[part] += inMet;
    }

    // Each with the ways to choose it, times the chance that it escapes the part.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<Rest> Rests(int root, int type, int count, int part, double met)
    {
        int ofType = count - 1 - part / _strides[type];
        double escape = ofType == 0 ? 1 : Math.Exp(-ofType * _susceptibility[type] * met);
        _rests[0] = new(ofType * _strides[type], Binomials[count - 1][ofType] * escape);
        _runWeights[0] = 1;
        _runLength = 1;
        int length = 1;

        // The last subsets feed no others, so only those that will be asked for are needed.
        bool isLast = root == _types && type == _types - 1 && count == _counts[type];
        int digits = part;
        for (int lower = 0; lower < type; lower++)
        {
            (digits, int inPart) = Math.DivRem(digits, _counts[lower] + 1);
            int fewest = isLast ? Math.Max(0, _least[lower] - inPart) : 0;
            if (inPart == _counts[lower])
                continue;
            if (lower == 0)
                StartRun(inPart, fewest, met);
            else
                length = Extend(length, lower, inPart, fewest, met);
        }
        return _rests.AsSpan(0, length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StartRun(int inPart, int fewest, double met)
    {
        double escape = Math.Exp(-_susceptibility[0] * met);
        double allEscape = fewest == 0 ? 1 : Math.Pow(escape, fewest);
        _rests[0] = _rests[0] with { Subset = _rests[0].Subset + fewest };
        _runLength = _counts[0] - inPart - fewest + 1;
        for (int place = 0; place < _runLength; place++)
        {
            _runWeights[place] = Binomials[inPart + fewest + place][inPart] * allEscape;
            allEscape *= escape;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Extend(int length, int type, int inPart, int fewest, double met)
    {
        double escape = Math.Exp(-_susceptibility[type] * met);
        double allEscape = 1;
        for (int count = 0; count < fewest; count++)
            allEscape *= escape;
        double first = Binomials[inPart + fewest][fewest] * allEscape;

        int next = length;
        for (int count = fewest + 1; count <= _counts[type] - inPart; count++)
        {
            allEscape *= escape;
            Copy(length, next, count * _strides[type], Binomials[inPart + count][count] * allEscape);
            next += length;
        }
        if (fewest > 0)
            Copy(length, to: 0, fewest * _strides[type], first);
        return next;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Copy(int length, int to, int added, double factor)
    {
        var from = _rests.AsSpan(0, length);
        var copies = _rests.AsSpan(to, length);
        for (int place = 0; place < from.Length; place++)
            copies[place] = new(from[place].Subset + added, from[place].Weight * factor);
    }

    private readonly record struct Rest(int Subset, double Weight);
}

/// <summary>A susceptibility and an infectivity, or sums of them, or slopes in them.</summary>
internal record struct Sums(double Susceptibility, double Infectivity)
{
    public void Add(Sums other)
    {
        Susceptibility += other.Susceptibility;
        Infectivity += other.Infectivity;
    }
}
