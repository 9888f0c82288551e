using System.Numerics;

namespace Sirkit.Ensembles;

/// <summary>A sum of binary fractions of any size, with no rounding at all, so that the order of its terms cannot change it.</summary>
internal struct ExactSum
{
    private const int DigitBits = 64;

    // Digit i counts multiples of 2^(64 (_first + i)). Each has 64 bits to spare, so nothing is ever carried.
    private Int128[]? _digits;
    private int _first;

    /// <summary>The sum is this times 2 to the power of <see cref="Exponent"/>.</summary>
    public readonly BigInteger Mantissa
    {
        get
        {
            BigInteger sum = 0;
            foreach (var (place, digit) in (_digits ?? []).Index())
                sum += (BigInteger)digit << (DigitBits * place);
            return sum;
        }
    }

    public readonly int Exponent => DigitBits * _first;

    /// <summary>Adds times × magnitude × 2^exponent.</summary>
    public void Add(UInt128 magnitude, int exponent, int times)
    {
        int place = exponent >> 6;
        int shift = exponent & (DigitBits - 1);
        var digits = Cover(place, 3);
        var lower = magnitude << shift;
        ulong top = shift == 0 ? 0 : (ulong)(magnitude >> (2 * DigitBits - shift));
        digits[0] += (Int128)(ulong)lower * times;
        digits[1] += (Int128)(ulong)(lower >> DigitBits) * times;
        digits[2] += (Int128)top * times;
    }

    public void Merge(in ExactSum other)
    {
        if (other._digits is not { } others)
            return;
        var digits = Cover(other._first, others.Length);
        for (int place = 0; place < others.Length; place++)
            digits[place] += others[place];
    }

    public void Transfer(Archive archive)
    {
        _first = (int)archive.Whole(_first);
        var digits = archive.List(_digits ?? [], digit => (Int128)archive.Huge(digit));
        _digits = digits.Length > 0 ? digits : null;
    }

    private Span<Int128> Cover(int first, int count)
    {
        if (_digits is null)
        {
            _digits = new Int128[count];
            _first = first;
        }
        else if (first < _first || first + count > _first + _digits.Length)
        {
            int least = Math.Min(first, _first);
            var wider = new Int128[Math.Max(first + count, _first + _digits.Length) - least];
            _digits.CopyTo(wider, _first - least);
            _digits = wider;
            _first = least;
        }
        return _digits.AsSpan(first - _first, count);
    }
}
