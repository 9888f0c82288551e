namespace Sirkit.Numerics.Ode;

/// <summary>A polynomial in the share of a step, by its coefficients.</summary>
internal readonly record struct Quartic(double Constant, double First, double Second, double Third, double Fourth)
{
    public static Quartic operator +(Quartic a, Quartic b) =>
        new(a.Constant + b.Constant, a.First + b.First, a.Second + b.Second, a.Third + b.Third, a.Fourth + b.Fourth);

    public double At(double x) => Constant + x * (First + x * (Second + x * (Third + x * Fourth)));

    public double SlopeAt(double x) => First + x * (2 * Second + x * (3 * Third + x * 4 * Fourth));

    /// <summary>The part from 0 to a share, stretched over the whole.</summary>
    public Quartic UpTo(double x) => new(Constant, First * x, Second * x * x, Third * x * x * x, Fourth * x * x * x * x);

    /// <summary>Bounds between two shares: the chord, and as far from it as the curvature allows.</summary>
    public Interval Within(double low, double high)
    {
        double curvature = 2 * Math.Abs(Second) + high * (6 * Math.Abs(Third) + high * 12 * Math.Abs(Fourth));
        double width = high - low;
        var chord = Interval.Between(At(low), At(high));
        bool isMonotone = Math.Abs(SlopeAt(low)) >= curvature * width;
        double bulge = isMonotone ? 0 : curvature * width * width / 8;
        return new(chord.Low - bulge, chord.High + bulge);
    }
}
