using Sirkit.Compartments.Language;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Calibration;

/// <summary>A value from the data, and its row there.</summary>
internal readonly record struct Datum(Reading Reading, double Value, int Row);

/// <summary>The data on a model's own clock, less what the model cannot be compared with.</summary>
internal sealed class Alignment
{
    private readonly CheckedModel _model;
    private readonly TimeSeries _series;

    public Alignment(CheckedModel model, TimeSeries series, double? period, List<string> warnings)
    {
        (_model, _series, Start) = (model, series, StartOf(model, series));
        if (model.Start is null && Start is { } first)
            warnings.Add(Invariant($"The model has no 'start' line, so t = 0 is the first row's date, {first:yyyy-MM-dd}."));
        Times = [.. series.Times.Select(time => Rounding.Tidy(series.IsDated ? Math.Round(time - Start!.Value.DayNumber, 8) : time))];
        UsesNew = [.. model.Observations.Select(observation => Predictor.NewNodesOf(model, observation).Length > 0)];
        Period = period
            ?? series.Period
            ?? (
                UsesNew.Contains(true)
                    ? throw new InputException("One row does not show how long a reporting period is. Give --period.")
                    : 1
            );
        if (
            UsesNew.Contains(true)
            && period is null
            && Times.Zip(Times.Skip(1), (a, b) => (b - a) / Period).Any(gap => Math.Abs(gap - Math.Round(gap)) > 0.01)
        )
        {
            warnings.Add(
                Invariant($"The rows are unevenly spaced, and each new(...) is taken over the smallest gap, {Period:g6}. ")
                    + "If a row counts all since the one before, give --period or observe total(...) instead."
            );
        }

        if (
            UsesNew.Contains(true)
            && period is null
            && Enumerable
                .Range(3, Math.Max(0, Times.Length - 3))
                .FirstOrDefault(row => Enumerable.Range(row - 2, 3).All(own => Times[own] - Times[own - 1] > 1.5 * Period))
                is > 0
                    and var sparse
        )
        {
            warnings.Add(
                Invariant(
                    $"From {series.When(sparse - 3)} the rows lie further apart, but each is still taken to count only the last {Period:g6}. "
                ) + "If they count all since the row before, add the earlier rows up over the same period."
            );
        }

        List<Datum> data = [];
        SortedSet<int> early = [];
        foreach (var (index, observation) in model.Observations.Index())
        {
            var values = series.Columns.GetValueOrDefault(observation.Column)
                ?? throw new InputException(
                    $"The model observes {Prose.Quote(observation.Column)}, but the data have only {Prose.List(series.Columns.Keys.Select(Prose.Quote))}."
                );
            var rows = Enumerable
                .Range(0, Times.Length)
                .Where(row => !double.IsNaN(values[row]))
                .ToLookup(row => Times[row] < (UsesNew[index] ? Period * (1 - 1e-9) : 0));
            early.UnionWith(rows[true]);
            data.AddRange(Usable(observation, rows[false].Select(row => new Datum(new(index, Times[row]), values[row], row)), warnings));
            if (data.Count == 0 || data[^1].Reading.Series != index)
            {
                throw new InputException(
                    $"{series.Name}: The column {Prose.Quote(observation.Column)} has no values after the model's start, t = 0."
                );
            }

            Caution(observation, UsesNew[index], warnings);
        }
        if (early.Count > 0)
        {
            warnings.Add(
                $"Left out {Prose.Count(early.Count, "row")} up to {series.When(early.Max)}, "
                    + (Times[early.Max] < 0 ? "before the model's start." : "whose reporting period begins before the model's start.")
            );
        }
        Data = [.. data];
    }

    /// <summary>The date of t = 0.</summary>
    public DateOnly? Start { get; }

    /// <summary>Of every row.</summary>
    public double[] Times { get; }

    public double Period { get; }

    /// <summary>Whether each series counts what happened in a period.</summary>
    public bool[] UsesNew { get; }

    /// <summary>Series by series, in order of time.</summary>
    public Datum[] Data { get; }

    public static DateOnly? StartOf(CheckedModel model, TimeSeries series) => model.Start ?? series.FirstDate;

    /// <summary>Whether an observation is made only of running totals and of compartments that nobody leaves.</summary>
    public bool IsCumulative(Observation observation)
    {
        var (graph, compartments) = (_model.Graph, _model.Compartments.Count);
        var nodes = graph
            .Needed(observation.Law.Arguments.Take(observation.Law.Name == "binomial" ? 2 : 1), node => !graph.IsConstant(node))
            .Select(node => graph[node])
            .ToList();
        return nodes.Count > 0
            && nodes.TrueForAll(node =>
                node.Operation is Operation.Add or Operation.Multiply
                || (node.Operation == Operation.Divide && graph.IsConstant(node.B))
                || (node.Operation == Operation.State && (node.A >= compartments || !_model.Flows.Exists(flow => flow.From == node.A)))
            );
    }

    private IEnumerable<Datum> Usable(Observation observation, IEnumerable<Datum> data, List<string> warnings)
    {
        var (law, column, isForCounts) = (
            observation.Law.Name,
            Prose.Quote(observation.Column),
            ObservationLaw.Named(observation.Law.Name).IsForCounts
        );
        var negative = data.ToLookup(datum => datum.Value < 0 && (isForCounts || law == "lognormal"));
        if (negative[true].Any())
        {
            warnings.Add(
                $"Left out the negative {column} of {Prose.List(negative[true].Select(datum => _series.When(datum.Row)), most: 5)}. "
                    + "If that is a correction, the values before it are too high."
            );
        }
        foreach (var (_, value, row) in negative[false])
        {
            if (isForCounts && !(double.IsInteger(value) && value < 1e18))
            {
                throw new InputException(
                    Invariant(
                        $"{_series.Origin(row)}: {column} is {value}, but {law} is for whole counts. Use the counts themselves, or normal or lognormal."
                    )
                );
            }

            if (law == "lognormal" && value == 0)
            {
                throw new InputException(
                    $"{_series.Origin(row)}: {column} is 0, which lognormal cannot give. Use negbin or normal, or leave the cell empty."
                );
            }
        }
        return negative[false];
    }

    private void Caution(Observation observation, bool usesNew, List<string> warnings)
    {
        if (IsCumulative(observation) && _series.Falls(observation.Column) is { } falls)
            warnings.Add(falls);
        if (usesNew && Period > 1 && observation.Law.Arguments.Any(node => _model.Graph.DependenceOf(node).HasFlag(Dependence.Phase)))
        {
            warnings.Add(
                Invariant(
                    $"The observation of {Prose.Quote(observation.Column)} changes with time, and its value at a row's own time goes for all {Period:g6} before. "
                ) + "If the change applies only to what is counted after some row, put it just after that row's time."
            );
        }

        if (usesNew && _series.LooksCumulative(observation.Column) && _series.Columns[observation.Column].Count(double.IsFinite) >= 20)
        {
            warnings.Add(
                $"{Prose.Quote(observation.Column)} hardly ever falls. If it is a running total, observe total(...) in place of new(...)."
            );
        }
    }
}
