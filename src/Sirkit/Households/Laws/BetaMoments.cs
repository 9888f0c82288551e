namespace Sirkit.Households.Laws;

/// <summary>
/// Moments of an escape probability Q ~ Beta with mean 1 - risk and dispersion δ = 1/(a + b). Written as products of ratios in δ, they pass
/// smoothly to the plain powers at δ = 0, where gamma functions of a and b would cancel.
/// </summary>
internal readonly struct BetaMoments(double risk, double dispersion)
{
    /// <summary>log E[Q^escapes (1 - Q)^infections].</summary>
    public double Log(int escapes, int infections)
    {
        double log = 0;
        double product = 1;
        for (int k = 0; k < escapes + infections; k++)
        {
            product *= k < infections ? NextInfection(0, k) : NextEscape(k - infections, infections);
            if (product < 1e-150)
            {
                log = log + Math.Log(product);
                product = 1;
            }
        }
        return log + Math.Log(product);
    }

    /// <summary>The factor by which one more escape changes the moment.</summary>
    public double NextEscape(int escapes, int infections) => (1 - risk + escapes * dispersion) / (1 + (escapes + infections) * dispersion);

    /// <summary>The factor by which one more infection changes the moment.</summary>
    public double NextInfection(int escapes, int infections) =>
        (risk + infections * dispersion) / (1 + (escapes + infections) * dispersion);
}
