namespace Sirkit.Laws;

/// <summary>
/// A law's log density without the floors that give a deterministic search something to climb. A filter must know that a state cannot give
/// a value, and not take it for one that barely can.
/// </summary>
internal static class StrictDensity
{
    /// <summary>Minus infinity where the value is impossible, or the arguments are not proper.</summary>
    public static double Log(IObservationLaw law, double y, ReadOnlySpan<double> arguments)
    {
        if (law is BinomialLaw && arguments[1] == 1)
            return Math.Abs(arguments[0] - y) < 1e-6 ? 0 : double.NegativeInfinity;
        if (law.SampleSpace != SampleSpace.Real && y > 0 && law.Centre(arguments) <= CountMath.LeastMean)
            return double.NegativeInfinity;
        return double.MaxNumber(law.LogDensity(y, arguments), double.NegativeInfinity);
    }
}
