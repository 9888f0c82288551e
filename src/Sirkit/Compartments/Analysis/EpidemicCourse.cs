using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Language;
using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Analysis;

internal sealed record Peak(string Name, double Value, double Time);

/// <summary>An epidemic followed to its end, through its schedules and campaigns.</summary>
/// <param name="FinalSize">Everyone ever infected, the first cases included.</param>
/// <param name="Peaks">Of each infected compartment.</param>
/// <param name="Length">A time by which little is left of it, for drawing.</param>
/// <param name="Remaining">The compartments at the end.</param>
internal sealed record EpidemicCourse(double FinalSize, IReadOnlyList<Peak> Peaks, double Length, double[] Remaining)
{
    private const double Over = 1e-10, Faint = 1e-3, Longest = 1e7;

    /// <summary>Null if the infection does not die away.</summary>
    public static EpidemicCourse? Follow(ModelValues values, Timeline timeline, CancellationToken cancellationToken) =>
        values.Stays.All(stay => stay.Stages is not null) ? ByOde(values, timeline, cancellationToken) : BySteps(values, timeline, cancellationToken);

    /// <summary>The step for stays that differential equations cannot hold.</summary>
    public static double StepFor(ModelValues values) => 1 / Math.Ceiling(1 / values.Stays.Min(stay => stay.Mean) - 1e-9);

    private static List<Output> Watched(CheckedModel model) => Outputs.OfCompartments(model).FindAll(output => output.Slots.All(model.IsInfected));

    private static double FirstCases(ModelValues values) => values.Initial().Where((_, compartment) => values.Model.IsInfected(compartment)).Sum();

    private static EpidemicCourse? ByOde(ModelValues values, Timeline timeline, CancellationToken cancellationToken)
    {
        var model = values.Model;
        var system = new FlowSystem(values, staged: true);
        var solver = new OdeSolver(system, 1e-10, 1e-16 * values.Initial().Sum() + 1e-100) { LongestStep = values.Compiled.VariesWithTime ? 1 : double.PositiveInfinity };
        var run = new OdeRun(system, solver, system.Spread(values.Initial()), timeline, cancellationToken) { MostSteps = 300_000 };
        var watched = Watched(model).Append(new Output("", Outputs.Infected(model), IsWhole: true)).Select(output => output with { Slots = [.. output.Slots.SelectMany(slot => system.SlotsOf[slot])] }).ToList();
        Peak[] peaks = [.. watched.Select(output => new Peak(output.Name, output.Slots.Sum(slot => run.State[slot]), 0))];
        double length = 0, infected = 0;
        void Watch()
        {
            for (int index = 0; index < peaks.Length; index++)
            {
                var (share, height) = Highest(solver.Step, watched[index].Slots);
                if (height > peaks[index].Value)
                    peaks[index] = peaks[index] with { Value = height, Time = solver.StepStart + share * (solver.Time - solver.StepStart) };
            }
            infected = watched[^1].Slots.Sum(slot => run.State[slot]);
            length = infected > Faint * peaks[^1].Value ? solver.Time : length;
        }

        for (double horizon = timeline.Stops.LastOrDefault() + 1; horizon < (values.Compiled.VariesWithTime ? 1e5 : Longest); horizon *= 1.5)
        {
            run.AdvanceTo(horizon, Watch);
            double[] state = system.Gather(run.State);
            if (infected <= Over * peaks[^1].Value)
                return new EpidemicCourse(FirstCases(values) + Outputs.Cases(model).Sum(slot => state[slot]), peaks[..^1], length, state[..model.Compartments.Count]);
        }
        return null;
    }

    // The highest point of a sum within a step: at an end, unless it rises from one and falls to the other.
    private static (double Share, double Height) Highest(OdeStep step, int[] slots)
    {
        double At(double share) => slots.Sum(slot => step.At(share, slot));
        if (!(slots.Sum(slot => step.StartSlope[slot]) > 0 && slots.Sum(slot => step.EndSlope[slot]) < 0))
            return At(0) > At(1) ? (0, At(0)) : (1, At(1));
        double low = 0, high = 1;
        for (int third = 0; third < 45; third++)
            (low, high) = At((2 * low + high) / 3) < At((low + 2 * high) / 3) ? ((2 * low + high) / 3, high) : (low, (low + 2 * high) / 3);
        return (low, At(low));
    }

    private static EpidemicCourse? BySteps(ModelValues values, Timeline timeline, CancellationToken cancellationToken)
    {
        var options = new RunOptions { Engine = Engine.Step, Step = StepFor(values) };
        for (double horizon = Math.Ceiling(timeline.Stops.LastOrDefault()) + 256; horizon < 1e5 && horizon * (values.Model.Compartments.Count + values.Model.Flows.Count + 10) < 4e7; horizon *= 4)
        {
            var run = StepEngine.Run(values, horizon, options, null, cancellationToken);
            double[] infected = run.Infected();
            double highest = infected.Max();
            if (infected[^1] > Over * highest)
                continue;
            Peak PeakOf(Output output) => run.Sum(output.Slots).Select((value, index) => new Peak(output.Name, value, run.Times[index])).MaxBy(peak => peak.Value)!;
            return new EpidemicCourse(
                FirstCases(values) + run.Cases!.Value,
                [.. Watched(values.Model).Select(PeakOf)],
                run.Times[Math.Max(0, Array.FindLastIndex(infected, people => people > Faint * highest))],
                run.StateAt(infected.Length - 1)[..values.Model.Compartments.Count].ToArray());
        }
        return null;
    }
}
