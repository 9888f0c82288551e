using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sirkit.Numerics.Ode;

internal enum SeriesOperation
{
    Sum,
    Product,
    Quotient,
}

/// <summary>
/// A system whose slopes are sums of multiples of some quantities. The first of those are the state, the next is the constant 1, and each
/// of the rest is made from two before it.
/// </summary>
internal sealed class RationalSystem(int size)
{
    public int Size => size;

    /// <summary>Only a sum, A + Factor × B, uses its factor.</summary>
    public List<(SeriesOperation Operation, int A, int B, double Factor)> Quantities { get; } = [];

    public List<(int Slot, int Quantity, double Factor)> Slopes { get; } = new(2 * size);

    public int Define(SeriesOperation operation, int a, int b, double factor = 1)
    {
        Quantities.Add((operation, a, b, factor));
        return size + Quantities.Count;
    }
}

/// <summary>
/// Taylor's method, for a rational system whose state is never negative. The terms follow from one another by recurrences (Jorba and Zou
/// 2005), the last two suggest the step's length, and the series is itself the curve. Its steps are several times as long as Dormand and Prince's.
/// </summary>
internal sealed class TaylorSeries(RationalSystem system)
{
    private const int Order = 16;
    private const double Safety = 0.95;

    // Row k holds each quantity's term of order k, in a time whose unit is _unit, which keeps the terms within range.
    private readonly double[] _terms = new double[(Order + 1) * (system.Size + 1 + system.Quantities.Count) + Vector<double>.Count];
    private readonly double[] _ends = new double[system.Size + Vector<double>.Count];
    private readonly double[] _rises = new double[system.Size + Vector<double>.Count];
    private readonly int _width = system.Size + 1 + system.Quantities.Count;
    private double _unit;
    private double _reach;

    /// <summary>Expands the series about a state, and returns the length of step that its last terms allow; NaN if they are not finite.</summary>
    /// <param name="start">The state.</param>
    /// <param name="unit">A guess at the length.</param>
    /// <param name="floors">Each component's absolute tolerance.</param>
    /// <param name="relativeTolerance">That of all.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Expand(double[] start, double unit, double[] floors, double relativeTolerance)
    {
        double[] terms = _terms;
        _unit = unit;
        Array.Clear(terms);
        for (int i = 0; i < start.Length; i++)
            terms[i] = start[i] < 0 ? 0 : start[i];
        terms[start.Length] = 1;
        WorkOutTerms();

        double last = 0;
        double before = 0;
        double check = 0;
        for (int i = 0; i < start.Length; i++)
        {
            double weight = 1 / (floors[i] + relativeTolerance * terms[i]);
            double own = Math.Abs(terms[Order * _width + i]) * weight;
            before = double.MaxNative(before, Math.Abs(terms[(Order - 1) * _width + i]) * weight);
            last = double.MaxNative(last, own);
            check += 0 * own;
            terms[i] = start[i];
        }

        // Terms that have vanished may only have underflowed, so they justify no great leap.
        double reach = Math.Min(OdeSolver.RoughPower(last, -1.0 / Order), OdeSolver.RoughPower(before, -1.0 / (Order - 1)));
        return unit * Math.Min(1e3, Safety * reach) + check;
    }

    /// <summary>
    /// Fills in the end of a step, its true slope, and its error. That comes from how far the series' own slope is from the true one, since
    /// the last terms alone are no guide where they happen to be 0, as in exp(-t³), or where a corner lies ahead, as in X/(X + 1e-9).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Attempt(OdeSystem equations, double time, double length, OdeStep step)
    {
        double[] terms = _terms;
        double[] end = step.End;
        double[] error = step.Error;
        int lanes = Vector<double>.Count;
        _reach = length / _unit;
        Vector<double> x = new(_reach);
        for (int first = 0; first < end.Length; first += lanes)
        {
            Vector<double> value = default;
            Vector<double> slope = default;
            for (int place = Order * _width + first; place >= 0; place -= _width)
            {
                slope = Vector.FusedMultiplyAdd(slope, x, value);
                value = Vector.FusedMultiplyAdd(value, x, new(terms, place));
            }
            value.CopyTo(_ends, first);
            (slope * x).CopyTo(_rises, first);
        }
        for (int i = 0; i < end.Length; i++)
            end[i] = _ends[i];
        equations.Derivative(time + length, end, step.EndSlope);
        for (int i = 0; i < end.Length; i++)
            error[i] = (length * step.EndSlope[i] - _rises[i]) * (1.0 / Order);
    }

    public double At(double share, int i)
    {
        double x = share * _reach;
        double even = _terms[Order * _width + i];
        double odd = 0;
        for (int place = (Order - 2) * _width + i; place >= 0; place -= 2 * _width)
        {
            even = Math.FusedMultiplyAdd(even, x * x, _terms[place]);
            odd = Math.FusedMultiplyAdd(odd, x * x, _terms[place + _width]);
        }
        return Math.FusedMultiplyAdd(odd, x, even);
    }

