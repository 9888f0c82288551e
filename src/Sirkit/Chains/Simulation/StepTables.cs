using System.Runtime.CompilerServices;
using Sirkit.Numerics;

namespace Sirkit.Chains.Simulation;

/// <summary>
/// Draws a generation by inverting its distribution function, tabulated to 64 bits for each state when it is first met. A guide of 256 entries
/// for each state settles most draws from their top byte. Inversion also keeps scenarios that share random numbers as close as they can be.
/// Threads share the tables: two that fill the same state write the same values.
/// </summary>
internal sealed class StepTables
{
    /// <summary>The tables grow as the square of the group; beyond this they would outgrow the cache, and soon the memory.</summary>
    public const int LargestGroup = 750;

    /// <summary>Set in a guide entry that is the draw itself. Otherwise the entry is where to start searching.</summary>
    public const int Settled = 0x8000;

    private readonly ChainEpidemic _epidemic;
    private readonly ushort[] _guide;

    // For each state, the least draw, and then the greatest random number that gives each draw from there on.
    private readonly ulong[]?[] _limits;

    // Without reinfection, the states after c new cases start at c (c + 1)/2; with it, only the number infectious matters.
    private readonly long _caseWeight, _firstWeight;

    public StepTables(ChainEpidemic epidemic)
    {
        (_epidemic, _caseWeight, _firstWeight) = (epidemic, epidemic.IsSis ? 0 : 1, epidemic.IsSis ? epidemic.Infectious : 0);
        _limits = new ulong[epidemic.IsSis ? epidemic.Susceptible + epidemic.Infectious + 1 : State(epidemic.Susceptible + 1, 0)][];
        _guide = new ushort[256 * _limits.Length];
    }

    public static bool Suit(ChainEpidemic epidemic) => epidemic.Susceptible + (epidemic.IsSis ? epidemic.Infectious : 0) <= LargestGroup;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Guide(long newCases, long infectious, ulong bits) => _guide[(State(newCases, infectious) << 8) + (long)(bits >> 56)];

    /// <summary>Finishes a draw that the guide did not settle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Search(long newCases, long infectious, ulong bits, int guide)
    {
        ulong[] limits = Volatile.Read(ref _limits[State(newCases, infectious)]) ?? Fill(newCases, infectious);
        int index = guide + 1;
        while (bits > limits[index])
            index++;
        return (int)limits[0] + index - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long State(long newCases, long infectious)
    {
        long cases = newCases * _caseWeight;
        return newCases == 0 ? _firstWeight : ((cases * (cases + 1)) >> 1) + infectious;
    }

    private ulong[] Fill(long newCases, long infectious)
    {
        var band = new CountBand(floor: 1e-21);
        band.SetBinomial((int)_epidemic.SusceptibleAfter(newCases, infectious), _epidemic.Law.Risk(infectious), Math.Exp(_epidemic.Law.LogEscape(infectious)));
        var chances = band.Values;
        var limits = new ulong[chances.Length + 1];
        limits[0] = (ulong)band.First;

        // Each tail is summed from its own end, where a double has digits to spare.
        int middle = 0;
        for (double below = chances[0]; below < 0.5; below += chances[++middle])
            limits[middle + 1] = (ulong)Math.ScaleB(below, 64);
        double above = 0;
        for (int k = chances.Length - 1; k >= middle; above += chances[k--])
            limits[k + 1] = ulong.MaxValue - (ulong)Math.ScaleB(above, 64);

        long state = State(newCases, infectious);
        Volatile.Write(ref _limits[state], limits);
        for (int bucket = 0, k = 0; bucket < 256; bucket++)
        {
            while ((ulong)bucket << 56 > limits[k + 1])
                k++;
            _guide[(state << 8) + bucket] = (ushort)((((ulong)bucket << 56) | (ulong.MaxValue >> 8)) <= limits[k + 1] ? Settled | (band.First + k) : k);
        }
        return limits;
    }
}
