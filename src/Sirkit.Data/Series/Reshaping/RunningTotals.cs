using Sirkit.Compartments.Surveillance;

namespace Sirkit.Data.Series.Reshaping;

/// <summary>Turns running totals into new counts. Each is the rise since the total before, however long ago that was.</summary>
internal static class RunningTotals
{
    public static void Apply(SeriesDraft draft, IEnumerable<string> names, AbsentRows? absent)
    {
        foreach (var column in names.Select(name => draft.Named(name, "`cumulative`")).Distinct())
        {
            string name = Prose.Quote(column.Name);
            if (column.IsLevel)
            {
                throw draft.Table.Error(
                    $"`cumulative` turns {name} into new counts, but the model does not observe new(...) there. Change one of the two."
                );
            }

            if (column.Entries.Count < 2)
                throw draft.Table.Error($"`cumulative` needs two or more values of {name}.");

            var first = column.Entries[0];
            column.Entries = [.. column.Entries.Zip(column.Entries.Skip(1), (before, after) => Rise(before, after, absent))];
            column.WasCumulative = true;
            string step = $"{name} is turned from a running total into new counts.";
            if (first.Value == 0)
                column.Entries.Insert(0, first);
            else
                step += Invariant($" Its first value, {first.Value:0.###}, is left out, since it may be from any time before.");
            draft.Steps.Add(step);
            draft.Table.Warnings.AddRange(Falls(draft, column));
        }
    }

    // Where an absent row means that nothing happened, the whole rise belongs to the last period.
    private static Entry Rise(Entry before, Entry after, AbsentRows? absent)
    {
        double? span = absent == AbsentRows.Zero ? after.Span : ReportingPeriods.Gap(before.Time, after.Time);
        return new(after.Time, after.Value - before.Value, span);
    }

    private static IEnumerable<string> Falls(SeriesDraft draft, DraftColumn column)
    {
        var falls = column.Entries.FindAll(entry => entry.Value < 0);
        if (falls.Count == 0)
            yield break;
        string times = Prose.List(falls.Select(entry => draft.When(entry.Time)), most: 5);
        yield return falls.Count > Math.Max(2, 0.2 * column.Entries.Count)
            ? $"{Prose.Quote(column.Name)} falls {Prose.Count(falls.Count)} times, so it does not seem to be a running total. Check `cumulative`."
            : $"The total {Prose.Quote(column.Name)} falls at {times}, so its new count there is negative. If that is a correction, the counts before it are too high.";
    }
}
