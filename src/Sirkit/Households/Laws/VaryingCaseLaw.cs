using Sirkit.Numerics;

namespace Sirkit.Households.Laws;

/// <summary>Each case has its own Beta escape probability, so it infects a beta-binomial number of whoever is still susceptible.</summary>
internal sealed class VaryingCaseLaw(double risk, double dispersion) : StepLaw
{
    // Plain arithmetic is many times faster than logarithms, and what it loses to underflow cannot matter to a result above this.
    private const double LeastPlainLog = -500;

    private readonly Exposures<PlainWeight> _plain = new(new BetaMoments(risk, dispersion));
    private Exposures<LogWeight>? _logged;

    private Exposures<LogWeight> Logged => _logged ??= new(new BetaMoments(risk, dispersion));

    /// <summary>About how many steps of arithmetic the final sizes take, up to so many cases.</summary>
    public static double FinalSizeSteps(double cases) => cases * cases / 2 * (1 + cases / 40);

    protected override double LogStep(int susceptible, int infectious, int infected)
    {
        double log = _plain.LogStep(susceptible, infectious, infected);
        return log > LeastPlainLog ? log : Logged.LogStep(susceptible, infectious, infected);
    }

    protected override double DrawRisk(ref RandomStream random, int infectious)
    {
        double logEscape = 0;
        for (int each = 0; each < infectious; each++)
            logEscape += LogMath.Log1P(-BetaSampler.Draw(ref random, risk, dispersion));
        return -LogMath.ExpM1(logEscape);
    }

    protected override void LogFinalSizes(int susceptible, int primaries, int followed, Span<double> logs)
    {
        if (followed < susceptible)
        {
            base.LogFinalSizes(susceptible, primaries, followed, logs);
            return;
        }
        _plain.LogFinalSizes(susceptible, primaries, logs);
        double least = 0;
        foreach (double log in logs)
            least = Math.Min(least, log);
        if (least < LeastPlainLog)
            Logged.LogFinalSizes(susceptible, primaries, logs);
    }
}
