namespace Sirkit.Laws;

/// <summary>A law's density without the floors that give a deterministic search something to climb from.</summary>
internal static class StrictDensity
{
    /// <summary>Minus infinity where the value is impossible, or the arguments are not proper.</summary>
    public static double Log(IObservationLaw law, double y, ReadOnlySpan<double> arguments)
    {
        bool hasTrials = law is BinomialLaw or BetaBinomialLaw;
        if (hasTrials && (arguments[1] is >= 1 and < 1 + 1e-9 || arguments[0] == 0))
            return Math.Abs(arguments[0] - y) < 1e-6 ? 0 : double.NegativeInfinity;
        if (y > 0 && law.SampleSpace != SampleSpace.Real && law.Centre(arguments) <= 0)
            return double.NegativeInfinity;
        double log = law.LogDensity(y, arguments);
        return double.IsFinite(log) ? log : double.NegativeInfinity;
    }
}
