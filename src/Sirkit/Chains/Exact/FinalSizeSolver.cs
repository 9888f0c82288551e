using Sirkit.Numerics;

namespace Sirkit.Chains.Exact;

/// <summary>The final size alone, for groups the size of a town. Every term is positive, and what is dropped in the tails is added up.</summary>
internal static class FinalSizeSolver
{
    public const int LargestGroup = 1_000_000;

    /// <summary>States less likely than this are dropped. In all they stay below 1e-21, a billionth of the smallest probability that is promised.</summary>
    public const double LeastState = 1e-29;

    /// <summary>The like for one step's outcomes.</summary>
    public const double LeastStep = 1e-32;

    // The general law keeps a row of states for each distinct q.
    private const long MostGeneralStates = 20_000_000;

    public static (CountDistribution FinalSize, double LostMass) Solve(
        ChainEpidemic epidemic,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        if (epidemic.Susceptible > LargestGroup || epidemic.Susceptible * epidemic.Law.ConstantFrom > MostGeneralStates)
        {
            throw new InputException(
                $"The exact final size takes up to {Prose.Count(Math.Min(LargestGroup, MostGeneralStates / (epidemic.Law.ConstantFrom ?? 1)))} susceptibles. "
                    + "For more, use sirkit chain simulate."
            );
        }
        var sizes = new double[epidemic.Susceptible + 1];
        void Reached(long cases)
        {
            cancellationToken.ThrowIfCancellationRequested();
            progress?.Report(Math.Clamp((double)cases / sizes.Length, 0, 1));
        }
        double lost = epidemic.Law.ConstantFrom is { } classes
            ? ByCases(epidemic, classes, sizes, Reached)
            : ByExposures(epidemic, sizes, Reached);
        return (new CountDistribution(sizes, epidemic.Infectious), lost);
    }

    // Reed-Frost, exposing the group to one case at a time: the outbreak ends at the first t exposures that have given only t - i0 new cases.
    // If the number of susceptibles were Poisson with mean s0, each exposure would add an independent Poisson count, which makes a step one
    // convolution. Conditioning on exactly s0 then weighs a state by the chance that the rest of them are still to come.
    private static double ByExposures(ChainEpidemic epidemic, double[] sizes, Action<long> reached)
    {
        int susceptible = sizes.Length - 1;
        int low = 0;
        int high = 0;
        double logEscape = epidemic.Law.LogEscape(1);
        double logTotal = SaddlePoint.LogPoisson(susceptible, susceptible);
        double remaining = susceptible;
        double lost = 0;
        double[] states = new double[sizes.Length];
        double[] next = new double[sizes.Length];
        var step = new CountBand(LeastStep);
        states[0] = 1;
        double Chance(int cases) => states[cases] * Math.Exp(SaddlePoint.LogPoisson(susceptible - cases, remaining) - logTotal);

        void DropUnlikelyEnds()
        {
            for (; low <= high && Chance(low) is < LeastState and var chance; low++)
                lost += chance;
            for (; low <= high && Chance(high) is < LeastState and var chance; high--)
                lost += chance;
        }

        long exposures = 0;
        while (low <= high)
        {
            // No outbreak can end before the smallest has used up its cases, so all those exposures are one step.
            long stride = epidemic.Infectious + low - exposures;
            step.SetPoisson(remaining * -LogMath.ExpM1(stride * logEscape));
            exposures += stride;
            remaining = susceptible * Math.Exp(exposures * logEscape);
            lost += step.Lost * Math.Exp(-logTotal);

            int from = low + step.First;
            int to = Math.Min(susceptible, high + step.First + step.Length - 1);
            next.AsSpan(Math.Min(from, to + 1)..(to + 1)).Clear();
            for (int k = 0; k < step.Length && from + k <= to; k++)
                VectorMath.AddMultiple(next.AsSpan(from + k), step.Values[k], states.AsSpan(low, Math.Min(high - low, to - from - k) + 1));
            (states, next) = (next, states);
            if (from == low)
            {
                sizes[low] = Chance(low);
                from++;
            }
            low = from;
            high = to;
            DropUnlikelyEnds();
            reached(low);
        }
        return lost;
    }

    // Greenwood and the general law: from some number of cases on the risk is the same, so few kinds of generation need telling apart.
    private static double ByCases(ChainEpidemic epidemic, int classes, double[] sizes, Action<long> reached)
    {
        double[][] states = [.. Enumerable.Range(0, classes).Select(_ => new double[sizes.Length])];
        states[Math.Min(epidemic.Infectious, classes) - 1][0] = 1;
        var step = new CountBand(LeastStep);
        double lost = 0;
        for (int cases = 0; cases < sizes.Length; cases++)
        {
            reached(cases);
            for (int infectious = 1; infectious <= classes; infectious++)
            {
                double chance = states[infectious - 1][cases];
                if (chance < LeastState)
                {
                    lost += chance;
                    continue;
                }
                step.SetBinomial(sizes.Length - 1 - cases, epidemic.Law.Risk(infectious), epidemic.Law.Escape(infectious));
                lost += chance * step.Lost;
                int apart = Math.Clamp(classes - step.First, 0, step.Length);
                for (int k = 0; k < apart; k++)
                {
                    int newCases = step.First + k;
                    double[] into = newCases == 0 ? sizes : states[newCases - 1];
                    into[cases + newCases] += chance * step.Values[k];
                }
                VectorMath.AddMultiple(states[^1].AsSpan(cases + step.First + apart), chance, step.Values[apart..]);
            }
        }
        return lost;
    }
}
