using Sirkit.Estimation;

namespace Sirkit.Compartments.Calibration;

/// <summary>Fits difference equations again at a smaller step, to see whether the estimates belong to the model or to the step.</summary>
internal static class StepCheck
{
    private const int Refinement = 4;
    private const double LeastChange = 0.02;

    /// <summary>Null if nothing moves, or the fit is not by steps.</summary>
    public static string? Warning(ModelFit fit)
    {
        // A stay that is a list of days makes the model one of whole days, which a smaller step would not refine.
        var problem = fit.Problem;
        if (problem.Step is not { } step || problem.Values.Stays.Any(stay => stay.Definition.IsDaily))
            return null;

        double smaller = step / Refinement;
        try
        {
            var finer = new FitProblem(problem.Values, problem.Series, problem.Options with { Step = smaller }, problem.CancellationToken);
            string[] moves = [.. Moves(fit, finer)];
            return moves.Length == 0
                ? null
                : Invariant($"The fit depends on its step. With `dt: {smaller:g6}`, {Prose.List(moves, most: 4)}. ")
                    + "Unless the model is meant to move in such steps, lower `dt` until the estimates settle.";
        }
        catch (Exception error) when (error is InputException or ComputationException)
        {
            return Invariant($"The fit could not be checked with `dt: {smaller:g6}`, so it may depend on its step.");
        }
    }

    private static IEnumerable<string> Moves(ModelFit fit, FitProblem finer)
    {
        double[] best = fit.Surface.Best.Point;
        var likelihood = new SeriesLikelihood(finer).Climbable([best]);
        var refitted = likelihood.Climb(best, likelihood.Bounds(), tolerance: 1e-3);
        if (!double.IsFinite(refitted.Value))
            throw new ComputationException("The model cannot be run at the smaller step.");

        List<string?> moves = [];
        if (fit.R0 is { Value: not null } r0)
        {
            var numbers = new ReproductionNumbers(fit.Problem, best);
            moves.Add(Move("R0", numbers.At(best, 0), numbers.At(refitted.Point, 0), r0));
        }
        foreach (var (index, unknown) in finer.Unknowns.Index().Where(each => !fit.NonIdentifiable.Contains(each.Index)))
            moves.Add(Move(unknown.Name, unknown.FromSearch(best[index]), unknown.FromSearch(refitted.Point[index]), fit.Estimates[index]));
        return moves.OfType<string>();
    }

    // A move matters if it is not small beside the value, nor beside its interval.
    private static string? Move(string name, double from, double to, Estimate estimate) =>
        Math.Abs(to - from) > Math.Max(LeastChange * Math.Abs(from), (estimate.Upper - estimate.Lower) / 4)
            ? $"{name} moves from {Prose.Number(from)} to {Prose.Number(to)}"
            : null;
}
