using Sirkit.Compartments;
using Sirkit.Compartments.Language;
using Sirkit.Ensembles;
using Sirkit.Reports.Description;
using Sirkit.Reports.Json;
using Sirkit.Reports.Sweeps;

namespace Sirkit.Reports.Compartments;

/// <summary>What a sweep shows of one analysis.</summary>
internal sealed record AnalysisPoint(
    double? R0,
    double? GrowthRate,
    double? FinalSize,
    IReadOnlyList<string> Warnings,
    StoredJson<ModelAnalysisJson> Json,
    IEnumerable<object?[]> TidyRows
) : ISweptResult
{
    public IReadOnlyList<(string Header, string Cell)> Columns =>
        [
            ("R0", EstimateBlocks.Number(R0)),
            ("Growth rate", EstimateBlocks.Number(GrowthRate)),
            ("Final size", EstimateBlocks.Number(FinalSize, 4)),
        ];

    public IEnumerable<(string Key, double Value)> Measures =>
        [("r0", R0 ?? double.NaN), ("growth_rate", GrowthRate ?? double.NaN), ("final_size", FinalSize ?? double.NaN)];

    public static AnalysisPoint Of(ModelAnalysis analysis) =>
        new(
            analysis.R0,
            analysis.GrowthRate,
            analysis.FinalSize,
            analysis.Warnings,
            new(new ModelAnalysisJson(analysis)),
            AnalysisData.TidyRows(analysis)
        );

    public static AnalysisPoint Transfer(Archive archive, AnalysisPoint? point)
    {
        var json = archive.Json(point?.Json);
        object? Cell(object? cell) => archive.Flag(cell is string) ? archive.Text(cell as string) : archive.Optional((double?)cell);
        return new(
            archive.Optional(point?.R0),
            archive.Optional(point?.GrowthRate),
            archive.Optional(point?.FinalSize),
            archive.Texts(point?.Warnings),
            json,
            archive.List(point?.TidyRows.ToList(), row => archive.List(row, Cell))
        );
    }
}

/// <summary>A model's analysis at each point of a sweep.</summary>
internal static class AnalysisSweep
{
    private const int MostWarnings = 10;

    public static Report Describe(CheckedModel model, Sweep sweep, IReadOnlyList<AnalysisPoint> points, IReadOnlyList<string> warnings)
    {
        SweepCurve Curve(string name, string measure, Func<AnalysisPoint, double?> value) =>
            new(name, $"{measure} at each setting.", measure, [.. points.Select(point => value(point) ?? double.NaN)]);
        return new SweepReport(sweep, points)
        {
            Title = ModelShapes.TitleOf(model),
            Subject = "analysis ",
            Findings = [Finding(model, points)],
            Curves = [Curve("r0", "R0", point => point.R0), Curve("final-size", "Final size", point => point.FinalSize)],
            Warnings = [.. warnings, .. points.SelectMany(point => point.Warnings).Distinct().Take(MostWarnings)],
            TidyHeaders = AnalysisData.TidyHeaders,
            Json = () => new AnalyzeJson { Sweep = SweepReport.PointsJson(sweep, points.Select(point => point.Json)) },
        }.Describe();
    }

    private static string Finding(CheckedModel model, IReadOnlyList<AnalysisPoint> points)
    {
        if (points.All(point => point.R0 is null))
            return "The model has no R0 at these settings. Analyse one of them to see why.";
        string when = model.TimeSwitches.Count > 0 ? " at the start" : "";
        return $"R0{when} is above 1 at {Prose.Count(points.Count(point => point.R0 > 1))} of the {Prose.Count(points.Count, "setting")}.";
    }
}
