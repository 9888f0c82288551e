using Sirkit.Compartments;
using Sirkit.Compartments.Surveillance;
using Sirkit.Data.Series.Reshaping;
using Sirkit.Forecasting;

namespace Sirkit.Data.Series.Panels;

/// <summary>Reads the counts to forecast: one column, of one series or of many. Each series is reshaped as any other is.</summary>
internal sealed class PanelReader
{
    // An epidemic's first weeks keep rising too.
    private const int RisesThatShowTotals = 20;

    private readonly SeriesOptions _options;
    private readonly SeriesRecords _records;
    private readonly SeriesGroup[] _groups;
    private readonly (string Name, ColumnUse? Use) _counts;
    private readonly bool _countsWeeks;
    private readonly CancellationToken _cancellationToken;

    /// <param name="file">The table.</param>
    /// <param name="model">If there is one, all the columns that it observes are read.</param>
    /// <param name="options">How to read and reshape it.</param>
    /// <param name="by">The columns that tell its series apart.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public PanelReader(
        InputFile file,
        CompartmentModel? model,
        SeriesOptions options,
        IReadOnlyList<string> by,
        CancellationToken cancellationToken
    )
    {
        options.Check();
        _options = options;
        _cancellationToken = cancellationToken;
        var use = UseOf(model, options) with { Labels = by };
        var table = new SeriesTable(file, use, options, cancellationToken);
        var records = table.Records() with { MayBeGrouped = true };
        SeriesReader.Caution(records, model, use, options);
        if (options.Sum || options.Count)
            records = records with { Time = records.Time.WithoutClock() };

        if (options.Count)
        {
            _counts = table.CountedColumn();
            Header = _counts.Name;
        }
        else
        {
            var chosen = CountColumn.Choose(records, options);
            _counts = (chosen.Name, chosen.Use);
            Header = chosen.Cells.Name;
            records = model is null ? records with { Values = [chosen with { Use = new(IsWhole: false, IsIncidence: true) }] } : records;
        }
        Name = use.Columns is null ? CountColumn.UsualName : _counts.Name;
        _records = records;
        if (!records.Time.IsDated && PeriodHeader.NamesMonthOrYear(records.Time.Name))
        {
            throw records.Table.Error(
                $"A forecast needs daily or weekly rows, and {Prose.Quote(records.Time.Name!)} counts longer periods."
            );
        }

        _countsWeeks = !records.Time.IsDated && (use.Unit?.Days == 7 || PeriodHeader.NamesOneWeek(records.Time.Name));
        _groups = SeriesGroups.Of(records, table.GroupColumns());
        Panel = ReadAll();
    }

    public CountPanel Panel { get; }

    /// <summary>The column's name in results.</summary>
    public string Name { get; }

    /// <summary>The column's name in the file.</summary>
    public string Header { get; }

    /// <summary>How the file was reshaped, in sentences.</summary>
    public List<string> Steps { get; } = [];

    public List<string> Warnings { get; } = [];

    private bool FillsZeros => _options.Count || _options.Absent == AbsentRows.Zero;

    /// <summary>The panel as a file that ends at one of its rows gives it. Threads may call this at once.</summary>
    public CountPanel Vintage(int origin)
    {
        // Only this reshaping looks ahead: it judges from all rows which weekdays' zeros stand for absent rows.
        bool looksAhead = _options.Absent is AbsentRows.Carried or AbsentRows.Missing && Panel.Clock.IsDaily;
        if (!looksAhead)
            return Panel.Through(origin);

        double end = Panel.Clock.TimeOf(origin);
        var groups = _groups.Select(group =>
            group with
            {
                Records = Array.FindAll(group.Records, record => _records.TimeOf(record) <= end),
            }
        );
        lock (_records)
        {
            var series = Reshape([.. groups.Where(group => group.Records.Length >= Panel.FewestValues)], new(0));
            var then = new PanelBuilder(series, _counts.Name) { CountsWeeks = _countsWeeks }.Build();
            return then.Clock.Times[^1] == end ? then : Panel.Through(origin);
        }
    }

    private static SeriesUse UseOf(CompartmentModel? model, SeriesOptions options)
    {
        if (model is not null)
            return SeriesUse.ObservedBy(model.Checked);
        return CountColumn.NamedIn(options) switch
        {
            [] => new(Columns: null, PrefersDates: true),
            [var name] => new(new() { [name] = new(IsWhole: false, IsIncidence: true) }, PrefersDates: true),
            var names => throw new InputException(
                $"One column is forecast at a time, and `column` names {Prose.List(names.Select(Prose.Quote))}."
            ),
        };
    }

    private CountPanel ReadAll()
    {
        Warnings.AddRange(_records.Table.Warnings);
        if (_groups[0].Label is not null && _records.UntimedLines is [_, ..] untimed)
            Warnings.Add($"Left out {Tables.Table.Lines(untimed)}, where the time is missing.");

        var steps = new GroupMessages(_groups.Length);
        var warnings = new GroupMessages(_groups.Length);
        var all = Reshape(_groups, warnings);
        foreach (var (label, series, _) in all)
        {
            steps.Add(label, series.Steps);
            warnings.Add(label, CountCautions.OfGaps(series, _counts.Name).Concat(MayBeTotal(series)));
        }

        var builder = new PanelBuilder(all, _counts.Name) { CountsWeeks = _countsWeeks, Incomplete = _options.Incomplete };
        var panel = builder.Build();
        Steps.AddRange(steps.Summary());
        if (_options.Incomplete > 0)
            Steps.Add($"The rows after {panel.Clock.When(panel.Origin)} are left out as incomplete.");
        Warnings.AddRange([.. warnings.Summary(), .. builder.Warnings]);
        return panel;
    }

    private IEnumerable<string> MayBeTotal(TimeSeries series)
    {
        double[] values = [.. series.Columns[_counts.Name].Where(double.IsFinite)];
        bool hardlyFalls = values.Zip(values.Skip(1)).Count(pair => pair.Second < pair.First) <= values.Length / 30;
        if (
            _options.Cumulative.Count == 0
            && values.Distinct().Count() > RisesThatShowTotals
            && hardlyFalls
            && TimeSeries.KeepsRising(values)
        )
        {
            yield return $"The counts hardly ever fall, as a running total would. If they are one, this forecast is wrong: give `cumulative: {Prose.Quote(_counts.Name)}`.";
        }
    }

    private List<LabelledSeries> Reshape(SeriesGroup[] groups, GroupMessages warnings)
    {
        bool isGrouped = _groups[0].Label is not null;
        var options = _options with { Incomplete = 0, Period = _options.Period ?? (isGrouped && FillsZeros ? CommonPeriod() : null) };
        List<(SeriesGroup Group, SeriesDraft Draft)> drafts = [];
        foreach (var group in groups.Where(group => !isGrouped || CanBeReshaped(group, warnings)))
            drafts.Add((group, Within(group, warnings, () => Counts(group, options))));
        if (drafts.Count == 0)
            throw _records.Table.Error("No series has enough rows. Check that `by` names a column of labels, such as places.");

        double first = drafts.Min(each => each.Draft.Rows.Keys[0]);
        double last = drafts.Max(each => each.Draft.Rows.Keys[^1]);
        LabelledSeries Finish(SeriesGroup group, SeriesDraft draft)
        {
            double listed = draft.Rows.Keys[0];
            if (isGrouped && FillsZeros)
                Absence.Extend(draft, first, last, options.Period!.Value);
            return new(group.Label, SeriesReader.Finish(draft, options), listed);
        }
        return drafts.ConvertAll(each => Within(each.Group, warnings, () => Finish(each.Group, each.Draft)));
    }

    // One of many series must not stop the others by being too short to have differences or a whole week.
    private bool CanBeReshaped(SeriesGroup group, GroupMessages warnings)
    {
        int needed = _options.Weekly && !FillsZeros ? 14 : 2;
        bool needsRows = _options.Weekly || _options.Cumulative.Count > 0 || _options.Dated is not null;
        if (
            _options.Count
            || !needsRows
            || group.Records.Count(record => _records.Values.All(values => values.Numbers(record) is not null)) >= needed
        )
        {
            return true;
        }

        warnings.Add(group.Label, ["There are too few rows to forecast."]);
        return false;
    }

    // A series with few cases has too few rows to show it.
    private double CommonPeriod()
    {
        double[] times = [.. _records.Timed.Select(_records.TimeOf).Distinct().Order()];
        bool areWeeks = times.Length > 1 && times.All(time => (time - times[0]) % 7 == 0);
        return areWeeks || _records.Time.Weeks is not null ? 7 : 1;
    }

    private SeriesDraft Counts(SeriesGroup group, SeriesOptions options)
    {
        var records = _records with { Timed = group.Records, UntimedLines = group.Label is null ? _records.UntimedLines : [] };
        var draft = options.Count ? LineList.Count(records, _counts, options) : RowsByTime.Gather(records, options.Sum);
        SeriesReader.MakeCounts(draft, options);
        return draft;
    }

    // Gives a step's warnings and errors their series.
    private T Within<T>(SeriesGroup group, GroupMessages warnings, Func<T> step)
    {
        _cancellationToken.ThrowIfCancellationRequested();
        _records.Table.Warnings.Clear();
        try
        {
            var result = step();
            warnings.Add(group.Label, _records.Table.Warnings);
            return result;
        }
        catch (InputException error) when (group.Label is not null)
        {
            throw new InputException($"{error.Message} (This is in the series {Prose.Quote(group.Label)}.)", error);
        }
    }
}
