namespace Sirkit.Numerics;

internal static class Rounding
{
    /// <summary>Rounds to 13 digits, so that 3 × 0.1 is the same time as 0.3.</summary>
    public static double Tidy(double time) =>
        double.IsInteger(time) || !(Math.Abs(time) is > 1e-15 and < 1e15)
            ? time
            : (double)decimal.Round((decimal)time, Math.Clamp(12 - (int)Math.Floor(Math.Log10(Math.Abs(time))), 0, 28));
}
