using System.Text.Json.Nodes;
using Sirkit.Compartments;
using Sirkit.Compartments.Analysis;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;
using static Sirkit.Reports.Compartments.ModelShapes;

namespace Sirkit.Reports.Compartments;

internal static class AnalysisReport
{
    private const int MostPeriodsInFull = 6;

    /// <summary>An analysis, with R0 from an observed final size beside it if one was given.</summary>
    public static Report Describe(
        ModelAnalysis analysis,
        double? observedR0,
        IReadOnlyList<string> warnings,
        CancellationToken cancellationToken
    ) =>
        new(TitleOf(analysis.Values.Model), "analysis")
        {
            Findings =
            [
                .. AnalysisFindings.Of(analysis),
                .. observedR0 is { } observed ? [AnalysisFindings.Observed(observed)] : Array.Empty<string>(),
            ],
            Brief =
            [
                .. analysis.Periods.Any(period => period.R0 is not null) ? [Periods(analysis)] : Array.Empty<Block>(),
                .. EquilibriumTable(analysis, onlyIfEndemic: true),
            ],
            Body = () => Body(analysis, cancellationToken),
            Warnings = [.. warnings, .. analysis.Warnings],
            Json = () =>
            {
                var json = AnalysisData.Json(analysis);
                if (observedR0 is not null)
                    json["r0_from_final_size"] = observedR0;
                return json;
            },
            Tidy = new TidyTable(
                AnalysisData.TidyHeaders,
                AnalysisData
                    .TidyRows(analysis)
                    .Concat(
                        observedR0 is null
                            ? []
                            :
                            [
                                ["r0_from_final_size", null, null, observedR0],
                            ]
                    )
            ),
        };

    public static Report Describe(double observedR0) =>
        new("R0", "from an observed final size")
        {
            Findings = [AnalysisFindings.Observed(observedR0)],
            Json = () => new JsonObject { ["r0_from_final_size"] = observedR0 },
            Tidy = new TidyTable(
                AnalysisData.TidyHeaders,
                [
                    ["r0_from_final_size", null, null, observedR0],
                ]
            ),
        };

    private static TableBlock Periods(ModelAnalysis analysis) =>
        new(
            ["From", "R0", "Herd immunity", "Growth rate", "Doubles or halves in", "Outbreak chance"],
            [
                .. analysis.Periods.Select(period =>
                    new[]
                    {
                        CourseShapes.When(analysis.Values.Model.Start, period.From),
                        EstimateBlocks.Number(period.R0, 4),
                        period.HerdImmunityThreshold is { } share ? Prose.Percent(share) : EstimateBlocks.None,
                        EstimateBlocks.Number(period.GrowthRate),
                        EstimateBlocks.Number(
                            period.GrowthRate is { } rate && Math.Abs(rate) > 1e-12 ? Math.Log(2) / Math.Abs(rate) : null
                        ),
                        period.OutbreakProbability is { } chance ? Prose.Percent(Math.Min(chance, 1 - 1e-15)) : EstimateBlocks.None,
                    }
                ),
            ]
        )
        {
            Note =
                "Each row is for a population without the infection, under that period's rates. The outbreak chance is that of the model's first cases.",
        };

