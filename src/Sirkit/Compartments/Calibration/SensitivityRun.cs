using Sirkit.Compartments.Engines;
using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Calibration;

/// <summary>Carries a model's sensitivities through its stops to some times, by either engine.</summary>
internal static class SensitivityRun
{
    // A gradient only steers the search, so it needs fewer digits than the likelihood.
    private const double Tolerance = 3e-5;

    private const int MostSteps = 5000;

    /// <summary>The gathered state at each time; null if the equations are stiff or cannot be followed.</summary>
    public static double[][]? Of(
        SensitivitySystem system,
        double[] state,
        Timeline timeline,
        double[] times,
        double? step,
        double longestStep,
        double[] marks
    ) => step is { } length ? InSteps(system, state, timeline, times, length) : InTime(system, state, timeline, times, longestStep, marks);

    private static double[][] InSteps(SensitivitySystem system, double[] state, Timeline timeline, double[] times, double step)
    {
        system.RunCampaigns(state, timeline, 0);
        List<double[]> states =
        [
            [.. state],
        ];
        foreach (var stretch in Timetable.Stretches(times, timeline, step))
        {
            for (long count = 0; count < stretch.Steps; count++)
            {
                system.SetPhase(Timeline.AtStartOf(stretch.TimeOf(count), stretch.StepLength));
                system.Step(state, stretch.TimeOf(count), stretch.StepLength);
            }
            system.RunCampaigns(state, timeline, stretch.To);
            if (stretch.To == times[states.Count])
                states.Add([.. state]);
        }
        return [.. states];
    }

    private static double[][]? InTime(
        SensitivitySystem system,
        double[] start,
        Timeline timeline,
        double[] times,
        double longestStep,
        double[] marks
    )
    {
        double smallest = start.Take(system.FirstRow).Where(people => people > 0).Append(1).Min();
        var solver = new OdeSolver(system, Tolerance, 10 * Tolerance * Math.Max(1e-12, smallest))
        {
            Followed = system.Seeds,
            LongestStep = longestStep,
        };
        start.CopyTo(solver.Step.End, 0);
        List<double[]> states = [];
        int steps = 0;
        while (true)
        {
            system.RunCampaigns(solver.Step.End, timeline, solver.Time);
            if (times[states.Count] == solver.Time)
                states.Add([.. system.Gather(solver.Step.End)]);
            if (states.Count == times.Length)
                return [.. states];
            double stop = timeline.NextStop(solver.Time, times[^1]);
            system.SetPhase(Timeline.Within(solver.Time, stop));
            solver.Restart(solver.Time);
            while (solver.Time < stop)
            {
                if (
                    !solver.TryStep(Timeline.Next(marks, solver.Time, stop))
                    || solver.WasStiff
                    || ++steps > MostSteps + 10 * (times.Length + marks.Length)
                )
                {
                    return null;
                }

                while (times[states.Count] < solver.Time)
                {
                    var between = GC.AllocateUninitializedArray<double>(system.Size);
                    solver.Step.At((times[states.Count] - solver.StepStart) / (solver.Time - solver.StepStart), between);
                    states.Add(system.Gather(between) is var gathered && gathered == between ? between : [.. gathered]);
                }
            }
        }
    }
}