    // The even and odd terms are summed apart, and two vectors at once, so that the processor need not wait for each in turn.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void At(double share, Span<double> state)
    {
        int lanes = Vector<double>.Count;
        if (state.Length < lanes)
        {
            for (int i = 0; i < state.Length; i++)
                state[i] = At(share, i);
            return;
        }
        ref double terms = ref MemoryMarshal.GetArrayDataReference(_terms);
        Vector<double> x = new(share * _reach);
        Vector<double> square = x * x;
        for (int next = 0; next < state.Length; next += 2 * lanes)
        {
            nuint width = (nuint)_width;
            nuint low = (nuint)Math.Min(next, state.Length - lanes);
            nuint high = (nuint)Math.Min(next + lanes, state.Length - lanes);
            ref double row = ref Unsafe.Add(ref terms, Order * width);
            Vector<double> lowEven = Vector.LoadUnsafe(ref row, low);
            Vector<double> highEven = Vector.LoadUnsafe(ref row, high);
            Vector<double> lowOdd = default;
            Vector<double> highOdd = default;
            for (int order = Order; order > 0; order -= 2)
            {
                row = ref Unsafe.Subtract(ref row, width);
                lowOdd = Vector.FusedMultiplyAdd(lowOdd, square, Vector.LoadUnsafe(ref row, low));
                highOdd = Vector.FusedMultiplyAdd(highOdd, square, Vector.LoadUnsafe(ref row, high));
                row = ref Unsafe.Subtract(ref row, width);
                lowEven = Vector.FusedMultiplyAdd(lowEven, square, Vector.LoadUnsafe(ref row, low));
                highEven = Vector.FusedMultiplyAdd(highEven, square, Vector.LoadUnsafe(ref row, high));
            }
            Vector.FusedMultiplyAdd(lowOdd, x, lowEven).CopyTo(state[(int)low..]);
            Vector.FusedMultiplyAdd(highOdd, x, highEven).CopyTo(state[(int)high..]);
        }
    }

    // Σ a[j] b[k - j] for j from 1 to k - 1: the part of a product's term that does not wait for the newest ones.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Inner(ref double a, ref double b, int order, nint width)
    {
        double first = 0;
        double second = 0;
        nint low = order / 2 * width;
        nint high = (order + 1) / 2 * width;
        if (low == high && order > 0)
        {
            first = Unsafe.Add(ref a, low) * Unsafe.Add(ref b, low);
            low -= width;
            high += width;
        }
        for (; low > 0; low -= width, high += width)
        {
            first = Math.FusedMultiplyAdd(Unsafe.Add(ref a, low), Unsafe.Add(ref b, high), first);
            second = Math.FusedMultiplyAdd(Unsafe.Add(ref a, high), Unsafe.Add(ref b, low), second);
        }
        return first + second;
    }

    // Cauchy's product, from the factors' newest terms and where their series start.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double ProductTerm(double a, double b, ref double firstA, ref double firstB, int order, nint width)
    {
        if (order == 0)
            return a * b;
        double inner = Inner(ref firstA, ref firstB, order, width);
        return Math.FusedMultiplyAdd(a, firstB, Math.FusedMultiplyAdd(firstA, b, inner));
    }

    // The same solved for a factor, since the quotient times the divisor is the dividend.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double QuotientTerm(double a, double b, ref double firstOwn, ref double firstB, int order, nint width)
    {
        if (order == 0)
            return a / firstB;
        double inner = Inner(ref firstOwn, ref firstB, order, width);
        return (a - Math.FusedMultiplyAdd(firstOwn, b, inner)) / firstB;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WorkOutTerms()
    {
        var quantities = CollectionsMarshal.AsSpan(system.Quantities);
        var slopes = CollectionsMarshal.AsSpan(system.Slopes);
        ref double first = ref MemoryMarshal.GetArrayDataReference(_terms);
        nint width = _width;
        nint size = system.Size;
        for (int order = 0; order < Order; order++)
        {
            ref double row = ref Unsafe.Add(ref first, order * width);
            nint target = size;
            foreach (ref var quantity in quantities)
            {
                ref double firstA = ref Unsafe.Add(ref first, quantity.A);
                ref double firstB = ref Unsafe.Add(ref first, quantity.B);
                target++;
                ref double firstOwn = ref Unsafe.Add(ref first, target);
                double a = Unsafe.Add(ref row, quantity.A);
                double b = Unsafe.Add(ref row, quantity.B);
                Unsafe.Add(ref row, target) = quantity.Operation switch
                {
                    SeriesOperation.Sum => Math.FusedMultiplyAdd(quantity.Factor, b, a),
                    SeriesOperation.Product => ProductTerm(a, b, ref firstA, ref firstB, order, width),
                    _ => QuotientTerm(a, b, ref firstOwn, ref firstB, order, width),
                };
            }
            ref double next = ref Unsafe.Add(ref row, width);
            double scale = _unit / (order + 1);
            foreach (ref var slope in slopes)
            {
                ref double term = ref Unsafe.Add(ref next, slope.Slot);
                term = Math.FusedMultiplyAdd(scale * slope.Factor, Unsafe.Add(ref row, slope.Quantity), term);
            }
        }
    }
}
