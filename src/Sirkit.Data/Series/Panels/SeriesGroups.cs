using Sirkit.Data.Tables;

namespace Sirkit.Data.Series.Panels;

/// <summary>The records of one of a file's series.</summary>
/// <param name="Label">Null if the file is one series.</param>
/// <param name="Records">In the order of the file.</param>
internal sealed record SeriesGroup(string? Label, int[] Records);

/// <summary>Divides a file's records by their labels, which stay text.</summary>
internal static class SeriesGroups
{
    private const string Blank = "(blank)";

    /// <summary>In the order of their labels, so that the order of the rows does not matter.</summary>
    public static SeriesGroup[] Of(SeriesRecords records, Column[] by)
    {
        if (by.Length == 0)
            return [new(Label: null, records.Timed)];
        if (by.Except(records.Labels).FirstOrDefault() is { } used)
        {
            throw records.Table.Error(
                $"`by` names {Prose.Quote(used.Name)}, which holds the times or the counts. It needs a column of labels."
            );
        }

        int[] firstAlike = FirstAlikeRows(records.Table.RowCount, by);
        SeriesGroup[] groups =
        [
            .. records
                .Timed.GroupBy(record => firstAlike[record / records.RecordsInRow])
                .Select(group => new SeriesGroup(LabelOf(group.Key, by), [.. group]))
                .OrderBy(group => group.Label, StringComparer.Ordinal),
        ];
        if (groups.Zip(groups.Skip(1)).FirstOrDefault(pair => pair.First.Label == pair.Second.Label).First is { } twin)
            throw records.Table.Error($"Two series would both be labelled {Prose.Quote(twin.Label!)}. Fill in the empty cells of `by`.");
        return groups;
    }

    // Labels that differ only in case or in Unicode form are one, as they are for `where`.
    private static int[] FirstAlikeRows(int rows, Column[] by)
    {
        var firstAlike = new int[rows];
        foreach (var column in by)
        {
            Dictionary<string, int> codes = new(Spelling.Comparer);
            int[] alike = [.. column.Distinct.Select((cell, code) => codes.TryAdd(cell, code) ? code : codes[cell])];
            Dictionary<(int Before, int Own), int> firsts = [];
            for (int row = 0; row < rows; row++)
            {
                var key = (firstAlike[row], alike[column.Code(row)]);
                firstAlike[row] = firsts.TryAdd(key, row) ? row : firsts[key];
            }
        }
        return firstAlike;
    }

    private static string LabelOf(int row, Column[] by) =>
        string.Join(", ", by.Select(column => column[row]).Where(cell => cell.Length > 0).DefaultIfEmpty(Blank));
}
