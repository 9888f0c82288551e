using Sirkit.Data.Tables;

namespace Sirkit.Data.Series.Reshaping;

/// <summary>Finds rows that are the totals of others, as a country is listed among its regions. Adding both would count everyone twice.</summary>
internal static class TotalRows
{
    // Totals take in cases whose group is unknown, so they match the parts only roughly.
    private const double Mismatch = 0.03;

    // With fewer other labels, one may equal their sum by chance.
    private const int PartsToBeSure = 4;

    /// <summary>Refuses a sum that surely takes in totals, and warns of one that may.</summary>
    public static void Check(SeriesRecords records)
    {
        foreach (var (label, value, isSure) in Find(records))
        {
            string cause = $"The rows where {Prose.Quote(label.Name)} is {Prose.Quote(value)} seem to be the totals of the others";
            string fix = $"Keep them alone with `where: {Prose.Quote($"{label.Name}={value}")}`, or give a `where` for each part to add.";
            if (isSure && !records.IsFiltered(label))
                throw records.Table.Error($"{cause}, so `sum` would count everyone twice. {fix}");
            records.Table.Warnings.Add($"{cause}. If so, `sum` counts everyone twice. {fix}");
        }
    }

    public static IEnumerable<(Column Label, string Value, bool IsSure)> Find(SeriesRecords records)
    {
        var amounts = records.Values.Where(values => records.Timed.All(record => double.IsInteger(values.Numbers(record) ?? 0))).ToList();
        var labels = records.Labels.Where(label => label.Distinct.Count > 1);
        List<int[]> found = [];
        foreach (var label in labels.OrderBy(label => label.Known.All(NumberColumn.LooksNumeric)))
        {
            var groups = records.Timed.GroupBy(record => records.LabelOf(label, record)).ToList();
            var named = groups.Find(group => Clutter.MayBeTotalLabel(group.Key));
            var total = named ?? Matching(records, groups, amounts.Where(values => values.Cells != label));
            if (total is null || found.Exists(total.SequenceEqual))
                continue;
            found.Add([.. total]);
            yield return (label, total.Key, named is not null || groups.Count > PartsToBeSure);
        }
    }

    private static IGrouping<string, int>? Matching(
        SeriesRecords records,
        List<IGrouping<string, int>> groups,
        IEnumerable<ValueColumn> amounts
    )
    {
        // Two equal halves, such as men and women, are no total and part. A label that comes and goes with the numbers is no group.
        int times = records.Timed.DistinctBy(records.TimeOf).Count();
        if (groups.Count < 3 || !groups.Exists(group => group.Count() >= times / 2.0))
            return null;
        foreach (var values in amounts.Where(values => values.Cells.Distinct.Count > groups.Count || times < 3))
        {
            double Sum(IEnumerable<int> some) => some.Sum(record => values.Numbers(record) ?? 0);
            var largest = groups.MaxBy(Sum)!;
            var isTotal = largest.ToHashSet();
            double Excess(IGrouping<double, int> row) => Math.Abs(2 * Sum(row.Where(isTotal.Contains)) - Sum(row));
            if (Sum(largest) > 0 && records.Timed.GroupBy(records.TimeOf).Sum(Excess) <= Mismatch * Sum(largest))
                return largest;
        }
        return null;
    }
}
