using Sirkit.Compartments;
using Sirkit.Households.People;
using Sirkit.Households.People.Onsets;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Households;

/// <summary>Who may have infected whom. A member is known by their place in the household, from 1, and by their line in the file.</summary>
internal static class SourceTable
{
    public const string Outside = "outside";

    private const int MostShown = 12;

    public static TidyTable Of(PersonFit fit, PeopleList people)
    {
        IEnumerable<object?[]> Rows(CaseSources sources) =>
            sources
                .Chances.Index()
                .Where(each => each.Item > 0)
                .Select(each => Row(sources, each.Index < sources.Timeline.Members ? each.Index : null, each.Item));
        object?[] Row(CaseSources sources, int? source, double chance) =>
            [
                sources.Timeline.Household.Name,
                sources.Member + 1,
                LineOf(sources.Timeline, sources.Member, people),
                OnsetOf(sources, people),
                source is null ? Outside : "member",
                source + 1,
                LineOf(sources.Timeline, source, people),
                chance,
            ];
        return new(
            ["household", "member", "line", "onset", "source", "source_member", "source_line", "probability"],
            fit.Sources.SelectMany(Rows)
        );
    }

    public static TableBlock Likeliest(PersonFit fit, PeopleList people)
    {
        string Who(Timeline timeline, int? member) =>
            member is null ? Outside : Invariant($"member {member + 1}, line {LineOf(timeline, member, people)}");
        string[] Row(CaseSources sources) =>
            [
                sources.Timeline.Household.Name,
                Who(sources.Timeline, sources.Member),
                Invariant($"{OnsetOf(sources, people) ?? "unknown"}"),
                Who(sources.Timeline, sources.Likeliest),
                EstimateBlocks.Coverage(sources.Chances.Max()),
            ];
        string rest = fit.Sources.Count > MostShown ? $"These are the first {MostShown} of {Prose.Count(fit.Sources.Count)} cases. " : "";
        return new(
            ["Household", "Case", "Onset", "Likeliest source", "Chance"],
            [.. fit.Sources.Take(MostShown).Select(Row)],
            TextColumns: 4
        )
        {
            Note = $"{rest}The chances take the estimates as true. `sources` writes them for every case and every possible source.",
        };
    }

    public static int? LineOf(Timeline timeline, int? member, PeopleList people) =>
        member is { } place && timeline.Household.Members[place].Row is >= 0 and var row ? people.Lines?[row] : null;

    /// <summary>A date as text, or a day; null if it is missing.</summary>
    public static object? OnsetOf(CaseSources sources, PeopleList people)
    {
        if (sources.Timeline.Household.Members[sources.Member].Onset is not { } day)
            return null;
        return people.IsDated ? TimeSeries.When(day, isDated: true) : day;
    }
}
