namespace Sirkit.Numerics;

/// <summary>Bounds on a number. Zero times anything is zero, since an infinite end only stands for a bound that is not known.</summary>
internal readonly record struct Interval(double Low, double High)
{
    public static Interval Everything => new(double.NegativeInfinity, double.PositiveInfinity);

    public static Interval operator -(Interval x) => new(-x.High, -x.Low);

    public static Interval operator +(Interval x, Interval y) => Between(x.Low + y.Low, x.High + y.High);

    public static Interval operator *(Interval x, Interval y)
    {
        static double Product(double a, double b) => a == 0 || b == 0 ? 0 : a * b;
        return Between(Product(x.Low, y.Low), Product(x.Low, y.High)).Join(Between(Product(x.High, y.Low), Product(x.High, y.High)));
    }

    /// <summary>From two ends in either order; everything if one is NaN.</summary>
    public static Interval Between(double first, double second)
    {
        if (first <= second)
            return new(first, second);
        return second < first ? new(second, first) : Everything;
    }

    public Interval Join(Interval other) => new(Math.Min(Low, other.Low), Math.Max(High, other.High));

    public bool Contains(double value) => Low <= value && value <= High;

    public Interval Reciprocal()
    {
        if (Low == 0 && High > 0)
            return new(1 / High, double.PositiveInfinity);
        return Contains(0) ? Everything : new(1 / High, 1 / Low);
    }

    public Interval Abs() => Contains(0) ? new(0, Math.Max(-Low, High)) : Between(Math.Abs(Low), Math.Abs(High));

    /// <summary>The logarithm of the part that has one.</summary>
    public Interval Log() => Between(Math.Log(Math.Max(0, Low)), Math.Log(High));

    public Interval Exp() => new(Math.Exp(Low), Math.Exp(High));

    public Interval Cos()
    {
        var turns = new Interval(Low / Math.Tau, High / Math.Tau);
        var ends = Between(Math.Cos(Low), Math.Cos(High));
        return new(Math.Floor(turns.High - 0.5) >= turns.Low - 0.5 ? -1 : ends.Low, Math.Floor(turns.High) >= turns.Low ? 1 : ends.High);
    }

    public Interval Power(Interval exponent)
    {
        if (exponent.Low != exponent.High)
            return Low >= 0 ? (exponent * Log()).Exp() : Everything;
        double power = exponent.Low;
        if (power < 0)
            return Power(-exponent).Reciprocal();
        var basis = this;
        if (double.IsEvenInteger(power))
            basis = Abs();
        else if (!double.IsInteger(power))
            basis = new(Math.Max(0, Low), High);
        return Between(Math.Pow(basis.Low, power), Math.Pow(basis.High, power));
    }
}
