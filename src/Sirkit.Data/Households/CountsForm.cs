using Sirkit.Chains;
using Sirkit.Data.Tables;
using Sirkit.Households;

namespace Sirkit.Data.Households;

/// <summary>A table with a row for each outcome or each household: chains, or final sizes.</summary>
internal static class CountsForm
{
    /// <summary>Whether the table gives both the households' sizes and their outcomes in columns of their own.</summary>
    public static bool HasSizes(Table table) =>
        table["chain"] is not null
        || ((table["size"] ?? table["contacts"]) is not null && (table["cases"] ?? table["secondary"]) is not null);

    public static void AddTo(StudyBuilder study, Table table, int? givenSize)
    {
        Func<int, Chain?>? chains = table["chain"]?.Parse(ChainText.Parse);
        var primaries = (table["primaries"] ?? (chains is null ? table["primary"] : null))?.Counts();
        Func<int, int?> WithPrimaries(Column others)
        {
            var counts = others.Counts();
            return row => counts(row) + (chains?.Invoke(row)?.Primaries ?? (primaries is null ? 1 : primaries(row)));
        }
        var cases = table["cases"]?.Counts() ?? (table["secondary"] is { } secondary && chains is null ? WithPrimaries(secondary) : null);
        var sizes = SizeColumn.Of(table, givenSize) ?? WithPrimaries(Contacts(table));
        if (chains is null && primaries is null)
            WarnOfUnusedPrimaries(table);

        var outcomes = new HouseholdOutcome?[table.RowCount - (EndsInSums(table, sizes) ? 1 : 0)];
        var distinct = new Dictionary<HouseholdOutcome, HouseholdOutcome>();
        for (int row = 0; row < outcomes.Length; row++)
        {
            if (sizes(row) is { } size && table.At(row, () => chains is null ? FinalSize(size, row) : WithChain(size, row)) is { } outcome)
                outcomes[row] = distinct.TryAdd(outcome, outcome) ? outcome : distinct[outcome];
        }

        var households = HouseholdColumns.Counts(table, rowsAreDistinct: distinct.Count == outcomes.Length);
        List<int> incomplete = [];
        long lost = 0;
        for (int row = 0; row < outcomes.Length; row++)
        {
            if (outcomes[row] is { } outcome && households(row) is { } count)
            {
                study.Add(outcome, count, [row]);
                continue;
            }

            // In a frequency table this is usually a merged cell, and leaving the row out would drop one whole kind of outcome.
            if (households(row) > 1 && (chains is null ? cases!(row) is not null : chains(row) is not null))
            {
                throw table.Error(
                    row,
                    $"The {(sizes(row) is null ? "size" : "number of primaries")} is missing for {Prose.Count(households(row)!.Value, "household")}. Fill it in on every row, or remove this one."
                );
            }

            incomplete.Add(table.Line(row));
            lost += households(row) ?? 0;
        }
        if (incomplete.Count > 0)
            WarnOfIncomplete(table, incomplete, lost);

        HouseholdOutcome? FinalSize(int size, int row) =>
            cases!(row) is { } total && (primaries is null ? 1 : primaries(row)) is { } first
                ? HouseholdOutcome.FromFinalSize(size, first, total)
                : null;

        HouseholdOutcome? WithChain(int size, int row)
        {
            if (chains(row) is not { } chain)
                return null;
            if ((cases?.Invoke(row) ?? chain.Cases) != chain.Cases || (primaries?.Invoke(row) ?? chain.Primaries) != chain.Primaries)
            {
                throw new InputException(
                    $"The chain {chain} has {Prose.Count(chain.Cases, "case")}, {chain.Primaries} of them primary, and the row's other columns disagree. Correct one of them."
                );
            }

            return HouseholdOutcome.FromChain(size, chain);
        }
    }

    private static Column Contacts(Table table)
    {
        if (table["contacts"] is not { } contacts)
        {
            throw table.ErrorAtLine(
                table.Header.Line,
                $"There is no column 'size' or 'contacts'; the header has {table.ListHeaders()}. "
                    + "Give every household's size with `size: N`, or map the column with `column: size=HEADER`."
            );
        }

        // Beside contacts, "cases" may or may not count the primaries, unless the user has said that they do.
        bool isMapped = table.Options.Columns.Keys.Any(name => Header.Key(name) == "cases");
        if (table["chain"] is null && table["secondary"] is null && table["cases"] is { } cases && !isMapped)
        {
            throw table.ErrorAtLine(
                table.Header.Line,
                $"{Prose.Quote(cases.Name)} may be the cases among the contacts, or count the primary cases too. "
                    + $"Give `column: {Prose.Quote("secondary=" + cases.Name)}` or `column: {Prose.Quote("cases=" + cases.Name)}`."
            );
        }
        return contacts;
    }

    // A last row of sums without a label would pass for one very large household.
    private static bool EndsInSums(Table table, Func<int, int?> allSizes)
    {
        var sizes = table["size"] is null && table["secondary"] is not null ? table["contacts"]?.Counts() ?? allSizes : allSizes;
        var cases = (table["cases"] ?? (table["chain"] is null ? table["secondary"] : null))?.Counts();
        int last = table.RowCount - 1;
        bool IsSum(Func<int, int?> column) => Enumerable.Range(0, last).Sum(row => (long?)column(row)) == column(last);
        if (last < 3 || !IsSum(sizes) || (cases is not null && !IsSum(cases)))
            return false;
        if (table["households"]?.Counts() is { } households && households(last) is not null && !IsSum(households))
            return false;
        table.Warnings.Add($"Left out line {table.Line(last)} as totals.");
        return true;
    }

    private static void WarnOfUnusedPrimaries(Table table)
    {
        if (table.Unused.Select(column => column.Name).FirstOrDefault(HouseholdColumns.MayBePrimaries) is not { } misspelt)
            return;
        string fix = Header.Key(misspelt).StartsWith("copr", StringComparison.Ordinal)
            ? $"If {Prose.Quote(misspelt)} counts further ones, add a column 'primaries' that counts them all."
            : $"If {Prose.Quote(misspelt)} is meant, give `column: {Prose.Quote("primaries=" + misspelt)}`.";
        table.Warnings.Add($"There is no 'primaries' column, so each household has one primary case. {fix}");
    }

    private static void WarnOfIncomplete(Table table, List<int> lines, long households)
    {
        string lost = households > lines.Count ? $" ({Prose.Count(households)} households)" : "";
        table.Warnings.Add($"Left out {Table.Lines(lines)}{lost}, where a value is missing.");
    }
}
