using System.Globalization;
using Sirkit.Data.Tables;
using Sirkit.Households;

namespace Sirkit.Data.Households;

/// <summary>Adds up households that have the same outcome and traits.</summary>
internal sealed class StudyBuilder(Table table, IReadOnlyList<string> traitNames)
{
    private readonly string[] _names = [.. traitNames.Distinct()];
    private readonly Func<int, string?>?[] _traits = [.. traitNames.Distinct().Select(name => ValuesOf(table, name))];
    private readonly OrderedDictionary<Kind, Total> _counts = [];
    private long _lacking;
    private long _total;

    /// <param name="outcome">What happened.</param>
    /// <param name="households">How often.</param>
    /// <param name="rows">The rows that it was read from, which must agree on its traits.</param>
    /// <param name="leftOut">The people of unknown status whom its chain leaves out.</param>
    /// <returns>False if it lacks a trait, and is left out.</returns>
    public bool Add(HouseholdOutcome outcome, int households, ReadOnlySpan<int> rows, int leftOut = 0)
    {
        var values = new string[_names.Length];
        for (int trait = 0; trait < values.Length; trait++)
        {
            if (Value(trait, outcome, rows) is not { } value)
            {
                _lacking += households;
                return false;
            }
            values[trait] = value;
        }
        if ((_total += households) > HouseholdStudy.MostHouseholds)
            throw table.Error(rows[0], $"There are more than {Prose.Count(HouseholdStudy.MostHouseholds)} households, which is the limit.");
        var key = new Kind(outcome, string.Join('\0', values), leftOut);
        _counts[key] = _counts.TryGetValue(key, out var known)
            ? known with
            {
                Households = known.Households + households,
            }
            : new Total(households, rows[0]);
        return true;
    }

    public HouseholdStudy Build()
    {
        if (_lacking > 0)
        {
            table.Warnings.Add(
                $"Left out {Prose.Count(_lacking, "household")} with no value for {Prose.List(_names.Select(Prose.Quote), "or")}."
            );
        }

        if (_total == 0)
            throw table.Error(string.Join(' ', ["There are no households below the header.", .. table.Warnings]));
        return new HouseholdStudy(
            _counts.Select(count => new HouseholdCount(
                count.Key.Outcome,
                count.Value.Households,
                _names.Length == 0 ? null : _names.Zip(count.Key.Traits.Split('\0')).ToDictionary()
            )
            {
                Origin = table.Origin(count.Value.Row),
                LeftOut = count.Key.LeftOut,
            }),
            table.Warnings
        );
    }

    // Null for the size and the number of primaries where they have no column, since the outcome knows them.
    private static Func<int, string?>? ValuesOf(Table table, string name)
    {
        if (table[name] is null && name is "size" or "primaries")
            return null;
        var column = new TraitColumn(table.Require(name));
        if (!column.IsNumeric())
            return column.Labels();
        var numbers = column.Numbers();
        return row => numbers(row)?.ToString("R", CultureInfo.InvariantCulture);
    }

    private string? Value(int trait, HouseholdOutcome outcome, ReadOnlySpan<int> rows)
    {
        if (_traits[trait] is not { } cells)
            return Invariant($"{(_names[trait] == "size" ? outcome.Size : outcome.Primaries)}");
        string? value = null;
        foreach (int row in rows)
        {
            value ??= cells(row);
            if (cells(row) is { } other && other != value)
            {
                throw table
                    .Require(_names[trait])
                    .Error(
                        row,
                        $"{Prose.Quote(other)} differs from {Prose.Quote(value!)} earlier in the same household. "
                            + "Only a trait of the whole household can be used."
                    );
            }
        }
        return value;
    }

    private sealed record Kind(HouseholdOutcome Outcome, string Traits, int LeftOut);

    private sealed record Total(long Households, int Row);
}
