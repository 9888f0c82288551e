using Sirkit.Compartments.Language;
using Sirkit.Compartments.Surveillance;
using Sirkit.Laws;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Calibration;

/// <summary>A value from the data, and its row there.</summary>
internal readonly record struct Datum(Reading Reading, double Value, int Row);

/// <summary>The data on a model's own clock, less what the model cannot be compared with.</summary>
internal sealed class Alignment
{
    private readonly CheckedModel _model;
    private readonly TimeSeries _series;
    private readonly ReportingPeriods[] _periods;
    private readonly RowColumns _columns;

    // Of the values whose period is not their column's usual one.
    private readonly Dictionary<Reading, double> _ownPeriods = [];

    public Alignment(CheckedModel model, TimeSeries series, double? period, List<string> warnings)
    {
        _model = model;
        _series = series;
        Calendar = CalendarOf(model, series);
        if (model.Start is null && Calendar?.Start is { } first)
            warnings.Add(Invariant($"The model has no 'start' line, so t = 0 is the first row's date, {first:yyyy-MM-dd}."));
        Times = [.. series.Times.Select(time => series.IsDated ? Calendar!.TimeOf(time) : Rounding.Tidy(time))];
        UsesNew = [.. model.Observations.Select(observation => Predictor.NewNodesOf(model, observation).Length > 0)];
        _periods = [.. model.Observations.Select(observation => PeriodsOf(observation.Column, period))];
        if (_periods.Where((own, index) => own.Usual is null && UsesNew[index]).Any())
            throw new InputException("One row does not show how long a reporting period is. Give `period`.");
        Period = OnClock(period ?? _periods.Where((_, index) => UsesNew[index]).Min(own => own.Usual) ?? series.Period) ?? 1;
        if (period is not null && IsRescaled)
            warnings.Add(TimeSeries.PeriodIsInDays(model.Unit));

        _columns = new RowColumns(model, series, Times);
        Data = Align(warnings);
        var counts = model.Observations.Where((_, index) => UsesNew[index]).Select(observation => observation.Column);
        warnings.AddRange(CountCautions.Of(series, counts, period));
    }

    /// <summary>Null if neither the model nor the data have dates.</summary>
    public Calendar? Calendar { get; }

    /// <summary>Of every row.</summary>
    public double[] Times { get; }

    /// <summary>The shortest of the columns' usual periods, and so the time between a forecast's rows.</summary>
    public double Period { get; }

    /// <summary>Whether each series counts what happened in a period.</summary>
    public bool[] UsesNew { get; }

    /// <summary>Series by series, in order of time.</summary>
    public Datum[] Data { get; }

    /// <summary>Whether every value of a column counts the same length of time.</summary>
    public bool HasEvenPeriods => _ownPeriods.Count == 0;

    // Lengths of time between dates are in days.
    private bool IsRescaled => _series.IsDated && _model.Unit != TimeUnit.Day;

    public static Calendar? CalendarOf(CheckedModel model, TimeSeries series) => Calendar.Of(model.Start ?? series.FirstDate, model.Unit);

    /// <summary>The usual time over which a series counts.</summary>
    public double PeriodOf(int series) => OnClock(_periods[series].Usual) ?? Period;

    /// <summary>The time over which new(flow) counts at a reading.</summary>
    public double PeriodOf(Reading reading) => _ownPeriods.GetValueOrDefault(reading, PeriodOf(reading.Series));

    /// <summary>Whether the model has a value there: a count has none until a whole period has passed.</summary>
    public bool Exists(Reading reading) => reading.Time >= (UsesNew[reading.Series] ? PeriodOf(reading) * (1 - 1e-9) : 0);

    /// <summary>Sets the register of each column(NAME) that a reading needs. A time with no value takes the last known one.</summary>
    public void SetColumns(double[] registers, Reading reading) => _columns.Set(registers, reading);

    /// <summary>What a forecast at these times must say of the columns that it carries on.</summary>
    public IEnumerable<string> CarriedColumns(double[] times) => _columns.Warnings(times);

    public bool IsCumulative(Observation observation) => RunningTotal.IsObserved(_model, observation);

    // A length of time in the data, in the model's unit.
    private double? OnClock(double? length) => IsRescaled && length is { } days ? _model.Unit.FromDays(days) : length;

    private ReportingPeriods PeriodsOf(string column, double? given) =>
        _series.Columns.ContainsKey(column)
            ? new ReportingPeriods(_series, column, given)
            : throw new InputException(
                $"The model observes {Prose.Quote(column)}, but the data have only {Prose.List(_series.Columns.Keys.Select(Prose.Quote))}."
            );

