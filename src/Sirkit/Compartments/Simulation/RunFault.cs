using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Simulation;

/// <summary>The ways in which a random run can outgrow its engine.</summary>
internal static class RunFault
{
    public static ComputationException Explosion(CheckedModel model, int flow, double time) =>
        FlowFault.Of(
            model,
            flow,
            time,
            Invariant($"takes a count beyond {JumpSystem.MostPeople:0e0}, so the model explodes"),
            "Look for growth without limit, or lower `until`."
        );

    /// <summary>Names the flow that has moved the most people in a state.</summary>
    public static ComputationException TooManyEvents(CheckedModel model, double[] state, double time, long most) =>
        FlowFault.Of(
            model,
            Enumerable
                .Range(0, model.Flows.Count)
                .MaxBy(flow => model.Flows[flow].Kind == FlowKind.Change ? 0 : state[model.Compartments.Count + flow]),
            time,
            $"takes a run past the limit of {Prose.Count(most, "event")}",
            "If the model explodes, look for growth without limit. If it is only large, use `engine: binomial`, or raise `max_events`."
        );
}
