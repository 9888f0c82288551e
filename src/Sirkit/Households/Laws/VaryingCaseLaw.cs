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

    protected override double LogStep(int susceptible, int infectious, int infected) =>
        _plain.LogStep(susceptible, infectious, infected) is > LeastPlainLog and var log
            ? log
            : Logged.LogStep(susceptible, infectious, infected);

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
