using System.Collections.ObjectModel;
using Sirkit.Compartments;
using Sirkit.Data.Series.Panels;
using Sirkit.Ensembles;
using Sirkit.Forecasting;
using Sirkit.Forecasting.Members;
using Sirkit.Reports.Forecasting;
using Sirkit.Results;
using PastForecasts = Sirkit.Forecasting.Scoring.Backtest;

namespace Sirkit.Requests;

/// <summary>Forecasts daily or weekly counts without a model, says whether they are growing, and scores its own past forecasts.</summary>
public sealed record ForecastRequest : SeriesRequest
{
    private const int UsualWeeks = 4;

    /// <summary>A CSV or TSV file or a workbook, perhaps in gzip or zip; or - for standard input.</summary>
    [DataSetting]
    public required string Data { get; init; }

    /// <summary>Forecasts a series for each value of these columns, and lets the series learn from each other.</summary>
    [Setting(
        "Forecasts a series for each value of this column, and lets the series learn from each other. May be repeated.",
        Placeholder = "COLUMN"
    )]
    public IReadOnlyList<string> By
    {
        get => field ?? [];
        init => field = SettingValues.Copy(value);
    }

    /// <summary>The periods to forecast. Default 28 days or 4 weeks.</summary>
    [Setting("The periods to forecast. Default 28 days or 4 weeks.", Least = 1, Most = 7 * ForecastPlan.MostWeeks)]
    public int? Horizon { get; init; }

    /// <summary>Gives R(t). The days from one infection to the next, as in "gamma(mean = 5, sd = 2)" or a list of daily weights.</summary>
    [Setting(
        "Gives R(t). The days from one infection to the next, as in 'gamma(mean = 5, sd = 2)' or a list of daily weights.",
        Placeholder = "LAW"
    )]
    public string? GenerationTime { get; init; }

    /// <summary>Dates R(t) by infection. The days from infection to report, as a number or a law.</summary>
    [Setting("Dates R(t) by infection. The days from infection to report, as a number or a law.", Placeholder = "DAYS|LAW")]
    public ModelValue? Delay { get; init; }

    /// <summary>Forecasts again from each row in a range of dates, FROM:TO, and scores that. An end that is left out is open.</summary>
    [Setting(
        "Forecasts again from each row in this range of dates, and scores that. An end that is left out is open.",
        Placeholder = "FROM:TO"
    )]
    public string? Backtest { get; init; }

    /// <summary>A model of your own that observes the counts, to be fitted and added to the members.</summary>
    [Setting("A model of your own that observes the counts, to be fitted and added to the members.", Placeholder = "FILE")]
    public string? Model { get; init; }

    /// <summary>The target in the table of quantiles. Default: the column's name.</summary>
    [TargetSetting]
    public string? Target { get; init; }

    /// <summary>The location in the table of quantiles, for one series.</summary>
    [LocationSetting]
    public string? Location { get; init; }

    /// <summary>The level of bands. Default 0.95.</summary>
    [Setting("The level of bands. Default 0.95.", Least = 0.5, Most = 0.99)]
    public double? Level { get; init; }

    /// <summary>Fixes the random numbers. Only the fits of a model draw any.</summary>
    [SeedSetting("Only the fits of a `model` draw any.")]
    public long? Seed { get; init; }

    /// <summary>The most threads to use. It never changes a result.</summary>
    [ThreadsSetting]
    public int? Threads { get; init; }

    /// <inheritdoc cref="Request.Run"/>
    public new ForecastResult Run(RequestContext? context = null, CancellationToken cancellationToken = default) =>
        (ForecastResult)base.Run(context, cancellationToken);

