using Sirkit.Compartments;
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
        var table = new SeriesTable(file, model, options, cancellationToken);
        var records = table.Records(model is null ? prefersDates : model.Checked.Start is not null);

        if (model is { Checked.Start: null } && (records.Time.Weeks is not null || records.Time.AreMonths))
            records.Table.Warnings.Add("The times become dates, so the model's unit of time must be a day.");

        var draft = options.Count ? LineList.Count(records, table.CountedColumn(), options) : RowsByTime.Gather(records, options.Sum);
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
