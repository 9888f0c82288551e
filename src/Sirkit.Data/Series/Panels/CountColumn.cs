using Sirkit.Data.Tables;

namespace Sirkit.Data.Series.Panels;

/// <summary>Chooses the one column to forecast.</summary>
internal static class CountColumn
{
    /// <summary>What a column is called in results unless the user, or a model, names it.</summary>
    public const string UsualName = "cases";

    /// <summary>The names that `column` gives to columns other than the time.</summary>
    public static string[] NamedIn(SeriesOptions options) => [.. options.Table.Columns.Keys.Where(name => Header.Key(name) != "time")];

    /// <exception cref="InputException">There is none, or it is not clear which.</exception>
    public static ValueColumn Choose(SeriesRecords records, SeriesOptions options)
    {
        var numbers = records.Values.Where(values => records.RecordsInRow > 1 || !records.IsFiltered(values.Cells)).ToList();
        if (numbers.Count == 0)
            throw records.Table.Error("No column holds counts. If each row is one case, give `count`.");

        static bool IsAmong(ValueColumn values, IEnumerable<string> names) =>
            names.Any(name => Header.Key(name) == Header.Key(values.Name));
        bool IsWhole(ValueColumn values) => records.Timed.All(record => double.IsInteger(values.Numbers(record) ?? 0));
        Predicate<ValueColumn>[] signs =
        [
            _ => true,
            values => IsAmong(values, NamedIn(options)),
            values => IsAmong(values, options.Cumulative),
            values => IsAmong(values, [UsualName]),
            values => IsWhole(values) && values.Cells.Distinct.Count > 1,
        ];
        foreach (var sign in signs)
        {
            if (numbers.FindAll(sign) is [var only])
                return only;
        }

        string names = Prose.List(numbers.Select(values => Prose.Quote(values.Cells.Name)));
        string name = numbers[0].Use is null ? UsualName : numbers[0].Name;
        throw records.Table.Error($"It is not clear which column to forecast, of {names}. Name one, as in `column: {name}=HEADER`.");
    }
}
