using Sirkit.Numerics;

namespace Sirkit.Compartments.Language;

/// <summary>
/// Turns series("file", column) into nodes. Between two rows it is level + slope × (t - knot), and those three are looked up at the phase,
/// so engines need nothing but to stop at the rows.
/// </summary>
internal sealed class SeriesBinder(CheckedModel model, Func<ColumnRequest, TimeSeries>? readSeries)
{
    private const int MostValues = 5_000_000;

    private readonly Dictionary<Wanted, int> _nodes = [];
    private long _values;

    public int Bind(CallSyntax call, Scope scope)
    {
        var wanted = Parse(call, scope);
        if (!_nodes.TryGetValue(wanted, out int node))
        {
            node = Build(wanted, call.Arguments[0].Value.Place);
            _nodes[wanted] = node;
        }
        return node;
    }

    private static Wanted With(Wanted wanted, ArgumentSyntax argument)
    {
        string word = GroupValues.Word(argument.Value);
        var request = wanted.Request;
        return (argument.Name?.Text, word) switch
        {
            (null, "steps") => wanted with { InSteps = true },
            (null, "hold") => wanted with { Holds = true },
            ("time", _) => wanted with { Request = request with { Time = word } },
            ("sheet", _) => wanted with { Request = request with { Sheet = word } },
            ("decimal", _) => wanted with { Request = request with { Decimal = word } },
            ("encoding", _) => wanted with { Request = request with { Encoding = word } },
            ("date_format", _) => wanted with { Request = request with { DateFormat = word } },
            _ => throw new ModelError(
                argument.Name?.Place ?? argument.Value.Place,
                "After the column, series() takes steps, hold, time =, date_format =, sheet =, decimal = and encoding =."
            ),
        };
    }

    // An index's variable stands for its label, so each group can have a column of its own.
    private static string ColumnOf(Syntax value, Scope scope) =>
        value is NameSyntax { Subscripts: [] } name && scope.Find(name.Name) is { } variable
            ? variable.Index.Labels[variable.Place]
            : GroupValues.Word(value);

    private Wanted Parse(CallSyntax call, Scope scope)
    {
        if (
            call.Arguments is not [{ Name: null, Value: LiteralSyntax { Token: { Kind: TokenKind.Text } file } }, var column, ..]
            || column.Name is { Text: not "column" }
            || call.Arguments.Any(argument => argument.From is not null)
        )
        {
            throw new ModelError(
                call.Place,
                "series() takes a file's name in quotes and then a column, as in series(\"doses.csv\", first_doses)."
            );
        }
        var request = new ColumnRequest(file.Text, ColumnOf(column.Value, scope), PrefersDates: model.Start is not null)
        {
            Unit = model.Unit,
        };
        return call.Arguments.Skip(2).Aggregate(new Wanted(request), With);
    }

    private int Build(Wanted wanted, Place place)
    {
        var (times, values) = Read(wanted.Request, place);
        var span = wanted.Holds ? Interval.Everything : new Interval(times[0], times[^1]);
        var reach = new SeriesReach(wanted.Request.File, span, place);
        return (wanted.InSteps ? Steps(times, values, reach) : Lines(times, values, reach)).Node;
    }

    // A row that repeats the one before needs no stop.
    private Term Steps(double[] times, double[] values, SeriesReach reach)
    {
        int[] changes = [.. Enumerable.Range(1, times.Length - 1).Where(row => values[row] != values[row - 1])];
        return Lookup([.. changes.Select(row => times[row])], [values[0], .. changes.Select(row => values[row])], reach);
    }

    private Term Lines(double[] times, double[] values, SeriesReach reach)
    {
        var slopes = new double[times.Length + 1];
        for (int row = 1; row < times.Length; row++)
            slopes[row] = (values[row] - values[row - 1]) / (times[row] - times[row - 1]);
        var level = Lookup(times, [values[0], .. values], reach);
        var slope = Lookup(times, slopes, reach);
        var knot = Lookup(times, [times[0], .. times], reach);
        var time = level with { Node = model.Graph.Add(Operation.Time) };
        var line = level + slope * (time - knot);

        // Rounding must not take a line that ends at 0 below it.
        return values.Min() >= 0 ? line.Apply(Operation.Max, line.Number(0)) : line;
    }

    private Term Lookup(double[] knots, double[] values, SeriesReach reach)
    {
        var graph = model.Graph;
        graph.Columns.Add(new SeriesColumn(knots, values, reach));
        return new Term(graph, graph.Add(Operation.Lookup, graph.Columns.Count - 1));
    }

    private (double[] Times, double[] Values) Read(ColumnRequest request, Place place)
    {
        var series = Load(request, place);
        var column = series.Columns[request.Column];
        int[] known = [.. Enumerable.Range(0, column.Count).Where(row => !double.IsNaN(column[row]))];
        _values += known.Length;
        if (known.Length == 0)
            throw new ModelError(place, $"{request.File} has no values of {Prose.Quote(request.Column)}.");
        if (_values > MostValues)
        {
            throw new ModelError(
                place,
                $"A model's series may have {Prose.Count(MostValues)} values in all. Use longer periods, or fewer columns."
            );
        }

        if (series.IsDated && model.Calendar is null)
        {
            throw new ModelError(
                place,
                $"{request.File} has dates, which need the date of t = 0. Add a line such as 'start {series.When(0)[..10]}'."
            );
        }

        int blanks = known[^1] - known[0] + 1 - known.Length;
        if (blanks > 0)
        {
            model.Warnings.Add(
                $"{request.File} has no {Prose.Quote(request.Column)} in {Prose.Count(blanks, "row")}, and the series runs across those from the values beside them. If they mean 0, write 0."
            );
        }
        if (!series.IsDated && series.Times[0] is >= 1800 and <= 2200)
        {
            model.Warnings.Add(
                Invariant(
                    $"The times in {request.File} are taken as t itself, from t = {series.Times[0]:g6}. If they are years, write them as dates."
                )
            );
        }
        double TimeOf(int row) => series.IsDated ? model.Calendar!.TimeOf(series.Times[row]) : Rounding.Tidy(series.Times[row]);
        double[] times = Array.ConvertAll(known, TimeOf);
        if (times.Zip(times.Skip(1)).Any(pair => pair.First >= pair.Second))
            throw new ModelError(place, $"Some times of {request.File} are too close together to tell apart.");
        return (times, Array.ConvertAll(known, row => column[row]));
    }

    private TimeSeries Load(ColumnRequest request, Place place)
    {
        try
        {
            return readSeries?.Invoke(request)
                ?? throw new InputException("This model was not given a way to read series. Read it with ModelFile.Read.");
        }
        catch (InputException error)
        {
            throw new ModelError(place, error.Message);
        }
    }

    private sealed record Wanted(ColumnRequest Request, bool InSteps = false, bool Holds = false);
}
