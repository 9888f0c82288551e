namespace Sirkit.Households.Fitting;

/// <summary>
/// Unbiased moments of the escape probability Q, from the first generation of households with one primary case. If y of s contacts escape,
/// E[y (y - 1) ... (y - k + 1)] = s (s - 1) ... (s - k + 1) E Q^k, whatever the law of Q. A moment is null where no household is large
/// enough, and being unbiased, the variance can come out negative.
/// </summary>
internal sealed record EscapeMoments(long Households, double Mean, double? Second, double? Third, double? Variance)
{
    public static EscapeMoments? Of(HouseholdStudy study)
    {
        var rows = study.Counts.Where(row => row.Outcome is { Chain: not null, Primaries: 1, Susceptible: > 0 }).ToList();
        if (rows.Count == 0)
            return null;

        // Whole numbers are summed exactly, so the order of the rows cannot show in the last digit.
        double Total(Func<long, long> term, bool escaped) =>
            rows.Sum(row => row.Households * term(escaped ? Escaped(row.Outcome) : row.Outcome.Susceptible));
        double? Ratio(Func<bool, double> total)
        {
            double ofContacts = total(false);
            return ofContacts > 0 ? total(true) / ofContacts : null;
        }

        double? second = Ratio(escaped => Total(n => n * (n - 1), escaped));

        // (E Q)² is estimated from pairs of different households.
        double? squaredMean = Ratio(escaped => Math.Pow(Total(n => n, escaped), 2) - Total(n => n * n, escaped));
        return new EscapeMoments(
            rows.Sum(row => row.Households),
            Total(n => n, true) / Total(n => n, false),
            second,
            Ratio(escaped => Total(n => n * (n - 1) * (n - 2), escaped)),
            second - squaredMean
        );
    }

    // Those who escaped the primary case.
    private static int Escaped(HouseholdOutcome outcome) =>
        outcome.Susceptible - (outcome.Chain!.Duration > 1 ? outcome.Chain.Generations[1] : 0);
}
