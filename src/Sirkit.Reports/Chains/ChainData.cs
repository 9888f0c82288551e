using System.Text.Json.Nodes;
using Sirkit.Reports.Description;
using static Sirkit.Reports.Description.JsonShapes;

namespace Sirkit.Reports.Chains;

/// <summary>Chain-binomial results for other programs: JSON and the tidy table.</summary>
internal static class ChainData
{
    /// <summary>The settings and the summaries, without any list.</summary>
    public static JsonObject Summary(ChainView view, bool withProbabilities)
    {
        var epidemic = view.Epidemic;
        var json = new JsonObject
        {
            ["model"] = epidemic.Law.Name,
            ["susceptible"] = epidemic.Susceptible,
            ["infectious"] = epidemic.Infectious,
            ["immune"] = view.Immune,
            ["p"] = epidemic.Law.Risk(1),
            ["lambda"] = epidemic.Lambda,
            ["regime"] = view.Regime,
            ["generations"] = epidemic.Generations,
            ["level"] = view.Level,
            ["final_size"] = DistributionShapes.Json(view.FinalSize, view.Level, withProbabilities),
            ["outbreaks"] = DistributionShapes.Json(view.Split),
        };
        if (view.Result is { } result)
        {
            json["duration"] = DistributionShapes.Json(result.Duration, view.Level, withProbabilities);
            json["unfinished"] = result.Unfinished;
        }

        if (view.FinalSize.Runs is { } runs)
            json["runs"] = runs;
        else
            json["lost_mass"] = view.LostMass;
        return json;
    }

    public static JsonObject Json(ChainView view)
    {
        var json = Summary(view, withProbabilities: true);
        if (view.Result is not { Course: var course } result)
            return json;
        json["time"] = Numbers([.. course.Select((_, generation) => (double)generation)]);
        json["series"] = new JsonObject
        {
            ["new"] = new Bands([.. course.Select(generation => generation.NewCases)], view.Level).Json(),
            ["susceptible"] = new Bands([.. course.Select(generation => generation.Susceptible)], view.Level).Json(),
            ["cumulative"] = new Bands([.. course.Select(generation => generation.Cumulative)], view.Level).Json(),
        };
        if (result.Joint is { } joint && view.Epidemic.Infectious <= 5000)
        {
            json["joint"] = new JsonObject
            {
                ["probabilities"] = List(joint, sizes =>
                    Numbers(sizes.Length == 0 ? [] : [.. new double[view.Epidemic.Infectious], .. sizes])
                ),
            };
        }

        if (view.GeneratingPoint is var (x, y))
        {
            json["generating_function"] = new JsonObject
            {
                ["x"] = x,
                ["y"] = y,
                ["value"] = Number(result.GeneratingFunction(x, y)),
            };
        }

        if (view.Chains is { } chains)
            json["chains"] = Named(chains, each => each.Chain.ToString(), each => each.Chance);
        if (view.Matrix is { } matrix)
        {
            json["transition_matrix"] = new JsonObject
            {
                ["states"] = List(matrix.States, state => new JsonObject
                {
                    ["susceptible"] = state.Susceptible,
                    ["infectious"] = state.Infectious,
                }),
                ["probabilities"] = List(matrix.Chances, Numbers),
            };
        }
        return json;
    }

    public static TidyTable Tidy(ChainView view) =>
        new(
            ["quantity", "value", "probability"],
            DistributionShapes
                .TidyRows("final_size", view.FinalSize)
                .Concat(view.Result is { } result ? DistributionShapes.TidyRows("duration", result.Duration) : [])
                .Concat(view.Chains?.Select(each => new object?[] { "chain", each.Chain.ToString(), each.Chance }) ?? [])
        );
}
