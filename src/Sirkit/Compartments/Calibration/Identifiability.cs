namespace Sirkit.Compartments.Calibration;

/// <summary>Why some of a fit's estimates are not identifiable, and how much room that leaves them.</summary>
internal sealed class Identifiability(ModelFit fit)
{
    public const string SetByOtherBounds = "set by other bounds";

    private const string Disputed = "other fits disagree";

    /// <summary>Whether the data leave some parameter open, beyond holding it against a bound.</summary>
    public bool IsAmbiguous => fit.NonIdentifiable.Any(IsUndetermined);

    /// <summary>Whether an unknown is unidentified, other than by a short interval that ends at one of its bounds.</summary>
    public bool IsUndetermined(int index)
    {
        if (!fit.NonIdentifiable.Contains(index))
            return false;
        var bounds = fit.Problem.Unknowns[index].Coordinate;
        var (lower, upper) = Spread(index);
        return fit.Estimates[index].Value is null
            || Reason(index) is Disputed or SetByOtherBounds
            || upper - lower > 0.2 * (bounds.Upper - bounds.Lower);
    }

    /// <summary>An unknown's coordinate over all the near-best fits.</summary>
    public (double Lower, double Upper) Spread(int index) =>
        (fit.NearBest.Min(each => each.Point[index]), fit.NearBest.Max(each => each.Point[index]));

    /// <summary>Why an unknown is unidentified; null if it is not.</summary>
    public string? Reason(int index)
    {
        var bounds = fit.Problem.Unknowns[index].Coordinate;
        var (lower, upper) = fit.Surface.Interval(index);
        return (fit.Surface.IsFlat[index], lower <= bounds.Lower, upper >= bounds.Upper) switch
        {
            (_, true, true) => "spans its bounds",
            (true, _, _) => "flat",
            (_, true, _) => "to lower bound",
            (_, _, true) => "to upper bound",
            _ when !fit.NonIdentifiable.Contains(index) => null,
            _ when fit.HeldBy[index].Length > 0 || fit.Surface.IsHemmedIn(index) => SetByOtherBounds,
            _ => Disputed,
        };
    }
}
