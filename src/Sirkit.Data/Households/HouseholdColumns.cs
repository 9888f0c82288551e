using Sirkit.Data.Tables;

namespace Sirkit.Data.Households;

/// <summary>The columns of household files.</summary>
internal static class HouseholdColumns
{
    private const string Role = "role";

    private static readonly Field Chain = new("chain", "chains", "epidemic chain", "chain type");

    private static readonly Field Households = new(
        "households",
        "number of households",
        "no of households",
        "n households",
        "count",
        "frequency",
        "freq"
    );

    public static TableLayout Study(IReadOnlyList<string> traits) =>
        new(
            [
                Chain,
                Households,
                new("size", "household size", "hh size", "family size", "group size"),
                new("primaries", "primary cases", "index cases"),
                new("cases", "total cases", "final size"),
                new("household", "household id", "hh", "hh id", "family", "family id"),
                new("contacts", "household contacts", "number of contacts", "no of contacts", "n contacts"),
                new("secondary", "secondary cases", "secondaries", "secondary infections", "infected contacts", "contacts infected"),
                new("infected", "number infected", "no infected", "test result", "pcr result", "lab result", "result"),
                new("primary", "primary case", "index case", "is primary", "is index", Role),
                new("generation"),
                new("onset", "onset date", "date of onset", "onset day"),
                new("end"),
            ],
            ["chain", "cases", "secondary", "infected"],
            traits
        )
        {
            KeepsRejected = true,
            MayHaveBanner = true,
        };

    public static TableLayout Pairs { get; } =
        new(
            [
                Chain,
                Households,
                new("interval", "serial interval", "gap"),
                new("start1"),
                new("end1"),
                new("start2"),
                new("end2"),
                new("size"),
            ],
            ["interval", "start1"],
            []
        );

    /// <summary>Whether a column headed "role" marks no primary case, because it has others, such as mother and child.</summary>
    public static bool HasOtherRoles(Table table, IReadOnlyDictionary<string, bool?> words)
    {
        bool isMapped = table.Options.Columns.Keys.Any(name => Header.Key(name) == "primary");
        if (isMapped || table["primary"] is not { } roles || Header.Key(roles.Name) != Role)
            return false;
        return !roles.Distinct.Any(new StatusWords(table, words).NamesPrimary);
    }

    public static TableLayout WithoutRoles(TableLayout layout) =>
        layout with
        {
            Fields = [.. layout.Fields.Select(field => field with { Aliases = [.. field.Aliases.Except([Role])] })],
        };

    public static bool MayBePrimaries(string header) =>
        header.Contains("prim", StringComparison.OrdinalIgnoreCase) || header.Contains("index", StringComparison.OrdinalIgnoreCase);

    /// <summary>
    /// Each row's number of households. Without that column every row is one household, and taking a frequency table that way would be
    /// a silent disaster, so a column that might hold the counts is named in a warning.
    /// </summary>
    public static Func<int, int?> Counts(Table table, bool rowsAreDistinct)
    {
        if (table["households"] is { } column)
            return column.Unmerged().Counts();
        var suspects = table
            .Unused.Where(unused =>
                unused.Sample.Length > 0
                && unused.Sample.All(char.IsAsciiDigit)
                && Header.Key(unused.Name) != "id"
                && !MayBePrimaries(unused.Name)
            )
            .Select(unused => unused.Name)
            .Concat(rowsAreDistinct && table["household"] is { } singular ? [singular.Name] : []);
        string? suspect = suspects.FirstOrDefault();
        if (suspect is not null || (rowsAreDistinct && table.RowCount > 1))
        {
            table.Warnings.Add(
                "There is no 'households' column, so each row counts as one household."
                    + (
                        suspect is null
                            ? ""
                            : $" If {Prose.Quote(suspect)} holds the counts, give `column: {Prose.Quote("households=" + suspect)}`."
                    )
            );
        }
        return _ => 1;
    }
}
