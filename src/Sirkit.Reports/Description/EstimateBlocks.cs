using Sirkit.Estimation;
using Sirkit.Reports.Charts;

namespace Sirkit.Reports.Description;

/// <summary>Estimates, tests and profiles as every fitting command shows them.</summary>
internal static class EstimateBlocks
{
    /// <summary>Stands in a table where there is no number.</summary>
    public const string None = "-";

    public static string PValue(double? p) =>
        p switch
        {
            null => None,
            < 0.001 => "<0.001",
            _ => Prose.Fixed(p.Value, p < 0.1 ? 3 : 2),
        };

    /// <summary>"P = 0.17" or "P &lt; 0.001". The capital keeps it apart from the transmission probability.</summary>
    public static string PValuePhrase(double p) => p < 0.001 ? "P < 0.001" : $"P = {PValue(p)}";

    public static string Value(Estimate? estimate) =>
        estimate switch
        {
            null => None,
            { Value: { } value } => estimate.Format(value),
            _ => "unknown",
        };

    public static string Number(double? value, int digits = 3) => value is { } known ? Prose.Number(known, digits) : None;

    public static string Coverage(double share) => double.IsNaN(share) ? None : Prose.Fixed(100 * share, 0) + "%";

    public static TableBlock Table(IReadOnlyList<ProfiledEstimate> estimates, Func<string, string>? meaning = null)
    {
        string[] Words(string first, string second) => meaning is null ? [first] : [first, second];
        return new TableBlock(
            [.. Words("Parameter", "Meaning"), "Estimate", "SE", $"{Prose.Level(estimates[0].Estimate.Level)} interval"],
            [
                .. estimates.Select(each =>
                    (string[])
                        [
                            .. Words(each.Name, meaning?.Invoke(each.Name) ?? ""),
                            Value(each.Estimate),
                            Number(each.Estimate.StandardError, 2),
                            each.Estimate.Interval,
                        ]
                ),
            ],
            meaning is null ? 1 : 2
        );
    }

    public static ChartBlock ProfileBlock(string parameter, Func<Chart> chart) =>
        new($"profile-{parameter}", $"Profile likelihood of {parameter}. The interval is where the curve lies above the cut-off.", chart);

    /// <summary>Profiles of one parameter, under one model or several, with the cut-off that gives the intervals.</summary>
    public static Chart ProfileChart(
        string axis,
        IReadOnlyList<(string? Label, ProfiledEstimate Profile)> profiles,
        Func<string?, int> colour
    )
    {
        double level = profiles[0].Profile.Estimate.Level;
        double cutOff = Math.Pow(ChiSquare.NormalQuantile(level), 2) / 2;
        return new Chart(
            new Axis(axis),
            new Axis("Log-likelihood below its peak") { Least = -1.8 * cutOff, Most = 0.1 * cutOff },
            [
                .. profiles.Select(each => new Line(
                    each.Label,
                    [.. each.Profile.Curve!.Value.Select(point => point.Value)],
                    [.. each.Profile.Curve.Value.Select(point => -point.Deviance / 2)],
                    colour(each.Label)
                )),
                new Rule($"{Prose.Level(level)} cut-off", -cutOff, IsVertical: false),
            ]
        );
    }
}
