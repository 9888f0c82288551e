using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;

namespace Sirkit.Compartments.Exact;

/// <summary>Looks over a chain's states without solving it.</summary>
internal static class StateSurvey
{
    /// <summary>The highest total rate in any state that can be reached by a time; null if there are too many to list, or one is faulty.</summary>
    public static double? HighestRate(
        JumpSystem chain,
        Timeline timeline,
        double until,
        int mostStates,
        CancellationToken cancellationToken
    )
    {
        var coding = new StateCoding(chain, mostStates);
        try
        {
            var states = StateChances.AtStart(coding);
            double highest = 0;
            long listed = 0;
            for (double time = 0; time < until; time = timeline.NextStop(time, until))
            {
                states = states.After(timeline, time, new double[chain.Model.Flows.Count], cancellationToken);
                var space = new StateSpace(coding, states, new(time, timeline.NextStop(time, until)), cancellationToken);
                if ((listed += space.States.Count) > 5L * mostStates)
                    return null;
                states = space.Likely(0);
                highest = Math.Max(highest, space.Matrix.Totals().Max());
            }
            return highest;
        }
        catch (Exception error) when (error is InputException or ComputationException)
        {
            return null;
        }
    }
}
