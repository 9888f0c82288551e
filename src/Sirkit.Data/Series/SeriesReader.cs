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
        Caution(records, model, use, options);
        var draft = options.Count ? LineList.Count(records, table.CountedColumn(), options) : RowsByTime.Gather(records, options.Sum);
        MakeCounts(draft, options);
        return Finish(draft, options);
    }

    /// <summary>Warns of what the times and the options mean to a model, if there is one.</summary>
    public static void Caution(SeriesRecords records, CompartmentModel? model, SeriesUse use, SeriesOptions options)
    {
        if (model is null)
            return;
        records.Table.Warnings.AddRange(UnitCautions(model.Checked, records.Time, options));
        if (options.Weekly)
            records.Table.Warnings.AddRange(use.WeeklyCautions(model.Checked));
    }

    /// <summary>The first steps of reshaping, after which each value counts a period that ends at its row.</summary>
    public static void MakeCounts(SeriesDraft draft, SeriesOptions options)
    {
        draft.StatePeriods(options);
        PeriodEnds.Apply(draft, options.Dated);
        RunningTotals.Apply(draft, options.Cumulative, options.Absent);
        Absence.Apply(draft, options.Absent);
    }

    /// <summary>The last steps.</summary>
    public static TimeSeries Finish(SeriesDraft draft, SeriesOptions options)
    {
        if (options.Weekly)
            WholeWeeks.Apply(draft, options.Weeks ?? WeekNumbering.Iso);
        draft.LeaveOutLast(options.Incomplete);
        return draft.ToSeries();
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
}
