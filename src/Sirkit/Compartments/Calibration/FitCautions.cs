namespace Sirkit.Compartments.Calibration;

internal static class FitCautions
{
    public static IEnumerable<string> Of(ModelFit fit) =>
        [
            .. NotConverged(fit),
            .. OfSearchAndPriors(fit),
            .. OfIdentifiability(fit),
            .. OfStep(fit),
            .. Filtering.FilterCautions.Of(fit),
            .. EngineWarnings(fit),
            .. Residuals.Cautions(fit.Problem, fit.Residuals),
            .. OfOptions(fit),
        ];

    public static IEnumerable<string> NotConverged(ModelFit fit)
    {
        if (fit.Filter?.HasSettled == false)
            yield return "The intervals were still moving when the fit ended, so they cannot be trusted. Raise `particles`, or narrow the bounds.";
        else if (!fit.SearchConverged)
            yield return "The fit did not converge, so neither its estimates nor its intervals can be trusted. Give more `starts`, narrower bounds or fewer estimates.";
        if (fit.Posterior is not { } posterior)
            yield break;
        int[] unsettled = [.. Enumerable.Range(0, fit.Problem.Unknowns.Length).Where(index => !posterior.Diagnostics[index].IsGood)];
        if (unsettled.Length > 0)
        {
            yield return $"The chains did not converge for {Names(fit, unsettled)}: R-hat is up to {Prose.Number(posterior.Diagnostics.Max(each => each.RHat))}, "
                + $"and the effective sample size down to {Prose.Fixed(posterior.Diagnostics.Min(each => each.EffectiveSize), 0)}. Do not trust the posterior. "
                + $"Give more `draws` than {Prose.Count(posterior.Steps)}, tighter priors or fewer estimates.";
        }
    }

    private static IEnumerable<string> OfSearchAndPriors(ModelFit fit)
    {
        var unknowns = fit.Problem.Unknowns;
        if (fit.SearchConverged && fit.MayBeLocal)
            yield return $"Few of the {Prose.Count(fit.Optima.Count)} starts found the best fit by themselves, so a better one may exist. Give more `starts`, or narrower bounds and closer first guesses.";
        if (fit.Posterior is not null && Estimation.ChiSquare.Tail(Math.Max(0, fit.Shortfall), unknowns.Length) < 1e-3)
            yield return $"The priors are at odds with the data: without them the log-likelihood would be {Prose.Number(fit.Shortfall / 2)} higher. The posterior is a compromise that may suit neither.";
        if (fit.ImmuneShare > 0)
            yield return $"At the best fit {Prose.Percent(fit.ImmuneShare)} of the people are out of the infection's reach from the start, so R0 here is an effective reproduction number.";
        int[] withPriors = [.. Enumerable.Range(0, unknowns.Length).Where(index => unknowns[index].Source.Prior is not null)];
        if (fit.Posterior is null && withPriors.Length > 0)
            yield return $"The prior for {Names(fit, withPriors)} was not used. Priors count only with `method: mcmc`.";
    }

    private static IEnumerable<string> OfIdentifiability(ModelFit fit)
    {
        if (fit.NonIdentifiable.Length > 0)
        {
            string consequence = fit.Posterior is null
                ? "other values fit about as well, and an interval that reaches a bound is set by that bound."
                : "what the posterior says there comes largely from the priors and bounds.";
            yield return $"These data do not determine {Names(fit, fit.NonIdentifiable)}: {consequence}";
        }
        if (HeldByBounds(fit) is { } held)
            yield return held;
    }

    private static IEnumerable<string> OfStep(ModelFit fit) =>
        !fit.Problem.IsStochastic && fit.Point.Length > 0 && StepCheck.Warning(fit) is { } warning ? [warning] : [];

    private static IEnumerable<string> OfOptions(ModelFit fit)
    {
        var problem = fit.Problem;
        bool casesLeaveAtRates = problem.Model.Flows.Exists(flow =>
            flow.Kind == Language.FlowKind.Rate && problem.Model.IsInfected(flow.From)
        );
        if (problem.Step is not null && fit.Periods.Count > 0 && casesLeaveAtRates)
        {
            string engine = Prose.Hyphenated(problem.Options.Engine);
            string continuous = problem.Options.Engine == Engine.Step ? "`engine: ode`" : "`engine: gillespie`";
            yield return $"R0 is worked out from the rates as in continuous time. In the {engine} engine, cases who leave at a rate stay about half a step longer, "
                + $"so the fitted epidemic's own R0 is higher. A smaller `dt`, or {continuous}, closes the gap.";
        }
        if (problem.Step is null && problem.Options.Step is not null)
            yield return $"The step was not used, since the engine is {Prose.Hyphenated(problem.Options.Engine)}.";
        if (problem.Options.FitUntil is not null && problem.HeldOut.Length == 0)
            yield return "No values come after `fit_until`, so there is nothing to score.";
    }

    private static string Names(ModelFit fit, IEnumerable<int> places) =>
        Prose.List(places.Select(index => fit.Problem.Unknowns[index].Name), most: 6);

    private static IEnumerable<string> EngineWarnings(ModelFit fit)
    {
        var problem = fit.Problem;
        var values = problem.At(fit.Point);
        if (problem.Step is { } step)
            return Engines.FixedNumbers.WarningsFor(values, Math.Max(step, problem.End), step, problem.CancellationToken);
        return problem.IsStochastic ? values.Compiled.ContinuousTimeWarnings : problem.Predictor.Run(values).EngineWarnings;
    }

    private static string? HeldByBounds(ModelFit fit)
    {
        var unknowns = fit.Problem.Unknowns;
        int[] holdingR0 = [.. fit.Periods.SelectMany(period => period.HeldBy)];
        int[] holding = [.. fit.HeldBy.SelectMany(others => others).Union(holdingR0).Order()];
        if (holding.Length == 0)
            return null;
        List<string> held = [.. unknowns.Where((_, index) => fit.HeldBy[index].Length > 0).Select(unknown => unknown.Name)];
        if (holdingR0.Length > 0)
            held.Insert(0, "R0");
        return $"The bounds of {Names(fit, holding)} hold {Prose.List(held, most: 6)} in place, "
            + "so there the values and intervals come from those bounds and not from the data alone. Widen them unless they are known.";
    }
}
