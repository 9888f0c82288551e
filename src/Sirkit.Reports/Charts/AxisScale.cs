namespace Sirkit.Reports.Charts;

/// <summary>An axis fitted to its data: where a value lies on it, where it ends, and its ticks.</summary>
internal sealed class AxisScale
{
    private readonly Axis _axis;

    public AxisScale(Axis axis, IEnumerable<double> values, bool isVertical)
    {
        _axis = axis;
        Label = axis.Label;
        if (axis.Categories is { } names)
        {
            (From, To) = isVertical ? (names.Count - 0.4, -0.6) : (-0.6, names.Count - 0.4);
            Ticks = [.. names.Select((name, index) => ((double)index, name.Length > 30 ? name[..29] + "…" : name))];
            return;
        }

        double[] places = [.. values.Select(Place).Where(double.IsFinite).DefaultIfEmpty(0)];
        double low = axis.Least is { } least ? Place(least) : places.Min();
        double high = axis.Most is { } most ? Place(most) : places.Max();
        double margin = high > low ? 0.04 * (high - low) : Math.Max(0.5, 0.05 * Math.Abs(low));
        From = axis.Least is null ? low - margin : low;
        To = axis.Most is null || high <= low ? Math.Max(low, high) + margin : high;
        if (axis.Calendar is { } calendar && (To - From) * calendar.Unit.Days is >= 5 and < 36_500 && calendar.Start.Year < 9800)
        {
            Ticks = DateTicks(calendar);
            return;
        }
        Ticks = [.. TickValues().Select(value => (Place(value), Text(value)))];
        if (axis.Calendar is var (start, unit) && unit != TimeUnit.Day)
            Label = Invariant($"Time ({unit.Name} from {start:yyyy-MM-dd})");
    }

    public string Label { get; }

    public double From { get; }

    public double To { get; }

    public IReadOnlyList<(double Place, string Text)> Ticks { get; }

    /// <summary>The least of 1, 2 or 5 times a power of ten that is no smaller.</summary>
    public static double RoundStep(double rough)
    {
        double unit = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        return unit
            * (rough / unit) switch
            {
                > 5 => 10,
                > 2 => 5,
                > 1 => 2,
                _ => 1,
            };
    }

    public double Place(double value) =>
        _axis.Scale switch
        {
            Scale.SquareRoot => Math.Sqrt(value),
            Scale.Logarithmic => Math.Log10(value),
            _ => value,
        };

    /// <summary>Places for drawing: what lies at infinity is put well beyond the edge.</summary>
    public double[] Places(IEnumerable<double> values) =>
        [
            .. values.Select(value =>
                Math.Clamp(Place(value), Math.Min(From, To) - 10 * Math.Abs(To - From), Math.Max(From, To) + 10 * Math.Abs(To - From))
            ),
        ];

    private static string Text(double value) =>
        Math.Abs(value) switch
        {
            0 => "0",
            < 1e-4 or >= 1e12 => Invariant($"{value:0.######e0}"),
            >= 1e9 when value % 1e7 == 0 => Invariant($"{value / 1e9:0.##}bn"),
            >= 1e6 when value % 1e4 == 0 => Invariant($"{value / 1e6:0.##}M"),
            _ => Invariant($"{value:#,0.#########}"),
        };

    // The first days of months, or over a short span every few days.
    private List<(double Place, string Text)> DateTicks(Calendar calendar)
    {
        var (start, unit) = calendar;
        double from = From * unit.Days;
        double to = To * unit.Days;
        double span = to - from;
        int months = span < 80 ? 0 : ((int[])[1, 2, 3, 6, 12, 24, 60, 120, 240]).First(step => span / (30.4 * step) <= 6.1);
        int days = (int)Math.Ceiling(span / 6 / (span > 30 ? 7 : 1)) * (span > 30 ? 7 : 1);
        string pattern = months switch
        {
            0 => "d MMM",
            < 12 => "MMM yyyy",
            _ => "yyyy",
        };
        bool IsTick(int day)
        {
            var date = start.AddDays(day);
            int month = 12 * date.Year + date.Month - 1;
            return months == 0 ? day % days == 0 : date.Day == 1 && month % months == 0;
        }
        var ticks = Enumerable.Range((int)Math.Ceiling(Math.Max(0, from)), (int)span + 1).Where(day => day <= to && IsTick(day));
        return
        [
            .. ticks.Select(day =>
                (day / unit.Days, start.AddDays(day).ToString(pattern, System.Globalization.CultureInfo.InvariantCulture))
            ),
        ];
    }

    private List<double> TickValues()
    {
        double from = From;
        double to = To;
        if (_axis.Scale != Scale.Linear)
        {
            // Round numbers from the top down, each far enough from the last.
            (from, to) = _axis.Scale == Scale.Logarithmic ? (Math.Pow(10, From), Math.Pow(10, To)) : (0, To * To);
            double[] leads = _axis.Scale == Scale.Logarithmic && To - From > 3 ? [1] : [5, 2, 1];
            List<double> ticks = [];
            for (int power = (int)Math.Log10(to) + 1; power > -320 && Math.Pow(10, power + 1) > from; power--)
            {
                foreach (
                    double value in leads
                        .Select(lead => lead * Math.Pow(10, power))
                        .Where(value => value <= to && value >= Math.Max(_axis.IsWhole ? 1 : 0, from * (1 - 1e-9)))
                )
                {
                    double gap = 0.085 * (To - From);
                    if ((ticks.Count == 0 || Place(ticks[^1]) - Place(value) > gap) && (from > 0 || Place(value) > gap))
                        ticks.Add(value);
                }
            }
            if (from == 0 || ticks.Count > 1)
                return from == 0 ? [.. ticks, 0] : ticks;
        }

        double step = Math.Max(_axis.IsWhole ? 1 : 0, RoundStep((to - from) / (to >= 1e4 ? 6 : 8)));
        double first = Math.Ceiling(from / step - 1e-9);
        return [.. Enumerable.Range(0, 12).Select(index => (first + index) * step).TakeWhile(value => value <= to + 1e-9 * step)];
    }
}
