using Sirkit.Chains;
using Sirkit.Estimation;
using Sirkit.Households.Laws;

namespace Sirkit.Households.Fitting;

internal sealed record ExpectedRow(HouseholdOutcome Outcome, long Observed, double Expected);

/// <summary>Observed against expected counts under a fitted model, and Pearson's χ² over them.</summary>
internal sealed class ExpectedTable
{
    private const int MostLikelyChains = 200_000;

    public ExpectedTable(FittedModel fitted, CancellationToken cancellationToken)
    {
        var design = fitted.Design;
        var totals = new Dictionary<HouseholdOutcome, ExpectedRow>();
        double statistic = 0;
        long freeCells = 0;
        foreach (var pattern in design.Strata.GroupBy(stratum => stratum.Pattern))
        {
            var law = fitted.Law(pattern.Key);
            foreach (var stratum in pattern)
            {
                cancellationToken.ThrowIfCancellationRequested();
                var rows = List(stratum, law, design);
                foreach (var row in rows)
                {
                    totals[row.Outcome] = totals.TryGetValue(row.Outcome, out var sum)
                        ? new ExpectedRow(row.Outcome, sum.Observed + row.Observed, sum.Expected + row.Expected)
                        : row;
                }
                var cells = Pool(rows, stratum.Households);
                statistic += cells.Sum(cell => ChiSquare.Term(cell.Observed, cell.Expected));
                Cells += cells.Count;
                IsSparse |= cells.Count < rows.Count || !stratum.IsListable(design.Followed);
                IsSaturated &= stratum.IsListable(design.Followed);
                freeCells += rows.Count - 1;
            }
        }
        Rows = [.. totals.Values.OrderBy(row => row.Outcome, HouseholdOutcome.Order)];
        Pearson = HypothesisTest.Of(statistic, Cells - design.Strata.Length - fitted.Maximum.Dimensions);
        IsSaturated &= freeCells <= fitted.Maximum.Dimensions;
    }

    /// <summary>From expected counts that were simulated.</summary>
    /// <param name="strata">The rows of each.</param>
    /// <param name="parameters">Those that were fitted to these counts.</param>
    /// <param name="studies">How many were simulated. Their own error adds to the statistic, and is taken out.</param>
    public ExpectedTable(IEnumerable<List<ExpectedRow>> strata, int parameters, int studies)
    {
        var all = strata.ToList();
        var cells = all.SelectMany(rows => Pool(rows, rows.Sum(row => row.Observed))).ToList();
        Rows =
        [
            .. all.SelectMany(rows => rows)
                .Where(row => row.Observed + row.Expected > 0)
                .OrderBy(row => row.Outcome, HouseholdOutcome.Order),
        ];
        Cells = cells.Count;
        double statistic = cells.Sum(cell => ChiSquare.Term(cell.Observed, cell.Expected));
        Pearson = HypothesisTest.Of(statistic / (1 + 1.0 / studies), Cells - all.Count - parameters);
    }

    /// <summary>In table order, summed over patterns of covariates.</summary>
    public IReadOnlyList<ExpectedRow> Rows { get; }

    public HypothesisTest Pearson { get; }

    public int Cells { get; }

    /// <summary>Whether any outcomes had to be pooled.</summary>
    public bool IsSparse { get; }

    /// <summary>Whether the model has a parameter for every count that is free to vary, which leaves nothing to check.</summary>
    public bool IsSaturated { get; } = true;

    private static List<ExpectedRow> List(Stratum stratum, HouseholdLaw law, StudyDesign design)
    {
        HouseholdOutcome[] outcomes = stratum.IsListable(design.Followed)
            ? stratum.AllOutcomes(design.Followed)
            : [.. LikelyChains(stratum, law, design.Followed).Union(stratum.Outcomes).Order(HouseholdOutcome.Order)];
        var logs = new double[outcomes.Length];
        law.LogProbabilities(outcomes, design.Followed, logs);
        long Observed(HouseholdOutcome outcome)
        {
            int place = Array.BinarySearch(stratum.Outcomes, outcome, HouseholdOutcome.Order);
            return place >= 0 ? stratum.Counts[place] : 0;
        }
        return
        [
            .. outcomes
                .Select((outcome, k) => new ExpectedRow(outcome, Observed(outcome), stratum.Households * Math.Exp(logs[k])))
                .Where(row => row.Outcome.Cases > 0 || !design.AffectedOnly),
        ];
    }

    // A group of 100 has 2^99 chains, but only those whose beginning is expected five times can be cells of their own.
    private static IEnumerable<HouseholdOutcome> LikelyChains(Stratum stratum, HouseholdLaw law, int followed)
    {
        double least = Math.Log(ChiSquare.LeastExpected / stratum.Households);
        int count = 0;
        bool IsLikely(Chain stem)
        {
            if (least > 0 || law.LogChain(HouseholdOutcome.FromChain(stratum.Size, stem), stem.Duration - 1) < least)
                return false;
            count++;
            if (count > MostLikelyChains)
            {
                throw new InputException(
                    $"Groups of {stratum.Size} have more than {Prose.Count(MostLikelyChains)} likely chains, too many to tabulate. Add `final_sizes`."
                );
            }
            return true;
        }
        return Chain
            .Grow(stratum.Primaries, stratum.Susceptible, followed, IsLikely)
            .Select(chain => HouseholdOutcome.FromChain(stratum.Size, chain))
            .Where(outcome => law.LogChain(outcome, followed) >= least);
    }

    // Outcomes expected fewer than five times form one cell, which joins the smallest other cell if it is still below five.
    private static List<Cell> Pool(List<ExpectedRow> rows, long households)
    {
        List<Cell> cells =
        [
            .. rows.Where(row => row.Expected >= ChiSquare.LeastExpected)
                .OrderBy(row => row.Expected)
                .Select(row => new Cell(row.Observed, row.Expected)),
        ];
        var rest = new Cell(households - cells.Sum(cell => cell.Observed), households - cells.Sum(cell => cell.Expected));
        if (rest.Expected >= ChiSquare.LeastExpected || cells.Count == 0)
            cells.Add(rest);
        else
            cells[0] = new Cell(cells[0].Observed + rest.Observed, cells[0].Expected + rest.Expected);
        return cells;
    }

    private sealed record Cell(long Observed, double Expected);
}