    internal override Result Execute(Job job)
    {
        RefuseSettingsOfOthers();
        var generation = GenerationTime is null ? null : Generation(GenerationTime);
        var chosen = Model is null
            ? null
            : new ChosenModel(job, Model, ReadOnlyDictionary<string, ModelValue>.Empty, scenario: null, swept: []);
        var reader = new PanelReader(job.Read(Data), chosen?.Model, SeriesOptions(), By, job.CancellationToken);
        var panel = reader.Panel;
        RequireEnoughRows(panel);
        RequireCommonEnd(panel);
        var renewal = new RenewalPlan(generation, DelayRows(panel.Clock));
        var member = chosen is null ? null : Member(job, chosen.Model, panel);
        var plan = new ForecastPlan(HorizonOn(panel.Clock), Level ?? Usual.Level, FindsLateRows: Incomplete is null, member);

        int[] origins = Backtest is null ? PastForecasts.RecentOrigins(panel) : OriginRange.Rows(Backtest, panel);
        if (origins.Length == 0)
            job.Sharing.RequireWhole("Add `backtest`");
        double tested = origins.Length / (origins.Length + 2.0);
        var threads = new Ensemble(1, Threads, job.Progress.Between(0, tested), job.CancellationToken);
        var backtest = PastForecasts.Run(panel, origins, reader.Vintage, plan, threads with { Job = (job.Sharing, "origins") });
        job.Sharing.EndOfJobs();

        var outcome = new ForecastOutcome(panel, plan, renewal, backtest, threads with { Progress = job.Progress.Between(tested, 1) })
        {
            HasOwnBacktest = Backtest is not null,
        };
        var source = new ForecastSource(reader.Name, reader.Header, reader.Steps, [.. chosen?.Warnings ?? [], .. reader.Warnings]);
        return new ForecastResult(ForecastReport.Describe(outcome, source), outcome, Target ?? reader.Name, Location);
    }

    private static GenerationTime Generation(string text)
    {
        var (law, arguments) = Durations.Read(text, "generation_time");
        return new(law, arguments);
    }

    private static void RequireEnoughRows(CountPanel panel)
    {
        if (Array.Exists(panel.Series, panel.IsLongEnough))
            return;
        int most = panel.Series.Max(series => series.Usable);
        string has = panel.Series[0].Label is null ? "there are" : "no series has more than";
        throw new InputException(
            $"{panel.Series[0].Source.Name}: A forecast needs at least {panel.FewestValues} {(panel.Clock.IsDaily ? "daily" : "weekly")} rows with a count, and {has} {most}."
        );
    }

    // One mistyped year must not move every forecast.
    private static void RequireCommonEnd(CountPanel panel)
    {
        var current = Array.FindAll(panel.Series, series => !panel.Clock.IsLongAgo(series.LastKnownRow));
        var usualEnd = panel.Series.Select(series => series.LastKnownRow).CountBy(row => row).MaxBy(end => end.Value);
        if (2 * usualEnd.Value <= panel.Series.Length || !panel.Clock.IsLongAgo(usualEnd.Key) || usualEnd.Key < 0)
            return;
        string labels = Prose.List(current.Select(series => Prose.Quote(series.Label!)), most: 4);
        throw new InputException(
            $"{current[0].Source.Name}: Most series end at {panel.Clock.When(usualEnd.Key)}, and only {labels} can be forecast from "
                + $"{panel.Clock.When(panel.Origin)}. Check that time, or choose the series with `where`."
        );
    }

    private void RefuseSettingsOfOthers()
    {
        if (GenerationTime is null)
            Refuse("dates R(t), which needs `generation_time`", nameof(Delay));
        if (By.Count > 0)
            Refuse("is for one series; with `by`, each label is its location", nameof(Location));
        if (Repeats.FirstIn(By, StringComparer.OrdinalIgnoreCase) is { } repeated)
            throw new InputException($"`by` names {Prose.Quote(repeated)} more than once.");
    }

    private int DelayRows(RowClock clock)
    {
        if (Delay is null || Delay.ToString().Trim() is ['0', ..] text && text.Trim('0', '.').Length == 0)
            return 0;
        var (law, arguments) = Durations.Read(Delay.ToString(), "delay");
        double rows = Math.Round(law.Mean(arguments) / clock.DaysInRow, MidpointRounding.AwayFromZero);
        return rows < clock.Rows ? (int)rows : throw new InputException("`delay` is longer than the data. Its unit is the day.");
    }

    private int HorizonOn(RowClock clock)
    {
        int horizon = Horizon ?? UsualWeeks * clock.RowsInWeek;
        return clock.WeeksIn(horizon) <= ForecastPlan.MostWeeks
            ? horizon
            : throw new InputException(
                Invariant($"`horizon` counts periods, which are weeks here, and may be {ForecastPlan.MostWeeks} at most.")
            );
    }

    private ModelMember Member(Job job, CompartmentModel model, CountPanel panel)
    {
        // The fits are many, and each has a thread of its own.
        var member = new ModelMember(model, new FitOptions { Threads = 1 }, job.Seed(Seed), job.CancellationToken);
        member.Check(panel.Series.MaxBy(series => series.Known)!.Source, panel.Column);
        return member;
    }
}
