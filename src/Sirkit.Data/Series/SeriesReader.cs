using Sirkit.Compartments;
using Sirkit.Compartments.Language;
using Sirkit.Data.Series.Reshaping;

namespace Sirkit.Data.Series;

/// <summary>The one way from a file to a time series, for every command.</summary>
internal static class SeriesReader
{
    /// <summary>The columns that a model observes, or without one, every column of numbers.</summary>
    /// <param name="file">The table.</param>
    /// <param name="model">Null for none.</param>
    /// <param name="options">How to read and reshape it.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <param name="prefersDates">Without a model, whether dates win where the table has numbered times too.</param>
    public static TimeSeries Read(
        InputFile file,
        CompartmentModel? model,
        SeriesOptions options,
        CancellationToken cancellationToken,
        bool prefersDates = true
    )
    {
        options.Check();
        var use = model is null ? new SeriesUse(Columns: null, prefersDates) : SeriesUse.ObservedBy(model.Checked);
        var table = new SeriesTable(file, use, options, cancellationToken);
        var records = table.Records();
        if (model is not null)
            records.Table.Warnings.AddRange(UnitCautions(model.Checked, records.Time, options));

        if (model is not null && options.Weekly)
            records.Table.Warnings.AddRange(use.WeeklyCautions(model.Checked));
        var draft = options.Count ? LineList.Count(records, table.CountedColumn(), options) : RowsByTime.Gather(records, options.Sum);
        return Reshape(draft, options);
    }

    /// <summary>One column of some records that have been found already, with no reshaping.</summary>
    public static TimeSeries AsWritten(SeriesRecords records, ValueColumn column) =>
        RowsByTime.Gather(records with { Values = [column] }, sum: false).ToSeries();

    private static IEnumerable<string> UnitCautions(CheckedModel model, TimeColumn time, SeriesOptions options)
    {
        if (model.Unit == TimeUnit.Day && model.Start is null && (time.Weeks is not null || time.AreMonths))
            yield return "The times become dates, so the model's unit of time must be a day.";
        if (model.Unit != TimeUnit.Day && time.IsDated && (options.Period is not null || options.Periods.Count > 0))
            yield return TimeSeries.PeriodIsInDays(model.Unit);
    }

    private static TimeSeries Reshape(SeriesDraft draft, SeriesOptions options)
    {
        draft.StatePeriods(options);
        PeriodEnds.Apply(draft, options.Dated);
        RunningTotals.Apply(draft, options.Cumulative, options.Absent);
        Absence.Apply(draft, options.Absent);
        if (options.Weekly)
            WholeWeeks.Apply(draft, options.Weeks ?? WeekNumbering.Iso);
        draft.LeaveOutLast(options.Incomplete);
        return draft.ToSeries();
    }
}
