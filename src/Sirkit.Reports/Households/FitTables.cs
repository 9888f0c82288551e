using Sirkit.Households;
using Sirkit.Households.Fitting;
using Sirkit.Reports.Description;
using static Sirkit.Reports.Description.EstimateBlocks;

namespace Sirkit.Reports.Households;

internal static class FitTables
{
    private const int MostCountRows = 150;

    /// <summary>What follows a size where some people's status is unknown.</summary>
    public static string Untested(HouseholdOutcome outcome) => outcome.Unknown > 0 ? Invariant($" ({outcome.Unknown} unknown)") : "";

    public static string FitP(HouseholdFit fit) => PValue(fit.GoodnessOfFit.Pearson.PValue ?? fit.GoodnessOfFit.BootstrapPValue);

    public static TableBlock Ranking(HouseholdComparison comparison) =>
        new(
            ["Model", "p", $"{Prose.Level(comparison.Options.Level)} interval", "AIC", "Gap", "Fit P"],
            [
                .. comparison.Fits.Select(fit =>
                    new[]
                    {
                        fit.Model.Name,
                        Value(fit.TransmissionProbability),
                        fit.TransmissionProbability?.Interval ?? None,
                        Prose.Fixed(fit.Aic, 1),
                        Prose.Fixed(FitFindings.AicGap(fit, comparison), 1),
                        FitP(fit),
                    }
                ),
            ]
        )
        {
            Note =
                "p is the probability that one case infects a given member. Gap is the AIC above the best model's: under 2 is as good, over 10 has almost no support. "
                + "Fit P is the chi-square check of fit, or the bootstrap where that is not possible; under 0.05 means a poor fit.",
        };

    public static TableBlock Checks(HouseholdComparison comparison) =>
        new(
            ["Model", "Log-likelihood", "Chi-square", "df", "P", "Bootstrap P"],
            [
                .. comparison.Fits.Select(fit =>
                    new[]
                    {
                        fit.Model.Name,
                        Prose.Fixed(fit.LogLikelihood, 2),
                        Prose.Fixed(fit.GoodnessOfFit.Pearson.Statistic, 2),
                        Prose.Count(fit.GoodnessOfFit.Pearson.DegreesOfFreedom),
                        PValue(fit.GoodnessOfFit.Pearson.PValue),
                        PValue(fit.GoodnessOfFit.BootstrapPValue),
                    }
                ),
            ]
        )
        {
            Note =
                "The chi-square pools outcomes expected fewer than five times. The bootstrap pools nothing and compares the data with studies simulated "
                + "from the fit, so it also notices too many rare outcomes.",
        };

    public static TableBlock Tests(IEnumerable<NamedTest> tests) =>
        new(
            ["Test", "Hypothesis", "Statistic", "df", "P"],
            [
                .. tests.Select(each =>
                    new[]
                    {
                        each.Name,
                        each.Question,
                        Prose.Fixed(each.Test.Statistic, 2),
                        Prose.Count(each.Test.DegreesOfFreedom),
                        PValue(each.Test.PValue),
                    }
                ),
            ],
            TextColumns: 2
        )
        {
            Note =
                "A small P is evidence against the hypothesis. Where the hypothesis lies on a boundary (dispersion = 0, b = 1), P is halved.",
        };

    public static TableBlock Moments(EscapeMoments moments) =>
        new(
            ["Households", "E Q", "E Q²", "E Q³", "Var Q"],
            [
                [
                    Prose.Count(moments.Households),
                    .. new[] { moments.Mean, moments.Second, moments.Third, moments.Variance }.Select(value => Number(value, 4)),
                ],
            ],
            TextColumns: 0
        )
        {
            Note =
                "Unbiased estimates for the escape probability Q, from the first generation in households with one primary case. They assume no model. "
                + "A variance near or below zero means no sign of variation.",
        };

    /// <summary>The outcomes that were seen or that some model expects, with the expected counts of the best few models.</summary>
    public static TableBlock Counts(IReadOnlyList<HouseholdFit> shown)
    {
        var rows = shown[0].Table.Rows;
        var listed = rows.Count <= 40 ? rows : [.. rows.Where(row => row.Observed > 0 || row.Expected >= 0.5)];
        var kept = listed
            .OrderByDescending(row => Math.Max(row.Observed, row.Expected))
            .Take(MostCountRows)
            .OrderBy(row => row.Outcome, HouseholdOutcome.Order)
            .ToList();
        bool mixed = rows.DistinctBy(row => row.Outcome.Primaries).Count() > 1;
        List<string[]> cells =
        [
            .. kept.Select(row =>
                (string[])
                    [
                        Prose.Count(row.Outcome.Size) + Untested(row.Outcome),
                        row.Outcome.Chain?.ToString()
                            ?? (mixed ? $"{row.Outcome.Cases} ({row.Outcome.Primaries} primary)" : Prose.Count(row.Outcome.Cases)),
                        Prose.Count(row.Observed),
                        .. shown.Select(fit =>
                            fit.Expected.TryGetValue(row.Outcome, out double expected) ? Prose.Fixed(expected, 1) : "<5"
                        ),
                    ]
            ),
        ];

        long households = rows.Sum(row => row.Observed);
        double[] others = [.. shown.Select(fit => households - kept.Sum(row => fit.Expected.GetValueOrDefault(row.Outcome)))];
        if (kept.Count < rows.Count || others.Any(rest => rest > 0.05))
        {
            cells.Add([
                "Any",
                "All others",
                Prose.Count(households - kept.Sum(row => row.Observed)),
                .. others.Select(rest => Prose.Fixed(rest, 1)),
            ]);
        }

        return new TableBlock(
            ["Size", rows[0].Outcome.Chain is not null ? "Chain" : "Cases", "Observed", .. shown.Select(fit => fit.Model.Name)],
            cells,
            TextColumns: 2
        )
        {
            Note = "Households observed with each outcome, and expected under each model.",
        };
    }

    public static string Meaning(HouseholdFit fit, string parameter)
    {
        var covariates = fit.Fitted.Design.Covariates;
        string mean = fit.Model.Variation == Variation.None ? "" : "mean ";
        string where = covariates.Columns.Count > 0 ? $", with {covariates.Baseline}" : "";
        string cases = parameter[1..] == "1" ? "one case" : $"{parameter[1..]} cases";
        return parameter switch
        {
            _ when covariates.Columns.Any(column => column.Name == parameter) => (covariates.Link == Link.Identity ? "" : "log ")
                + FitFindings.EffectName(covariates.Link),
            _ when parameter.StartsWith("outside ", StringComparison.Ordinal) => "log hazard ratio of infection from outside",
            "p" => $"{mean}risk from one case{where}",
            "q" => $"{mean}chance of escaping one case",
            "intercept" => $"p on the {Prose.Hyphenated(covariates.Link)} scale with every covariate at zero",
            "dispersion" => "variation in the risk; 0 is none",
            "b" when fit.Model.Definition.HasOutsideRisk => $"chance of escaping infection from outside{where}",
            "a" or "b" => "shape of the Beta(a, b) law of escape",
            ['p', ..] => $"risk from {cases}",
            _ => $"chance of escaping {cases}",
        };
    }
}
