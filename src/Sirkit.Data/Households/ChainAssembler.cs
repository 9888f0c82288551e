using Sirkit.Chains;
using Sirkit.Data.Tables;

namespace Sirkit.Data.Households;

/// <summary>Sorts a household's cases into generations.</summary>
/// <param name="table">The list of people.</param>
/// <param name="time">A case's generation, or its onset if there are <paramref name="generationDays"/>.</param>
/// <param name="isPrimary">The file's own word on who is primary, if it has one.</param>
/// <param name="generationDays">The days from one generation to the next.</param>
/// <param name="firstGeneration">The number that the file gives to the primary cases' generation.</param>
internal sealed class ChainAssembler(
    Table table,
    Func<int, double> time,
    Func<int, bool?>? isPrimary,
    double? generationDays,
    double firstGeneration
)
{
    private readonly List<int> _gapLines = [];
    private readonly List<int> _overruledLines = [];
    private readonly List<int> _roundedLines = [];

    public Chain Of(List<int> cases)
    {
        // Counted from 0, the primaries.
        var placed = generationDays is { } days ? ByOnset(cases, days) : cases.ConvertAll(row => (Generation: Stated(row), Row: row));
        placed.Sort();
        List<int> counts = [];
        double current = -1;
        int? afterGap = null;
        foreach (var (generation, row) in placed)
        {
            if (generation > current + 1 && generationDays is null)
            {
                throw table.Error(
                    row,
                    Invariant(
                        $"The person is in generation {firstGeneration + generation}, but the household has no case in generation {firstGeneration + generation - 1}. "
                    ) + Invariant($"Number the generations in turn from {firstGeneration}.")
                );
            }
            afterGap ??= generation > current + 1 ? row : null;
            if (generation > current)
                counts.Add(0);
            counts[^1] = counts[^1] + 1;
            current = generation;
        }
        if (afterGap is { } late)
            _gapLines.Add(table.Line(late));
        return new Chain([.. counts]);
    }

    public void Finish()
    {
        if (_gapLines.Count > 0)
        {
            table.Warnings.Add(
                $"In {Prose.Count(_gapLines.Count, "household")} the onsets skip a generation ({Table.Lines(_gapLines)}). The gaps were closed; "
                    + "check the dates, `generation_days`, and whether those cases came from outside."
            );
        }
        if (_roundedLines.Count > 0)
        {
            table.Warnings.Add(
                $"Rounding onsets to generations made {Prose.Count(_roundedLines.Count, "contact a primary case", "contacts primary cases")} "
                    + $"({Table.Lines([.. _roundedLines.Order()])}), as they fell ill within half a generation of the first. If they were infected at home, "
                    + "the risk comes out too low; a column 'primary' settles it."
            );
        }
        if (_overruledLines.Count > 0)
        {
            table.Warnings.Add(
                $"For {Prose.Count(_overruledLines.Count, "case")} the onset disagrees with the 'primary' column ({Table.Lines([.. _overruledLines.Order()])}), which was followed."
            );
        }
    }

    private double Stated(int row) =>
        isPrimary?.Invoke(row) is { } primary && primary != (time(row) == firstGeneration)
            ? throw table.Error(
                row,
                Invariant($"The columns 'primary' and 'generation' disagree: the primary cases are those of generation {firstGeneration}.")
            )
            : time(row) - firstGeneration;

    // To the nearest whole generation after the first onset among the primaries.
    private List<(double Generation, int Row)> ByOnset(List<int> cases, double days)
    {
        var marked = cases.FindAll(row => isPrimary?.Invoke(row) == true);
        double start = (marked.Count > 0 ? marked : cases).Min(time);
        return cases.ConvertAll(row =>
        {
            double nearest = Math.Floor((time(row) - start) / days + 0.5);
            double generation = (marked.Count > 0 ? isPrimary!(row) : null) switch
            {
                true => 0,
                false => Math.Max(1, nearest),
                null => Math.Max(0, nearest),
            };
            if (generation == 0 && time(row) > start && isPrimary?.Invoke(row) != true)
                _roundedLines.Add(table.Line(row));
            if (generation != nearest)
                _overruledLines.Add(table.Line(row));
            return (generation, row);
        });
    }
}