    private static IEnumerable<Block> EquilibriumTable(ModelAnalysis analysis, bool onlyIfEndemic)
    {
        var model = analysis.Values.Model;
        var found = AnalysisData
            .Equilibria(analysis)
            .Where(each => each.Equilibrium is not null)
            .Select(each => (each.Name, Point: each.Equilibrium!))
            .ToList();
        if (found.Count == 0 || (onlyIfEndemic && analysis.Endemic is null && model.HasInfected))
            yield break;
        static string Leading(Equilibrium point) =>
            point.Eigenvalues is not [var value, ..]
                ? EstimateBlocks.None
                : Prose.Number(value.Real) + (value.Imaginary == 0 ? "" : $" ± {Prose.Number(value.Imaginary)}i");
        yield return new TableBlock(
            [
                "Equilibrium",
                .. found.Select(each =>
                    each.Name == "endemic" ? "Endemic"
                    : model.HasInfected ? "Disease-free"
                    : "At rest"
                ),
            ],
            [
                .. Outputs
                    .OfCompartments(model)
                    .Where(output => output.IsWhole)
                    .Select(output =>
                        (string[])
                            [
                                output.Name,
                                .. found.Select(each =>
                                    output.Slots.Sum(slot => each.Point.Compartments[slot]) is var people && double.IsNaN(people)
                                        ? "grows"
                                        : People(people)
                                ),
                            ]
                    ),
                ["Leading eigenvalue", .. found.Select(each => Leading(each.Point))],
                [
                    "Stable",
                    .. found.Select(each =>
                        each.Point.IsStable switch
                        {
                            true => "yes",
                            false => "no",
                            null => EstimateBlocks.None,
                        }
                    ),
                ],
            ]
        )
        {
            Note = "With imports off, under the last period's rates. The zero eigenvalues of conserved totals are left out.",
        };
    }

    private static IEnumerable<Block> Body(ModelAnalysis analysis, CancellationToken cancellationToken)
    {
        var model = analysis.Values.Model;
        List<Block> blocks = [new Heading("The model"), .. FlowDiagram.Of(model)];
        if (analysis.Periods.Any(period => period.R0 is not null))
            blocks.AddRange(new Heading("How fast does it spread?"), Periods(analysis));
        foreach (var (index, period) in analysis.Periods.Take(MostPeriodsInFull).Index().Where(each => each.Item.R0 > 0))
        {
            string from = analysis.Periods.Count > 1 ? $" from {CourseShapes.When(model.Start, period.From)}" : "";
            blocks.Add(new Heading($"What makes up R0{from}?"));
            blocks.AddRange(period.Formula is { } formula ? [new Paragraph(AnalysisFindings.Formula(formula))] : []);
            blocks.Add(
                new TableBlock(
                    ["Infected in", "Share of R0"],
                    [.. period.Shares.Select(share => new[] { share.Name, Prose.Percent(share.Value) })]
                )
            );
            var strongest = period
                .Elasticities.Where(each => double.IsFinite(each.Value))
                .OrderByDescending(each => Math.Abs(each.Value))
                .Take(20)
                .ToList();
            if (strongest.Count > 0)
            {
                blocks.Add(
                    new ChartBlock(
                        index == 0 ? "elasticities" : $"elasticities-{index + 1}",
                        "The percentage by which R0 changes when a parameter rises by 1%.",
                        () =>
                            new Chart(
                                new Axis("Elasticity of R0"),
                                new Axis("") { Categories = [.. strongest.Select(each => each.Name)] },
                                [
                                    new Bars(
                                        null,
                                        [.. strongest.Select((_, row) => (double)row)],
                                        [.. strongest.Select(each => each.Value)],
                                        0,
                                        0.6
                                    ),
                                ]
                            )
                    )
                );
            }
        }
        if (analysis.TypicalRun(cancellationToken) is { } run)
            blocks.AddRange([new Heading("The course"), .. ModelCharts.Of(run, isMain: false)]);
        if (EquilibriumTable(analysis, onlyIfEndemic: false).FirstOrDefault() is { } equilibria)
            blocks.AddRange(new Heading("Equilibria"), equilibria);
        if (analysis.NotApplicable.Count > 0)
        {
            blocks.AddRange(
                new Heading("What does not apply"),
                new TableBlock(
                    ["Quantity", "Why not"],
                    [
                        .. analysis.NotApplicable.Select(reason =>
                            new[] { reason.Key.Replace('_', ' ').Replace("/", ", ", StringComparison.Ordinal), reason.Value }
                        ),
                    ],
                    TextColumns: 2
                )
            );
        }
        return [.. blocks, .. Parameters(analysis.Values)];
    }
}
