using Sirkit.Chains;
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
        var model = fitted.Model;
        var design = fitted.Design;
        int parameters = fitted.Parameters.Parameters.Count;
        double evaluations = model == HouseholdModel.General && design.HasChains ? 1 : 3.0 * (parameters * parameters + parameters + 1);
        double steps = design.Strata.Sum(stratum =>
            evaluations * (10 + EvaluationSteps(model, stratum, design.Followed))
            + (stratum.IsListable(design.Followed) ? 0 : 10.0 * stratum.Households * Math.Sqrt(stratum.Size))
        );
        return UsualRuns * steps <= Budget ? UsualRuns
            : FewestRuns * steps <= 2 * Budget ? FewestRuns
            : 0;
    }

    public static double PValue(FittedModel fitted, Ensemble ensemble)
    {
        var design = fitted.Design;
        double observed = LogStatistic(design.Strata, fitted.Law, design.Followed);
        StratumSampler[] samplers =
        [
            .. design.Strata.Select(stratum => new StratumSampler(stratum, () => fitted.Law(stratum.Pattern), design.Followed)),
        ];
        var asLarge = ensemble.RunEach(
            () => new Tally(),
            (run, tally) =>
            {
                var random = new RandomStream(design.Options.Seed!.Value, run);
                var strata = new Stratum[samplers.Length];
                for (int index = 0; index < strata.Length; index++)
                    strata[index] = samplers[index].Draw(ref random);

                // Small studies often repeat the observed table, and that tie must count even though the refit is less exact than the fit.
                tally.Add(
                    IsSame(strata, design.Strata)
                        || LogStatistic(strata, fitted.Parameters.Refit(strata, fitted.Maximum.Best.Point), design.Followed)
                            >= observed - 1e-9
                );
            }
        );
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

    private static double EvaluationSteps(HouseholdModel model, Stratum stratum, int followed)
    {
        if (stratum.HasChains)
        {
            return stratum.Outcomes.Sum(outcome =>
                outcome.Chain!.Duration + (model.Variation == Variation.None ? 0 : outcome.Size * (outcome.NewCases + 1) / 4.0)
            );
        }
        double cases = stratum.Outcomes[^1].NewCases + 1;
        double square = cases * cases / 2;
        if (followed < stratum.Susceptible)
        {
            return model.Variation == Variation.None
                ? Math.Min(followed, cases) * square * cases
                : 20 * Chain.CountAll(stratum.Susceptible, followed);
        }

        return model.Variation switch
        {
            Variation.None => model == HouseholdModel.General ? square * cases : square,
            Variation.BetweenHouseholds => stratum.Outcomes.Sum(outcome => outcome.Size * (outcome.NewCases + 1) / 4.0),
            _ => square * (1 + cases / 40),
        };
    }
}
