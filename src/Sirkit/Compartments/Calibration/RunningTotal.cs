using Sirkit.Compartments.Language;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Calibration;

/// <summary>
/// An observed running total. What has been counted stays counted, so its forecast is the last value and the model's rise since then,
/// wherever the fitted curve happens to end.
/// </summary>
/// <param name="Time">Of the last value that is fitted.</param>
/// <param name="Value">That value.</param>
/// <param name="Dispersion">The variance of a rise over its mean.</param>
/// <param name="IsWhole">Whether it is a count.</param>
internal sealed record RunningTotal(double Time, double Value, double Dispersion, bool IsWhole)
{
    /// <summary>Whether an observation is made only of things that never fall, such as a flow's total or a compartment that nobody leaves.</summary>
    public static bool IsObserved(CheckedModel model, Observation observation)
    {
        var graph = model.Graph;
        int[] roots = [.. observation.Law.Arguments.Take(observation.Law.Definition.CentreArguments)];
        Dictionary<int, int> trends = [];
        int TrendOf(int node) => trends.GetValueOrDefault(node);
        foreach (int node in graph.Needed(roots, node => !graph.IsConstant(node)).Order())
            trends[node] = TrendOfSum(model, node) ?? Combined(graph, graph[node], TrendOf);
        int[] varying = [.. roots.Where(root => !graph.IsConstant(root))];
        return varying.Length > 0 && varying.All(root => TrendOf(root) > 0);
    }

    /// <summary>Null unless the series is one, in the model and in the data.</summary>
    /// <param name="problem">The fit's.</param>
    /// <param name="series">Its place among the observations.</param>
    /// <param name="expected">The best fit's expected value at a time.</param>
    public static RunningTotal? Of(FitProblem problem, int series, Func<double, double> expected)
    {
        var data = Array.FindAll(problem.Data, datum => datum.Reading.Series == series);
        if (data.Length < 2 || !IsObserved(problem.Model, problem.Model.Observations[series]))
            return null;
        var rises = data.Zip(data.Skip(1), (before, after) =>
                (Seen: after.Value - before.Value, Expected: expected(after.Reading.Time) - expected(before.Reading.Time))
            )
            .ToList();

        // A column that often falls is a fresh measurement each time, and its last error is not carried on.
        if (rises.Count(rise => rise.Seen < 0) > 0.1 * rises.Count)
            return null;
        bool isWhole = problem.Model.Observations[series].IsForCounts;
        double dispersion = rises.Sum(rise => Math.Pow(rise.Seen - rise.Expected, 2)) / Math.Max(1e-12, rises.Sum(rise => rise.Expected));
        return new(data[^1].Reading.Time, data[^1].Value, isWhole ? Math.Max(1, dispersion) : dispersion, isWhole);
    }

    /// <summary>A later value, given the rise that is expected: a gamma rise, or for counts a Poisson one around that.</summary>
    public double Draw(ref RandomStream random, double rise)
    {
        double scale = IsWhole ? Dispersion - 1 : Dispersion;
        if (rise > 0 && scale > 1e-9 * rise)
            rise = scale * Math.Exp(ContinuousSampler.LogGamma(ref random, Math.Max(1e-9, rise / scale)));
        return Value + (IsWhole ? CountSampler.Poisson(ref random, Math.Clamp(rise, 0, CountSampler.LargestPoissonMean)) : rise);
    }

    // For a state or a sum of states: 1 if nobody leaves them, -1 if nobody enters them, and else null.
    private static int? TrendOfSum(CheckedModel model, int node)
    {
        var graph = model.Graph;
        HashSet<int> slots = [];
        while (graph[node].Operation == Operation.Add && graph[graph[node].B].Operation == Operation.State)
        {
            slots.Add(graph[graph[node].B].A);
            node = graph[node].A;
        }
        if (graph[node].Operation != Operation.State)
            return null;
        slots.Add(graph[node].A);

        if (slots.Any(slot => slot < model.Compartments.Count && !model.HoldsPeople(slot)))
            return null;
        double Within(FlowEnd[] ends) => ends.Where(end => slots.Contains(end.Compartment)).Sum(end => end.Count);
        double[] gains = [.. model.Flows.Select(flow => Within(flow.Targets) - Within(flow.Sources))];
        if (Array.TrueForAll(gains, gain => gain >= 0))
            return 1;
        return slots.Max() >= model.Compartments.Count || Array.Exists(gains, gain => gain > 0) ? null : -1;
    }

    // Constant factors are taken to be positive. 0 is a trend that is not known.
    private static int Combined(ExpressionGraph graph, Node node, Func<int, int> trendOf)
    {
        if (node.Operation is not (Operation.Add or Operation.Subtract or Operation.Multiply or Operation.Divide))
            return 0;
        if (graph.IsConstant(node.B))
            return trendOf(node.A);
        int second = node.Operation is Operation.Subtract or Operation.Divide ? -trendOf(node.B) : trendOf(node.B);
        return graph.IsConstant(node.A) || trendOf(node.A) == second ? second : 0;
    }
}
