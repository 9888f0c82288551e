using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Simulation;

/// <summary>What the differential equations say of a run's events, so that a hopeless one is stopped before it starts.</summary>
internal static class EventForecast
{
    /// <summary>The highest total rate of events along the deterministic solution, as far as that can be followed.</summary>
    /// <exception cref="ComputationException">The solution takes more events than a run may.</exception>
    public static double HighestRate(
        ModelValues values,
        Timeline timeline,
        double until,
        long mostEvents,
        CancellationToken cancellationToken
    )
    {
        var model = values.Model;
        var system = new FlowSystem(values, staged: false);
        var solver = new OdeSolver(system, 1e-3, 1e-6) { LongestStep = until / (values.Compiled.VariesWithTime ? 100 : 1) };
        var stages = values.Stays.ToDictionary(stay => stay.Flow, stay => stay.Stages ?? 1);
        int[] flows = [.. Enumerable.Range(0, model.Flows.Count).Where(flow => model.Flows[flow].Kind != Language.FlowKind.Campaign)];
        int[] seeds = system.Seeds();
        double highest = 0;
        ComputationException? hopeless = null;
        void Look()
        {
            foreach (double[] slope in (double[][])[solver.Step.StartSlope, solver.Step.EndSlope])
                highest = Math.Max(highest, flows.Sum(flow => slope[model.Compartments.Count + flow] * stages.GetValueOrDefault(flow, 1)));
            double Events(double share) => flows.Sum(flow => solver.Step.At(share, model.Compartments.Count + flow));

            // The equations keep a few cases going for ever, where chance would soon end them.
            if (Events(1) <= 1.2 * mostEvents + 1000 || seeds.Sum(slot => solver.Step.End[slot]) < 300)
                return;
            double passed = Enumerable.Range(0, 101).First(percent => Events(percent / 100.0) > mostEvents) / 100.0;
            throw hopeless = RunFault.TooManyEvents(
                model,
                solver.Step.End,
                solver.StepStart + passed * (solver.Time - solver.StepStart),
                mostEvents
            );
        }
        try
        {
            new OdeRun(system, solver, system.Spread(JumpSystem.WholePeople(values)), timeline, cancellationToken)
            {
                MostSteps = 10_000,
            }.AdvanceTo(until, Look);
        }
        catch (ComputationException error) when (error != hopeless)
        {
            // Whole people may never meet what stopped the equations. If they do, the run itself will say so.
        }
        return highest;
    }
}