    private Datum[] Align(List<string> warnings)
    {
        List<Datum> data = [];
        SortedSet<int> early = [];
        foreach (var (index, observation) in _model.Observations.Index())
        {
            var known = WithColumns(ValuesOf(index), warnings).ToLookup(datum => Exists(datum.Reading));
            early.UnionWith(known[false].Select(datum => datum.Row));
            Datum[] usable = [.. Usable(observation, known[true], warnings)];
            if (usable.Length == 0)
            {
                throw new InputException(
                    $"{_series.Name}: The column {Prose.Quote(observation.Column)} has no values after the model's start, t = 0."
                );
            }
            data.AddRange(usable);
            Caution(index, warnings);
        }
        if (early.Count > 0)
        {
            warnings.Add(
                $"Left out {Prose.Count(early.Count, "row")} up to {_series.When(early.Max)}, "
                    + (Times[early.Max] < 0 ? "before the model's start." : "whose reporting period begins before the model's start.")
            );
        }
        return [.. data];
    }

    private List<Datum> ValuesOf(int series)
    {
        var values = _series.Columns[_model.Observations[series].Column];
        List<Datum> data = [];
        foreach (int row in Enumerable.Range(0, Times.Length).Where(row => !double.IsNaN(values[row])))
        {
            var reading = new Reading(series, Times[row]);
            if (UsesNew[series] && _periods[series][row] != _periods[series].Usual)
                _ownPeriods[reading] = OnClock(_periods[series][row])!.Value;
            data.Add(new(reading, values[row], row));
        }
        return data;
    }

    private IEnumerable<Datum> WithColumns(List<Datum> data, List<string> warnings)
    {
        var lacks = data.ToLookup(datum => _columns.EmptyAt(datum.Reading).Any());
        if (lacks[true].Any())
        {
            string observed = Prose.Quote(_model.Observations[data[0].Reading.Series].Column);
            string rows = Prose.List(lacks[true].Select(datum => _series.When(datum.Row)), most: 5);
            var empty = lacks[true].SelectMany(datum => _columns.EmptyAt(datum.Reading)).Distinct();
            warnings.Add($"Left out the {observed} of {rows}, where {Prose.List(empty.Select(Prose.Quote), "or")} is empty.");
        }
        return lacks[false];
    }

    private IEnumerable<Datum> Usable(Observation observation, IEnumerable<Datum> data, List<string> warnings)
    {
        var law = observation.Law.Definition;
        string column = Prose.Quote(observation.Column);
        var negative = data.ToLookup(datum => datum.Value < 0 && law.SampleSpace != SampleSpace.Real);
        if (negative[true].Any())
        {
            warnings.Add(
                $"Left out the negative {column} of {Prose.List(negative[true].Select(datum => _series.When(datum.Row)), most: 5)}. "
                    + "If that is a correction, the values before it are too high."
            );
        }
        foreach (var (_, value, row) in negative[false])
        {
            if (OutsideSampleSpace(law, value) is { } fault)
                throw new InputException($"{_series.Origin(row)}: {column} is {fault}");
        }
        return negative[false];
    }

    // Why a law cannot give a value that is not negative; null if it can.
    private static string? OutsideSampleSpace(IObservationLaw law, double value)
    {
        static string Laws(Func<IObservationLaw, bool> suits) =>
            Prose.List(LawRegistry.Observations.Callable.Where(suits).Select(other => other.Name), "or");
        if (law.SampleSpace == SampleSpace.Counts && !(double.IsInteger(value) && value < 1e18))
        {
            string continuous = Laws(other => other.SampleSpace != SampleSpace.Counts);
            return Invariant($"{value}, but {law.Name} is for whole counts. Use the counts themselves, or {continuous}.");
        }
        if (law.SampleSpace == SampleSpace.Positive && value == 0)
        {
            // Those that allow 0, and have a mean and a spread of their own.
            string replacements = Laws(other => other.SampleSpace != SampleSpace.Positive && other.Arguments is ["mean", _]);
            return $"0, which {law.Name} cannot give. Use {replacements}, or leave the cell empty.";
        }
        return null;
    }

    private void Caution(int series, List<string> warnings)
    {
        var observation = _model.Observations[series];
        bool usesNew = UsesNew[series];
        double period = _periods[series].Usual ?? Period;
        if (usesNew && _periods[series].UnevenRows is [var uneven, ..])
        {
            warnings.Add(
                $"The values of {Prose.Quote(observation.Column)} are unevenly spaced, as at {_series.When(uneven)}, and each new(...) is taken "
                    + $"over at most {_series.Length(period)}. If each counts all since the one before, give `absent: carried`; otherwise `period`."
            );
        }
        if (IsCumulative(observation) && _series.Falls(observation.Column) is { } falls)
            warnings.Add(falls);
        if (usesNew && period > 1 && observation.Law.Arguments.Any(node => _model.Graph.DependenceOf(node).HasFlag(Dependence.Phase)))
        {
            warnings.Add(
                Invariant(
                    $"The observation of {Prose.Quote(observation.Column)} changes with time, and its value at a row's own time goes for all {PeriodOf(series):g6} before. "
                ) + "If the change applies only to what is counted after some row, put it just after that row's time."
            );
        }

        if (usesNew && _series.LooksCumulative(observation.Column) && _series.Columns[observation.Column].Count(double.IsFinite) >= 20)
        {
            warnings.Add(
                $"{Prose.Quote(observation.Column)} hardly ever falls. If it is a running total, give `cumulative: {Prose.Quote(observation.Column)}`, or observe total(...) in place of new(...)."
            );
        }
    }
}
