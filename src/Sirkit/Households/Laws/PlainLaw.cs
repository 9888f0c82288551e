using Sirkit.Chains;
using Sirkit.Numerics;

namespace Sirkit.Households.Laws;

/// <summary>Reed-Frost, Greenwood or the general model. Final sizes add only positive terms, as logarithms, so nothing cancels or underflows.</summary>
internal sealed class PlainLaw(ChainLaw law) : StepLaw
{
    // log(1 - q_i) by i; 0 until it is needed.
    private double[] _logRisks = new double[6];
    private ReedFrostSizes? _reedFrost;

    protected override double LogStep(int susceptible, int infectious, int infected) =>
        LogMath.Binomial(infected, susceptible, infected == 0 ? 0 : LogRisk(infectious), law.LogEscape(infectious));

    protected override double DrawRisk(ref RandomStream random, int infectious) => law.Risk(infectious);

    protected override void LogFinalSizes(int susceptible, int primaries, int followed, Span<double> logs)
    {
        if (followed < susceptible || law.Kind == ChainLawKind.General)
            ByGenerations(susceptible, primaries, followed, logs);
        else if (law.Kind == ChainLawKind.Greenwood)
            ByCumulativeCases(susceptible, logs);
        else
            (_reedFrost ??= new ReedFrostSizes(law.LogEscape(1), logOutsideEscape: 0)).Fill(susceptible, primaries, logs);
    }

    private double LogRisk(int infectious)
    {
        if (infectious >= _logRisks.Length)
            Array.Resize(ref _logRisks, 2 * infectious);
        ref double log = ref _logRisks[infectious];
        return log != 0 ? log : log = LogMath.Complement(law.LogEscape(infectious));
    }

    // Under Greenwood's law the number infectious is irrelevant, which leaves one dimension: the cases so far.
    private void ByCumulativeCases(int susceptible, Span<double> logs)
    {
        Span<double> reached = stackalloc double[logs.Length];
        Span<double> terms = stackalloc double[logs.Length];
        for (int cases = 0; cases < logs.Length; cases++)
        {
            for (int before = 0; before < cases; before++)
                terms[before] = reached[before] + LogStep(susceptible - before, 1, cases - before);
            reached[cases] = cases == 0 ? 0 : LogMath.Sum(terms[..cases]);
            logs[cases] = reached[cases] + LogStep(susceptible - cases, 1, 0);
        }
    }

    // state[cases * width + i] is the log-probability of a generation of i that brings the new cases to that many. Cases only grow, so one
    // pass in place covers every generation; a limit on generations needs a pass for each.
    private void ByGenerations(int susceptible, int primaries, int followed, Span<double> logs)
    {
        int width = logs.Length;
        double[] state = Impossible();
        logs.Fill(double.NegativeInfinity);
        Spread(0, 0, primaries, state, logs);
        bool limited = followed < susceptible;
        for (int pass = 1; pass < (limited ? Math.Min(followed, width) : 2); pass++)
        {
            double[] next = limited ? Impossible() : state;
            for (int cases = 1; cases < width; cases++)
            {
                for (int infectious = 1; infectious <= cases; infectious++)
                    Spread(state[cases * width + infectious], cases, infectious, next, logs);
            }
            state = next;
        }
        for (int cases = 1; limited && cases < width; cases++)
            logs[cases] = LogMath.Add(logs[cases], LogMath.Sum(state.AsSpan(cases * width, width)));

        double[] Impossible()
        {
            var none = new double[width * width];
            Array.Fill(none, double.NegativeInfinity);
            return none;
        }

        void Spread(double log, int cases, int infectious, double[] next, Span<double> ended)
        {
            for (int infected = 0; cases + infected < width && log > double.NegativeInfinity; infected++)
            {
                ref double target = ref infected == 0 ? ref ended[cases] : ref next[(cases + infected) * width + infected];
                target = LogMath.Add(target, log + LogStep(susceptible - cases, infectious, infected));
            }
        }
    }
}
