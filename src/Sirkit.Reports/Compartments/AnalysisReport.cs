using Sirkit.Compartments;
using Sirkit.Compartments.Analysis;
using Sirkit.Reports.Charts;
using Sirkit.Reports.Description;
using Sirkit.Results;
using static Sirkit.Reports.Compartments.ModelShapes;

namespace Sirkit.Reports.Compartments;

internal static class AnalysisReport
{
    private const int MostPeriodsInFull = 6;

    public static Report Describe(AnalysisOutcome outcome, IReadOnlyList<string> warnings)
    {
        var analysis = outcome.Analysis;
        double[] observed = outcome.ObservedR0 is { } r0 ? [r0] : [];
        Block[] periods = analysis.Periods.Any(period => period.R0 is not null) ? [Periods(analysis)] : [];
        return new(TitleOf(analysis.Values.Model), "analysis")
        {
            Findings = [.. AnalysisFindings.Of(analysis), .. observed.Select(AnalysisFindings.Observed)],
            Brief = [.. periods, .. EquilibriumTable(analysis, onlyIfEndemic: true)],
            Body = () => Body(outcome),
            Warnings = [.. warnings, .. analysis.Warnings],
            Json = () => new AnalyzeJson { Analysis = new(analysis), R0FromFinalSize = outcome.ObservedR0 },
            Table = new TidyTable(AnalysisData.TidyHeaders, AnalysisData.TidyRows(analysis).Concat(observed.Select(ObservedRow))),
        };
    }

    public static Report Describe(double observedR0) =>
        new("R0", "from an observed final size")
        {
            Findings = [AnalysisFindings.Observed(observedR0)],
            Json = () => new AnalyzeJson { R0FromFinalSize = observedR0 },
            Table = new TidyTable(AnalysisData.TidyHeaders, [ObservedRow(observedR0)]),
        };

    private static object?[] ObservedRow(double r0) => ["r0_from_final_size", null, null, r0];

    private static TableBlock Periods(ModelAnalysis analysis) =>
        new(
            [
                "From",
                "R0",
                "Herd immunity",
                "Growth rate",
                CourseShapes.InUnit("Doubles or halves in", analysis.Values.Model.Unit),
                "Outbreak chance",
            ],
            [
                .. analysis.Periods.Select(period =>
                    new[]
                    {
                        CourseShapes.When(analysis.Values.Model.Calendar, period.From),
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
        string withoutInfection = model.HasInfected ? "Disease-free" : "At rest";
        string[] headers = ["Equilibrium", .. found.Select(each => each.Name == "endemic" ? "Endemic" : withoutInfection)];
        string[] Row(string name, Func<Equilibrium, string> cell) => [name, .. found.Select(each => cell(each.Point))];
        var compartments = Outputs.OfCompartments(model).Where(output => output.IsWhole);
        string[][] rows =
        [
            .. compartments.Select(output => Row(output.Name, point => PeopleIn(output, point))),
            .. Outputs.OfVariables(model).Take(QuantityShapes.MostRows).Select(output => Row(output.Name, point => ValueOf(output, point))),
            Row("Leading eigenvalue", LeadingEigenvalue),
            Row("Stable", Stability),
        ];
        yield return new TableBlock(headers, rows)
        {
            Note = "With imports off, under the last period's rates. The zero eigenvalues of conserved totals are left out.",
        };
    }

    private static string PeopleIn(Output compartment, Equilibrium point)
    {
        double people = compartment.Slots.Sum(slot => point.Compartments[slot]);
        return double.IsNaN(people) ? "grows" : People(people);
    }

    private static string ValueOf(Output variable, Equilibrium point)
    {
        double value = point.Compartments[variable.Slots[0]];
        return double.IsNaN(value) ? "drifts" : Amount(value);
    }

    private static string LeadingEigenvalue(Equilibrium point) =>
        point.Eigenvalues switch
        {
            [{ Imaginary: 0 } value, ..] => Prose.Number(value.Real),
            [var value, ..] => $"{Prose.Number(value.Real)} ± {Prose.Number(value.Imaginary)}i",
            _ => EstimateBlocks.None,
        };

    private static string Stability(Equilibrium point) =>
        point.IsStable switch
        {
            true => "yes",
            false => "no",
            null => EstimateBlocks.None,
        };

    private static List<Block> Body(AnalysisOutcome outcome)
    {
        var analysis = outcome.Analysis;
        List<Block> blocks = [new Heading("The model"), .. FlowDiagram.Of(analysis.Values.Model)];
        if (analysis.Periods.Any(period => period.R0 is not null))
            blocks.AddRange(new Heading("How fast does it spread?"), Periods(analysis));
        foreach (var (index, period) in analysis.Periods.Take(MostPeriodsInFull).Index().Where(each => each.Item.R0 > 0))
            blocks.AddRange(PartsOfR0(analysis, period, index));
        if (outcome.TypicalRun() is { } run)
            blocks.AddRange([new Heading("The course"), .. ModelCharts.Of(run, isMain: false)]);
        if (EquilibriumTable(analysis, onlyIfEndemic: false).FirstOrDefault() is { } equilibria)
            blocks.AddRange(new Heading("Equilibria"), equilibria);
        if (analysis.NotApplicable.Count > 0)
            blocks.AddRange(new Heading("What does not apply"), Reasons(analysis));
        return [.. blocks, .. Parameters(analysis.Values)];
    }

    private static IEnumerable<Block> PartsOfR0(ModelAnalysis analysis, Period period, int index)
    {
        string from = analysis.Periods.Count > 1 ? $" from {CourseShapes.When(analysis.Values.Model.Calendar, period.From)}" : "";
        yield return new Heading($"What makes up R0{from}?");
        if (period.Formula is { } formula)
            yield return new Paragraph(AnalysisFindings.Formula(formula));
        yield return new TableBlock(
            ["Infected in", "Share of R0"],
            [.. period.Shares.Select(share => new[] { share.Name, Prose.Percent(share.Value) })]
        );

        var strongest = period
            .Elasticities.Where(each => double.IsFinite(each.Value))
            .OrderByDescending(each => Math.Abs(each.Value))
            .Take(20)
            .ToList();
        if (strongest.Count == 0)
            yield break;
        string name = index == 0 ? "elasticities" : $"elasticities-{index + 1}";
        yield return new ChartBlock(name, "The percentage by which R0 changes when a parameter rises by 1%.", () =>
            Elasticities(strongest)
        );
    }

    private static Chart Elasticities(List<(string Name, double Value)> elasticities)
    {
        double[] rows = [.. elasticities.Select((_, row) => (double)row)];
        var names = new Axis("") { Categories = [.. elasticities.Select(each => each.Name)] };
        return new(new Axis("Elasticity of R0"), names, [new Bars(null, rows, [.. elasticities.Select(each => each.Value)], 0, 0.6)]);
    }

    private static TableBlock Reasons(ModelAnalysis analysis)
    {
        static string InWords(string key) => key.Replace('_', ' ').Replace("/", ", ", StringComparison.Ordinal);
        return new(
            ["Quantity", "Why not"],
            [.. analysis.NotApplicable.Select(reason => new[] { InWords(reason.Key), reason.Value })],
            TextColumns: 2
        )
        {
            HoldsMessages = true,
        };
    }
}
