using Sirkit.Households;
using Sirkit.Households.People;
using Sirkit.Households.People.Onsets;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Households;

/// <summary>The charts of a model of people.</summary>
internal sealed class PersonCharts(HouseholdFit fit)
{
    private const int MostTimelines = 12;
    private const int MostDays = 60;
    private const double WidestRatio = 100;

    private PersonFit People => fit.ByPerson!;

    /// <summary>Null if no ratio could be estimated.</summary>
    public ChartBlock? Forest()
    {
        var rows = People.Effects.Where(each => each.Effect.Role != Role.Size && each.Estimate.Value is not null).ToList();
        if (rows.Count == 0)
            return null;
        Chart Draw()
        {
            static double Shown(double ratio) => Math.Clamp(ratio, 1 / WidestRatio, WidestRatio);
            IEnumerable<Layer> Marks(Role role, int colour)
            {
                var own = rows.Index()
                    .Where(row => row.Item.Effect.Role == role)
                    .Select(row => (Place: (double)row.Index, row.Item.Estimate))
                    .ToList();
                if (own.Count == 0)
                    yield break;
                double[] places = [.. own.Select(row => row.Place)];
                yield return new Ranges(
                    null,
                    places,
                    [.. own.Select(row => Shown(row.Estimate.Lower))],
                    [.. own.Select(row => Shown(row.Estimate.Upper))],
                    colour
                );
                yield return new Points(null, [.. own.Select(row => Shown(row.Estimate.Value!.Value))], places, colour);
            }
            double least = rows.Select(row => Shown(row.Estimate.Lower)).Append(1).Min();
            double most = rows.Select(row => Shown(row.Estimate.Upper)).Append(1).Max();
            double margin = Math.Pow(most / least, 0.05);
            return new(
                new Axis("Hazard ratio (log scale)")
                {
                    Scale = Scale.Logarithmic,
                    Least = least / margin,
                    Most = most * margin,
                },
                new Axis("") { Categories = [.. rows.Select(row => row.Effect.Name)] },
                [.. Marks(Role.Susceptibility, 0), .. Marks(Role.Infectivity, 1), new Rule(null, 1, IsVertical: true)]
            );
        }
        string level = Prose.Level(rows[0].Estimate.Level);
        return new(
            "forest",
            $"Hazard ratios with their {level} intervals, each adjusted for the others. At the dashed line there is no effect.",
            Draw
        );
    }

    public ChartBlock Serial()
    {
        var serial = People.SerialInterval!;
        int last = Math.Clamp(Array.FindLastIndex(serial.Weights, weight => weight > 0.002), 1, MostDays);
        double[] days = [.. Enumerable.Range(1, last).Select(day => (double)day)];
        string how = People.Onsets!.EstimatesSerialInterval ? "as estimated" : "as it was given";
        return new("serial-interval", $"The serial interval, {how}: when a case's infectivity falls, counted from their onset.", () =>
            new(
                new Axis("Days from one onset to the next") { IsWhole = true },
                new Axis("Share") { Least = 0 },
                [new Bars(null, days, [.. days.Select(day => serial[(int)day])], 0)]
            )
        );
    }

    public IEnumerable<ChartBlock> Timelines()
    {
        static bool IsDated(Timeline timeline) =>
            timeline.Household.Members.All(member => member.Infected != true || member.Onset is not null);
        var shown = People.Sources.GroupBy(sources => sources.Timeline).Where(group => IsDated(group.Key)).Take(MostTimelines).ToList();
        if (shown.Count == 0)
            yield break;
        const string caption =
            "The first households with spread. Each case has a line from the member who most likely infected them, or none if that was someone outside.";
        yield return new("timelines", caption, () => TimelineChart(shown));
    }

    public ChartBlock Counts()
    {
        var byCases = fit.Table.Rows.GroupBy(row => row.Outcome.NewCases).OrderBy(group => group.Key).ToList();
        return new("counts", "Observed and expected households, by the number of contacts known to be infected.", () =>
            Beside(
                "Infected contacts",
                "Households",
                [.. byCases.Select(rows => (rows.Key, rows.Sum(row => row.Observed), rows.Sum(row => row.Expected)))]
            )
        );
    }

    public ChartBlock Lags() =>
        new("onsets", "Observed and expected onsets of contacts, by the day after their household's first.", () =>
            Beside(
                "Days after the first onset",
                "Cases",
                [.. fit.Lags.Select((lag, day) => (day, lag.Observed, lag.Expected)).Skip(1).Take(MostDays)]
            )
        );

    private static Chart TimelineChart(List<IGrouping<Timeline, CaseSources>> households)
    {
        List<(double Day, double Height)> primaries = [];
        List<(double Day, double Height)> atHome = [];
        List<(double Day, double Height)> outside = [];
        List<Line> links = [];
        foreach (var (row, household) in households.Index())
        {
            var timeline = household.Key;
            int[] cases =
            [
                .. Enumerable
                    .Range(0, timeline.Members)
                    .Where(member => timeline.Onsets[member] < Outbreaks.Never)
                    .OrderBy(member => timeline.Onsets[member]),
            ];
            (double, double) PlaceOf(int member) =>
                (timeline.Onsets[member], row + 0.6 * ((double)Array.IndexOf(cases, member) / (cases.Length - 1) - 0.5));
            primaries.AddRange(cases.Where(member => timeline.IsPrimary[member]).Select(PlaceOf));
            foreach (var sources in household)
            {
                (sources.Likeliest is null ? outside : atHome).Add(PlaceOf(sources.Member));
                if (sources.Likeliest is { } source && cases.Contains(source))
                    links.Add(Link([PlaceOf(source), PlaceOf(sources.Member)]));
            }
        }

        static double[] Days(List<(double Day, double Height)> places) => [.. places.Select(place => place.Day)];
        static double[] Heights(List<(double Day, double Height)> places) => [.. places.Select(place => place.Height)];
        static Line Link(List<(double Day, double Height)> ends) => new(null, Days(ends), Heights(ends), Layer.Black) { IsFaint = true };
        Points[] marks =
        [
            new("Primary case", Days(primaries), Heights(primaries), Layer.Black),
            new("Infected at home", Days(atHome), Heights(atHome), 0),
            new("Infected outside", Days(outside), Heights(outside), 1),
        ];
        return new(
            new Axis("Days after the first onset") { IsWhole = true },
            new Axis("Household") { Categories = [.. households.Select(household => household.Key.Household.Name)] },
            [.. links, .. marks.Where(points => points.X.Length > 0)]
        );
    }

    private Chart Beside(string across, string counted, (int Place, long Observed, double Expected)[] rows)
    {
        double[] places = [.. rows.Select(row => (double)row.Place)];
        return new(
            new Axis(across) { IsWhole = true },
            new Axis($"{counted} (square-root scale)")
            {
                Scale = Scale.SquareRoot,
                Least = 0,
                IsWhole = true,
            },
            [
                new Bars("Observed", places, [.. rows.Select(row => (double)row.Observed)], Layer.Grey),
                new Points(fit.Model.Name, places, [.. rows.Select(row => row.Expected)], 0),
            ]
        );
    }
}
