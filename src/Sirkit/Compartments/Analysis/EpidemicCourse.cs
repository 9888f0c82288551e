using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;
using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Analysis;

internal sealed record Peak(string Name, double Value, double Time);

/// <summary>An epidemic followed to its end, through its schedules and campaigns.</summary>
/// <param name="FinalSize">Everyone ever infected, the first cases included.</param>
/// <param name="Peaks">Of each infected compartment.</param>
/// <param name="Length">A time by which little is left of it, for drawing.</param>
internal sealed record EpidemicCourse(double FinalSize, IReadOnlyList<Peak> Peaks, double Length)
{
    private const double Over = 1e-10;
    private const double Faint = 1e-3;
    private const double Longest = 1e7;
    private const int MostOdeSteps = 300_000;

    // With triggers, or rates that change smoothly, nothing marks the last change; an epidemic is waited for this long.
    private const double Patience = 3650;

    /// <summary>Null if the infection does not die away.</summary>
    /// <param name="values">The model.</param>
    /// <param name="timeline">Its stops.</param>
    /// <param name="cannotReturn">Given the compartments when almost nobody is infected, whether that is the end and not a trough.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static EpidemicCourse? Follow(
        ModelValues values,
        Timeline timeline,
        Func<double[], bool> cannotReturn,
        CancellationToken cancellationToken
    )
    {
        bool mayStir = values.Compiled.VariesWithTime || values.Model.Triggers.Count > 0;
        double earliest = Math.Max(timeline.Stops.LastOrDefault(), mayStir ? Patience : 0);
        return IsDaily(values)
            ? BySteps(values, StepFor(values), earliest, cannotReturn, cancellationToken)
            : ByOde(values, timeline, earliest, cannotReturn, cancellationToken);
    }

    /// <summary>Whether the model has a list of weights, and so is meant to be run in whole steps.</summary>
    public static bool IsDaily(ModelValues values) => values.Stays.Any(stay => stay.Definition.IsDaily);

    /// <summary>The step for such a model: a whole unit, or the longest part of one that is no longer than any mean stay.</summary>
    public static double StepFor(ModelValues values) => 1 / Math.Ceiling(1 / values.Stays.Min(stay => stay.Mean) - 1e-9);

    private static List<Output> Watched(CheckedModel model) =>
        Outputs.OfCompartments(model).FindAll(output => output.Slots.All(model.IsInfected));

    private static double FirstCases(ModelValues values) =>
        Outputs.InfectedPeople(values.Model).Sum(compartment => values.Nodes[values.Model.Compartments[compartment].Initial]);

    private static EpidemicCourse? ByOde(
        ModelValues values,
        Timeline timeline,
        double earliest,
        Func<double[], bool> cannotReturn,
        CancellationToken cancellationToken
    )
    {
        var model = values.Model;
        var system = new FlowSystem(values, staged: true, holdsThresholds: true);
        var solver = new OdeSolver(system, 1e-10, 1e-16 * values.Initial().Sum(Math.Abs) + 1e-100)
        {
            LongestStep = values.Compiled.VariesWithTime ? 1 : double.PositiveInfinity,
            Followed = system.Seeds(),
        };
        var run = new OdeRun(system, solver, system.Spread(values.Initial()), new RateMonitor(system, MostOdeSteps), cancellationToken);
        var process = run.Start(timeline, double.PositiveInfinity, from: null, cancellationToken);
        var watched = Watched(model)
            .Append(new Output("", Outputs.Infected(model), IsWhole: true))
            .Select(output => output with { Slots = [.. output.Slots.SelectMany(slot => system.SlotsOf[slot])] })
            .ToList();
        Peak[] peaks = [.. watched.Select(output => new Peak(output.Name, output.Slots.Sum(slot => run.State[slot]), 0))];
        double length = 0;
        double infected = 0;
        void Watch(double time)
        {
            for (int index = 0; index < peaks.Length; index++)
            {
                var (share, height) = Highest(solver.Step, watched[index].Slots);
                if (height > peaks[index].Value)
                    peaks[index] = peaks[index] with { Value = height, Time = solver.StepStart + share * (time - solver.StepStart) };
            }
            infected = watched[^1].Slots.Sum(slot => run.State[slot]);
            if (infected > Faint * peaks[^1].Value)
                length = time;
        }

        run.OnStep = Watch;
        double latest = values.Compiled.VariesWithTime ? 1e5 : Longest;
        if (model.Triggers.Count > 0)
            latest = earliest + 10 * Patience;
        for (double horizon = earliest + 1; horizon < latest; horizon *= 1.5)
        {
            if (process.Time >= timeline.SeriesEnd)
                timeline.RequireSeriesCover(new Interval(0, horizon));
            process.AdvanceTo(Math.Min(horizon, timeline.SeriesEnd));
            double[] state = system.Gather(run.State);
            if (infected <= Over * peaks[^1].Value && cannotReturn(state[..model.Compartments.Count]))
                return new EpidemicCourse(FirstCases(values) + Outputs.Cases(model).Sum(slot => state[slot]), peaks[..^1], length);
        }
        return null;
    }

    // The highest point of a sum within a step: at an end, unless it rises from one and falls to the other.
    private static (double Share, double Height) Highest(OdeStep step, int[] slots)
    {
        double At(double share) => slots.Sum(slot => step.At(share, slot));
        if (!(slots.Sum(slot => step.StartSlope[slot]) > 0 && slots.Sum(slot => step.EndSlope[slot]) < 0))
            return At(0) > At(1) ? (0, At(0)) : (1, At(1));
        double low = 0;
        double high = 1;
        for (int third = 0; third < 45; third++)
        {
            double early = (2 * low + high) / 3;
            double late = (low + 2 * high) / 3;
            if (At(early) < At(late))
                low = early;
            else
                high = late;
        }
        return (low, At(low));
    }

    private static EpidemicCourse? BySteps(
        ModelValues values,
        double step,
        double earliest,
        Func<double[], bool> cannotReturn,
        CancellationToken cancellationToken
    )
    {
        var options = new RunOptions
        {
            Engine = Engine.Step,
            Step = step,
            Every = step,
        };
        int width = values.Model.Compartments.Count + values.Model.Flows.Count + 10;
        bool IsAffordable(double steps) => steps < 2e5 && steps * width < 4e7;
        for (double horizon = Math.Ceiling(earliest) + 256; IsAffordable(horizon / step); horizon *= 2)
        {
            var run = Runner.Run(values, horizon, options, null, cancellationToken);
            double[] infected = run.Infected();
            double highest = infected.Max();
            double[] remaining = [.. run.StateAt(infected.Length - 1)[..values.Model.Compartments.Count]];
            if (infected[^1] > 100 * Over * highest || !cannotReturn(remaining))
                continue;

            Peak PeakOf(Output output) =>
                run.Sum(output.Slots).Select((value, index) => new Peak(output.Name, value, run.Times[index])).MaxBy(peak => peak.Value)!;
            return new EpidemicCourse(
                FirstCases(values) + run.Cases!.Value,
                [.. Watched(values.Model).Select(PeakOf)],
                run.Times[Math.Max(0, Array.FindLastIndex(infected, people => people > Faint * highest))]
            );
        }
        return null;
    }
}
