using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sirkit.Compartments.OnNetworks;

/// <summary>A person's time in one compartment.</summary>
/// <param name="Exit">When they are due to leave it.</param>
/// <param name="Stamp">Marks the attempts that hold. Those with another were drawn earlier, and are void.</param>
internal readonly record struct Spell(double Exit, int Stamp);

/// <summary>
/// Where everyone on a network is, in one run. Most of a run's time goes on waiting for memory, so what is read for every contact is kept
/// small and apart. Only those who have moved are put back for the next run.
/// </summary>
internal sealed class People(int[] baseline, CompartmentRules[] rules)
{
    public const int MostCompartments = ushort.MaxValue;

    private readonly ushort[] _compartments = Array.ConvertAll(baseline, compartment => (ushort)compartment);
    private readonly Marks[] _marks = Array.ConvertAll(baseline, compartment => rules[compartment].IsOpen ? Marks.Open : Marks.None);
    private readonly List<int> _moved = [];
    private readonly List<int> _infected = [];

    [Flags]
    private enum Marks : byte
    {
        None = 0,
        Open = 1,
        Moved = 2,
        Infected = 4,
    }

    /// <summary>Of those who have moved.</summary>
    public Spell[] Spells { get; } = new Spell[baseline.Length];

    /// <summary>Everyone who has been, each once.</summary>
    public ReadOnlySpan<int> Infected => CollectionsMarshal.AsSpan(_infected);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CompartmentOf(int person) => _compartments[person];

    /// <inheritdoc cref="CompartmentRules.IsOpen"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsOpen(int person) => (_marks[person] & Marks.Open) != 0;

    public bool HasMoved(int person) => (_marks[person] & Marks.Moved) != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Put(int person, int compartment, CompartmentRules own)
    {
        var before = _marks[person];
        if ((before & Marks.Moved) == 0)
            _moved.Add(person);
        if (own.IsInfected && (before & Marks.Infected) == 0)
            _infected.Add(person);
        _marks[person] = Marks.Moved | (own.IsOpen ? Marks.Open : Marks.None) | (own.IsInfected ? Marks.Infected : before & Marks.Infected);
        _compartments[person] = (ushort)compartment;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void PutBack()
    {
        foreach (int person in _moved)
        {
            _compartments[person] = (ushort)baseline[person];
            _marks[person] = rules[baseline[person]].IsOpen ? Marks.Open : Marks.None;
        }
        _moved.Clear();
        _infected.Clear();
    }

    public void CopyFrom(People other)
    {
        other._compartments.CopyTo(_compartments, 0);
        other._marks.CopyTo(_marks, 0);
        other.Spells.CopyTo(Spells, 0);
        _moved.Clear();
        _moved.AddRange(other._moved);
        _infected.Clear();
        _infected.AddRange(other._infected);
    }
}
