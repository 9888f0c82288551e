using System.Runtime.CompilerServices;

namespace Sirkit.Households.People.FinalSizes;

/// <summary>A susceptibility and an infectivity, or sums of them, or slopes in them.</summary>
internal record struct Sums(double Susceptibility, double Infectivity)
{
    public void Add(Sums other)
    {
        Susceptibility += other.Susceptibility;
        Infectivity += other.Infectivity;
    }
}

/// <summary>People who are alike.</summary>
/// <param name="Count">How many.</param>
/// <param name="Least">No subset with fewer of them will be asked for.</param>
/// <param name="Susceptibility">Of each.</param>
/// <param name="Infectivity">Likewise.</param>
internal readonly record struct PersonType(int Count, int Least, double Susceptibility, double Infectivity);

/// <summary>The subsets of some people. A subset is a count of each type, numbered in mixed radix.</summary>
internal sealed class Subsets
{
    /// <summary>Beyond this, the chances of large subsets could underflow.</summary>
    public const int MostPeople = 300;

    /// <summary>The room that arrays have after their last subset, for the end of a <see cref="Run"/>.</summary>
    public const int Slack = 16;

    private const int MostTypes = 24;

    private static readonly double[][] Binomials = Pascal();

    private readonly PersonType[] _types = new PersonType[MostTypes];
    private readonly int[] _strides = new int[MostTypes + 1];

    // By subset and then by type.
    private short[] _counts = [];
    private double[] _escapes = [];

    public int Types { get; private set; }

    public int Count => _strides[Types];

    /// <summary>By subset, the sum over its people.</summary>
    public double[] Susceptibilities { get; private set; } = [];

    public double[] Infectivities { get; private set; } = [];

    public ref readonly PersonType this[int type] => ref _types[type];

    public static double Binomial(int all, int some) => Binomials[all][some];

    /// <summary>What one person of a type adds to a subset's number.</summary>
    public int StrideOf(int type) => _strides[type];

    /// <summary>A subset's people of each type.</summary>
    public ReadOnlySpan<short> CountsIn(int subset) => _counts.AsSpan(subset * Types, Types);

    /// <summary>The chance that a person of each type escapes everyone in a subset.</summary>
    public ReadOnlySpan<double> EscapesFrom(int subset) => _escapes.AsSpan(subset * Types, Types);

    public void Clear()
    {
        Types = 0;
        _strides[0] = 1;
    }

    public void Add(PersonType type)
    {
        _types[Types] = type;
        _strides[Types + 1] = _strides[Types] * (type.Count + 1);
        Types++;
    }

    /// <summary>Works out each subset from that with one person fewer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill()
    {
        MakeRoom();
        Span<double> fromOne = stackalloc double[Types];
        for (int type = 0; type < Types; type++)
        {
            EscapesOf(_types[type].Infectivity, fromOne);
            for (int subset = _strides[type]; subset < _strides[type + 1]; subset++)
            {
                int without = subset - _strides[type];
                Susceptibilities[subset] = Susceptibilities[without] + _types[type].Susceptibility;
                Infectivities[subset] = Infectivities[without] + _types[type].Infectivity;
                for (int other = 0; other < Types; other++)
                {
                    _counts[subset * Types + other] = _counts[without * Types + other];
                    _escapes[subset * Types + other] = _escapes[without * Types + other] * fromOne[other];
                }
                _counts[subset * Types + type]++;
            }
        }
    }

    /// <summary>Fills in the chance that a person of each type escapes some infectivity.</summary>
    public void EscapesOf(double infectivity, Span<double> escapes)
    {
        for (int type = 0; type < Types; type++)
            escapes[type] = Math.Exp(-_types[type].Susceptibility * infectivity);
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

    private void MakeRoom()
    {
        if (Susceptibilities.Length < Count + Slack)
        {
            Susceptibilities = new double[Count + Slack];
            Infectivities = new double[Count + Slack];
        }
        if (_counts.Length < Count * Types)
        {
            _counts = new short[Count * Types];
            _escapes = new double[Count * Types];
        }
        _counts.AsSpan(0, Types).Clear();
        _escapes.AsSpan(0, Types).Fill(1);
    }
}
