using System.Text.Json.Nodes;
using Sirkit.Compartments;
using Sirkit.Compartments.Analysis;
using static Sirkit.Reports.Description.JsonShapes;

namespace Sirkit.Reports.Compartments;

/// <summary>Deterministic runs for other programs: JSON and the tidy table.</summary>
internal static class RunData
{
    public static readonly string[] TidyHeaders = ["time", "date", "kind", "name", "value"];

    /// <summary>What does not differ between the runs of one command.</summary>
    public static JsonObject Settings(Trajectory run) =>
        new()
        {
            ["title"] = run.Model.Title,
            ["engine"] = Prose.Hyphenated(run.Engine),
            ["dt"] = run.Step,
            ["time"] = Numbers([.. run.Times]),
            ["dates"] = run.Model.Start is null ? null : List(run.Times, time => ModelCharts.DateAt(run.Model, time)),
        };

    /// <summary>Adds a run's results to an object.</summary>
    public static JsonObject Fill(JsonObject json, Trajectory run)
    {
        json["values"] = Named(
            run.Model.Parameters.Where(parameter => parameter.Name == parameter.Family),
            parameter => parameter.Name,
            parameter => run.Values.Nodes[parameter.Node]
        );
        json["cases"] = Number(run.Cases);
        json["series"] = Named(
            Outputs.OfCompartments(run.Model),
            output => output.Name,
            output => new JsonObject { ["mean"] = Numbers(run.Sum(output.Slots)) }
        );
        json["flows"] = Named(
            Outputs.OfFlows(run.Model),
            output => output.Name,
            output => new JsonObject { ["mean"] = Numbers(run.Moved(output.Slots)) }
        );
        json["reproduction_number"] = Reproduction.Along(run) is { } numbers ? Numbers(numbers) : null;
        return json;
    }

    /// <summary>The sums over groups have kinds of their own, so that adding up a kind counts nobody twice.</summary>
    public static IEnumerable<object?[]> TidyRows(Trajectory run)
    {
        string?[] dates = [.. run.Times.Select(time => ModelCharts.DateAt(run.Model, time))];
        IEnumerable<object?[]> Rows(string kind, List<Output> outputs, Func<int[], double[]> values) =>
            outputs.SelectMany(
                (output, index) =>
                {
                    string own = output.IsWhole && outputs.ElementAtOrDefault(index + 1) is { IsWhole: false } ? $"{kind}_total" : kind;
                    return values(output.Slots).Select((value, k) => new object?[] { run.Times[k], dates[k], own, output.Name, value });
                }
            );
        return Rows("compartment", Outputs.OfCompartments(run.Model), run.Sum).Concat(Rows("flow", Outputs.OfFlows(run.Model), run.Moved));
    }
}
