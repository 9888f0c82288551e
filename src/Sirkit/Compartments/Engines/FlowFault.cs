using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Engines;

/// <summary>The ways in which a flow can go wrong during a run, each naming its line and the time.</summary>
internal static class FlowFault
{
    public static ComputationException Of(CheckedModel model, int flow, double time, string what, string fix) =>
        new(
            model.Source.Describe(
                model.Flows[flow].Syntax.Place,
                Invariant($"At t = {time:g6}, the {Noun(model.Flows[flow])} {Prose.Quote(model.Flows[flow].Name)} {what}. {fix}")
            )
        );

    public static ComputationException BadRate(CheckedModel model, int flow, double time, double rate) =>
        rate < 0 && double.IsFinite(rate)
            ? Of(
                model,
                flow,
                time,
                $"has the negative rate {Prose.Number(rate)}",
                "Write a flow the other way as a flow of its own, or limit this one with max(0, ...)."
            )
            : Of(
                model,
                flow,
                time,
                "has a rate that is not finite",
                "Look for a division by zero, the log of a negative, or growth without limit."
            );

    public static ComputationException Empty(CheckedModel model, int flow, int source, double time) =>
        Of(
            model,
            flow,
            time,
            $"draws on {model.Compartments[source].Name}, which is empty",
            $"A rate is the total for the compartment, so it must fall to zero with it, as in if({model.Compartments[source].Name} > 0, ..., 0)."
        );

    private static string Noun(Flow flow) => flow.Kind == FlowKind.Change ? "variable" : "flow";
}
