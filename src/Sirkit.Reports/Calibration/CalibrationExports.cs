using Sirkit.Compartments;
using Sirkit.Results;

namespace Sirkit.Reports.Calibration;

/// <summary>What lies behind a fit's intervals, as tables for other programs.</summary>
internal static class CalibrationExports
{
    /// <summary>A row for each draw, with the columns that R's posterior package reads.</summary>
    public static TidyTable Draws(ModelFit fit)
    {
        string[] names = [.. fit.Parameters.Keys];
        var chains = Array.ConvertAll(names, fit.PosteriorDraws);
        IEnumerable<object?[]> Rows(int chain) =>
            chains[0][chain].Select((_, draw) => (object?[])[chain + 1, draw + 1, .. chains.Select(own => (object)own[chain][draw])]);
        return new([".chain", ".iteration", .. names], Enumerable.Range(0, chains[0].Count).SelectMany(Rows));
    }

    /// <summary>A row for each point of each profile.</summary>
    public static TidyTable Profiles(FitOutlook outlook)
    {
        var fit = outlook.Fit;
        string[] names = [.. fit.Parameters.Keys];
        var curves = outlook.Profiles(names.Length);
        double cutOff = outlook.Problem.CutOff * outlook.Problem.CutOff;
        var rows = names
            .Zip(curves)
            .SelectMany(each =>
                each.Second.Select(point =>
                    new object?[] { each.First, point.Value, fit.ObjectiveAt(point.Deviance), point.Deviance, cutOff }
                )
            );
        return new(["parameter", "value", "objective", "deviance", "cut_off"], rows);
    }
}
