using System.Collections.Concurrent;
using Sirkit.Compartments;
using Sirkit.Compartments.Calibration;

namespace Sirkit.Forecasting.Members;

/// <summary>What the user's model adds to one series' forecast.</summary>
/// <param name="Weight">From 0 to 1.</param>
/// <param name="Shifts">How far it moves the forecast of each week ahead.</param>
/// <param name="Fault">Why it could not be fitted at the origin; null if it could.</param>
internal sealed record ModelShare(double Weight, double[] Shifts, string? Fault = null);

/// <summary>
/// The user's model as a member. It is fitted to the rows up to the origin, and up to each of a few weeks before. Its weight is that which
/// would have been best at those, by least squares.
/// </summary>
internal sealed class ModelMember(CompartmentModel model, FitOptions options, long seed, CancellationToken cancellationToken)
{
    public const int JudgedOrigins = 6;

    private const double PriorWeight = 0.25;
    private const double MostWeight = 0.9;

    // The prior counts as one forecast that differs from the others' by the usual error.
    private const double PriorEvidence = 1;

    // In usual errors: a model that explodes or dies out must not take the forecast with it.
    private const double FurthestDifference = 4;

    // Origins share most of their fits. A key holds the rows themselves, so nothing later can enter.
    private readonly ConcurrentDictionary<Rows, Lazy<Outlook>> _outlooks = [];

    public long Seed => seed;

    /// <summary>Refuses a model that does not suit the data, before any fit.</summary>
    public void Check(TimeSeries series, string column)
    {
        if (!model.Checked.Observations.Exists(observation => observation.Column == column))
            throw new InputException($"The model does not observe {Prose.Quote(column)}, which is the column to forecast.");
        model.ProblemOf(series, options, cancellationToken);
    }

    public ModelShare Weigh(CountPanel panel, int series, Hindcast hindcast, Changes others)
    {
        var history = hindcast.Series[series];
        Outlook From(int week) => OutlookFrom(panel, series, panel.Origin - (hindcast.Last - week) * panel.Clock.RowsInWeek, hindcast);
        double Difference(Outlook outlook, int week, int ahead)
        {
            double level = Math.Log(outlook.Totals[ahead] * history.Series.Scale + WeeklyHistory.Offset);
            return (level - history.Levels[week] - others[series, week, ahead]) / hindcast.UsualErrors[ahead];
        }

        var now = From(hindcast.Last);
        if (now.Fault is not null)
            return new(0, new double[hindcast.WeeksAhead], now.Fault);

        double agreement = PriorEvidence * PriorWeight;
        double evidence = PriorEvidence;
        for (int week = Math.Max(1, hindcast.Last - JudgedOrigins); week < hindcast.Last; week++)
        {
            var then = From(week);
            for (int ahead = 0; ahead < Hindcast.JudgedWeeks && then.Fault is null; ahead++)
            {
                double error = (history.Change(week, ahead) - others[series, week, ahead]) / hindcast.UsualErrors[ahead];
                if (double.IsNaN(error))
                    continue;
                double difference = Difference(then, week, ahead);
                agreement += difference * error;
                evidence += difference * difference;
            }
        }

        double weight = Math.Clamp(agreement / evidence, 0, MostWeight);
        double Shift(int ahead) =>
            weight
            * Math.Clamp(Difference(now, hindcast.Last, ahead), -FurthestDifference, FurthestDifference)
            * hindcast.UsualErrors[ahead];
        return new(weight, [.. Enumerable.Range(0, hindcast.WeeksAhead).Select(Shift)]);
    }

    private Outlook OutlookFrom(CountPanel panel, int series, int origin, Hindcast hindcast)
    {
        var clock = panel.Clock.Through(origin);
        var source = panel.Series[series].Source;
        if (source.Times[0] > clock.Times[^1])
            return new([], "There are no rows yet.");
        var rows = new Rows(source.Through(clock.Times[^1]), clock.Times[^1]);
        return _outlooks.GetOrAdd(rows, _ => new(() => TryFit(rows.Series, panel.Column, clock, hindcast.WeeksAhead))).Value;
    }

    private Outlook TryFit(TimeSeries series, string column, RowClock clock, int weeks)
    {
        try
        {
            return new(WeeklyTotals(series, column, clock, weeks), Fault: null);
        }
        catch (Exception error) when (error is InputException or ComputationException)
        {
            return new([], error.Message);
        }
    }

    private double[] WeeklyTotals(TimeSeries series, string column, RowClock clock, int weeks)
    {
        var calendar = series.IsDated ? Alignment.CalendarOf(model.Checked, series) : null;
        double OnClock(int row) => calendar?.TimeOf(clock.TimeOf(row)) ?? clock.TimeOf(row);
        double[] times = [.. Enumerable.Range(clock.Rows, weeks * clock.RowsInWeek).Select(OnClock)];

        var fit = new Calibrator(model.ProblemOf(series, options, cancellationToken), seed, progress: null).Fit();
        var points = fit.Forecast(times[^1], scenario: null, progress: null, cancellationToken).Column(column);
        double ExpectedAt(double time) => points.MinBy(point => Math.Abs(point.Time - time))!.Fitted;
        double[] totals = [.. times.Select(ExpectedAt).Chunk(clock.RowsInWeek).Select(week => Math.Max(0, week.Sum()))];
        return Array.TrueForAll(totals, double.IsFinite) ? totals : throw new ComputationException("Its forecast is no number.");
    }

    private sealed record Outlook(double[] Totals, string? Fault);

    private sealed record Rows(TimeSeries Series, double Origin)
    {
        public bool Equals(Rows? other) => other is not null && Origin == other.Origin && Series.HasRowsOf(other.Series);

        public override int GetHashCode() => HashCode.Combine(Origin, Series.Columns.Values.First().Where(double.IsFinite).Sum());
    }
}
