using Sirkit.Numerics;

namespace Sirkit.Compartments.Language;

/// <summary>What a model's series(...) asks for.</summary>
/// <param name="File">As the model names it.</param>
/// <param name="Column">The header of its values.</param>
/// <param name="PrefersDates">Whether dates win where the table has numbered times too.</param>
internal sealed record ColumnRequest(string File, string Column, bool PrefersDates)
{
    /// <summary>Of the model's clock.</summary>
    public TimeUnit Unit { get; init; } = TimeUnit.Day;

    /// <summary>The header of its times.</summary>
    public string? Time { get; init; }

    public string? Sheet { get; init; }

    public string? Decimal { get; init; }

    public string? Encoding { get; init; }

    public string? DateFormat { get; init; }
}

/// <summary>How a model reads the files that it names. Any may be missing.</summary>
internal sealed record ModelFiles(
    Func<TableRequest, ModelTable>? ReadTable = null,
    Func<ColumnRequest, TimeSeries>? ReadSeries = null,
    Func<LabelsRequest, LabelList>? ReadLabels = null
);

/// <summary>The times that a series from a file covers.</summary>
/// <param name="File">As the model names it.</param>
/// <param name="Span">From its first value to its last; everything, if it holds those.</param>
/// <param name="Place">Where the model reads it.</param>
internal sealed record SeriesReach(string File, Interval Span, Place Place)
{
    /// <exception cref="InputException">Some of the times lie outside it.</exception>
    public void RequireCover(CheckedModel model, Interval times)
    {
        if (Span.Low <= times.Low && times.High <= Span.High)
            return;
        string When(double time) =>
            model.Calendar?.DateAt(time) is { } date ? Invariant($"t = {time:g6} ({date:yyyy-MM-dd})") : Invariant($"t = {time:g6}");
        double outside = times.Low < Span.Low ? times.Low : times.High;
        throw model.Refusal(
            Place,
            $"{File} has values from {When(Span.Low)} to {When(Span.High)}, and the run needs one at {When(outside)}. "
                + "Add rows to it, or end the call with ', hold' to keep its first and last values beyond them."
        );
    }
}

/// <summary>A number that changes only at some rising times.</summary>
/// <param name="Knots">The times.</param>
/// <param name="Values">The value before the first of them, and then the value from each on.</param>
/// <param name="Reach">Of the series that it belongs to.</param>
internal sealed record SeriesColumn(double[] Knots, double[] Values, SeriesReach Reach)
{
    private readonly Interval _range = new(Values.Min(), Values.Max());

    public double At(double time) => Values[KnotsBy(time)];

    /// <summary>Bounds over a window, which are exact where it has no knot.</summary>
    public Interval Within(Interval window)
    {
        int piece = KnotsBy(window.Low);
        return piece == KnotsBy(window.High) ? new(Values[piece], Values[piece]) : _range;
    }

    /// <summary>Infinite if there is none.</summary>
    public double KnotAfter(double time) => KnotsBy(time) is var passed && passed < Knots.Length ? Knots[passed] : double.PositiveInfinity;

    private int KnotsBy(double time)
    {
        int found = Array.BinarySearch(Knots, time);
        return found >= 0 ? found + 1 : ~found;
    }
}
