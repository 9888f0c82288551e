using System.Text.Json.Nodes;
using Sirkit.Compartments;
using Sirkit.Compartments.Language;
using Sirkit.Ensembles;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Compartments;

/// <summary>What a sweep shows of one analysis.</summary>
internal sealed record AnalysisPoint(
    double? R0,
    double? GrowthRate,
    double? FinalSize,
    IReadOnlyList<string> Warnings,
    Func<JsonObject> Json,
    IEnumerable<object?[]> Rows
)
{
    public AnalysisPoint(ModelAnalysis analysis)
        : this(
            analysis.R0,
            analysis.GrowthRate,
            analysis.FinalSize,
            analysis.Warnings,
            () => AnalysisData.Json(analysis),
            AnalysisData.TidyRows(analysis)
        ) { }

    public static AnalysisPoint Transfer(Archive archive, AnalysisPoint? point)
    {
        string json = archive.Text(point?.Json().ToJsonString());
        object? Cell(object? cell) => archive.Flag(cell is string) ? archive.Text(cell as string) : archive.Optional((double?)cell);
        return new(
            archive.Optional(point?.R0),
            archive.Optional(point?.GrowthRate),
            archive.Optional(point?.FinalSize),
            archive.Texts(point?.Warnings),
            () => JsonNode.Parse(json)!.AsObject(),
            archive.List(point?.Rows.ToList(), row => archive.List(row, Cell))
        );
    }
}

internal static class AnalysisSweepReport
{
    public static Report Describe(CheckedModel model, Sweep sweep, IReadOnlyList<AnalysisPoint> analyses, IReadOnlyList<string> warnings)
    {
        var points = sweep.Points.Zip(analyses).ToList();
        var table = new TableBlock(
            [.. sweep.Names, "R0", "Growth rate", "Final size"],
            [
                .. points.Select(point =>
                    (string[])
                        [
                            .. sweep.Cells(point.First),
                            EstimateBlocks.Number(point.Second.R0),
                            EstimateBlocks.Number(point.Second.GrowthRate),
                            EstimateBlocks.Number(point.Second.FinalSize, 4),
                        ]
                ),
            ],
            TextColumns: 0
        );
        Block[] Chart(string name, string measure, Func<AnalysisPoint, double?> value) =>
            analyses.Any(each => value(each) is not null)
                ?
                [
                    new ChartBlock(name, $"{measure} at each setting.", () =>
                        SweepChart.Of(sweep, measure, [.. analyses.Select(each => value(each) ?? double.NaN)])
                    ),
                ]
                : [];
        return new Report(ModelShapes.TitleOf(model), $"analysis over {Prose.List(sweep.Names)}")
        {
            Findings =
            [
                analyses.All(each => each.R0 is null)
                    ? "The model has no R0 at these settings. Analyse one of them to see why."
                    : $"R0{(model.Switches.Count > 0 ? " at the start" : "")} is above 1 at {Prose.Count(analyses.Count(each => each.R0 > 1))} of the {Prose.Count(analyses.Count, "setting")}.",
            ],
            Brief = [table],
            Body = () => [.. Chart("r0", "R0", each => each.R0), .. Chart("final-size", "Final size", each => each.FinalSize), table],
            Warnings = [.. warnings, .. analyses.SelectMany(each => each.Warnings).Distinct().Take(10)],
            Json = () => new JsonObject { ["sweep"] = JsonShapes.List(points, point =>
                    {
                        var json = point.Second.Json();
                        json.Insert(0, "values", SweepShapes.Values(sweep, point.First));
                        return json;
                    }) },
            Tidy = SweepShapes.Tidy(sweep, AnalysisData.TidyHeaders, index => analyses[index].Rows),
        };
    }
}
