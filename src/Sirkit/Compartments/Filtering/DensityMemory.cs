using System.Runtime.CompilerServices;
using Sirkit.Laws;

namespace Sirkit.Compartments.Filtering;

/// <summary>Remembers one value's log density at recent arguments, which repeat where they come from counts of whole people.</summary>
internal sealed class DensityMemory
{
    private const int Bits = 7;

    private readonly (ulong Key, double Log)[] _known = new (ulong, double)[1 << Bits];
    private IObservationLaw? _law;
    private double _value;

    public void Reset(IObservationLaw law, double value)
    {
        _law = law;
        _value = value;
        Array.Clear(_known);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(ReadOnlySpan<double> arguments)
    {
        // Sixty-four mixed bits stand for the arguments.
        ulong key = 1;
        foreach (double argument in arguments)
            key = Numerics.RandomStream.Mix(key + (ulong)BitConverter.DoubleToInt64Bits(argument));
        ref var known = ref _known[key >> (64 - Bits)];
        if (known.Key != key)
            known = (key, StrictDensity.Log(_law!, _value, arguments));
        return known.Log;
    }
}
