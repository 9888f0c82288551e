using Sirkit.Ensembles;
using Sirkit.Households.Laws;
using Sirkit.Numerics;

namespace Sirkit.Households.Fitting;

/// <summary>The parametric bootstrap of Pearson's χ², unpooled: simulate the study from the fit, fit it again, and compare.</summary>
internal static class Bootstrap
{
    private const int UsualRuns = 999;
    private const int FewestRuns = 199;

    // Steps of arithmetic that an unasked bootstrap may take: about half a second's worth. A count, not a clock, keeps results repeatable.
    private const double Budget = 6e7;

    /// <summary>The usual number of runs, or fewer or none if they would be slow.</summary>
    public static int AffordableRuns(FittedModel fitted)
    {
        var model = fitted.Model.Definition;
        var design = fitted.Design;
        double evaluations = model.RefitEvaluations(design, fitted.Parameters.Parameters.Count);
        double StepsOf(Stratum stratum)
        {
            double toFit = evaluations * (10 + model.EvaluationSteps(stratum, design.Followed));
            double toSimulate = stratum.IsListable(design.Followed) ? 0 : 10.0 * stratum.Households * Math.Sqrt(stratum.Size);
            return toFit + toSimulate;
        }
        double steps = design.Strata.Sum(StepsOf);
        if (UsualRuns * steps <= Budget)
            return UsualRuns;
        return FewestRuns * steps <= 2 * Budget ? FewestRuns : 0;
    }

    public static double PValue(FittedModel fitted, Ensemble ensemble)
    {
        var design = fitted.Design;
        double observed = LogStatistic(design.Strata, fitted.Law, design.Followed);
        StratumSampler[] samplers =
        [
            .. design.Strata.Select(stratum => new StratumSampler(stratum, () => fitted.Law(stratum.Pattern), design.Followed)),
        ];
        bool FitsAsBadly(long run)
        {
            var random = new RandomStream(design.Options.Seed!.Value, run);
            var strata = new Stratum[samplers.Length];
            for (int index = 0; index < strata.Length; index++)
                strata[index] = samplers[index].Draw(ref random);

            // Small studies often repeat the observed table, and that tie must count even though the refit is less exact than the fit.
            if (IsSame(strata, design.Strata))
                return true;
            var refitted = fitted.Parameters.Refit(strata, fitted.Maximum.Best.Point);
            return LogStatistic(strata, refitted, design.Followed) >= observed - 1e-9;
        }
        var asLarge = ensemble.RunEach(() => new Tally(), (run, tally) => tally.Add(FitsAsBadly(run)));
        return (asLarge.Hits + 1.0) / (asLarge.Trials + 1);
    }

    // Over all possible outcomes, χ² = Σ observed²/expected - households, to which unobserved outcomes add nothing. This is the log of that sum.
    private static double LogStatistic(Stratum[] strata, Func<int, HouseholdLaw> lawOf, int followed)
    {
        double sum = double.NegativeInfinity;
        HouseholdLaw? law = null;
        for (int index = 0; index < strata.Length; index++)
        {
            var stratum = strata[index];
            if (law is null || stratum.Pattern != strata[index - 1].Pattern)
                law = lawOf(stratum.Pattern);
            var logs = new double[stratum.Counts.Length];
            law.LogProbabilities(stratum.Outcomes, followed, logs);
            for (int k = 0; k < logs.Length; k++)
                logs[k] = Math.Log((double)stratum.Counts[k] * stratum.Counts[k] / stratum.Households) - logs[k];
            sum = LogMath.Add(sum, LogMath.Sum(logs));
        }
        return sum;
    }

    private static bool IsSame(Stratum[] first, Stratum[] second)
    {
        for (int index = 0; index < first.Length; index++)
        {
            if (
                !first[index].Counts.AsSpan().SequenceEqual(second[index].Counts)
                || !first[index].Outcomes.AsSpan().SequenceEqual(second[index].Outcomes)
            )
            {
                return false;
            }
        }
        return true;
    }
}
