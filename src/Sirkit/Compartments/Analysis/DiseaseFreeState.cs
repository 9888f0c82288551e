using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Language;
using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Analysis;

/// <summary>The population without the infection.</summary>
/// <param name="Compartments">The people in each.</param>
/// <param name="HasSettled">False if the other flows never come to rest, in which case this is the population as it was given.</param>
internal sealed record DiseaseFreeState(double[] Compartments, bool HasSettled)
{
    /// <summary>That of the model's own start.</summary>
    public static DiseaseFreeState Of(FlowSystem system, CancellationToken cancellationToken) =>
        Of(system, AtStart(system), cancellationToken);

    /// <summary>The model's start with the infected returned, and its switches and variables as time alone would by now have set them.</summary>
    public static double[] AtStart(FlowSystem system)
    {
        var values = system.Values;
        double[] cleared = Cleared(values.Model, values.Initial());
        if (values.Model.Triggers.Count > 0)
            values.SetTriggers(cleared, time: 0, phase: 0);
        bool setsVariables = values.Model.Assignments.Exists(each => each.Time is not null && values.Model.IsSigned(each.Slot));
        if (setsVariables || values.Compiled.Triggers.HasPhases)
            FollowSettings(values, cleared, system.Phase);
        return cleared;
    }

    /// <summary>Returns the infected to where infection draws them from, and lets the other flows settle, in the system's present phase.</summary>
    public static DiseaseFreeState Of(FlowSystem system, double[] compartments, CancellationToken cancellationToken)
    {
        var model = system.Values.Model;
        double[] cleared = Cleared(model, compartments);
        system.Muted = Infections(model);
        var settled = Settle(system.WithThresholdsHeld(), cleared, cancellationToken);
        system.Muted = [];
        return new DiseaseFreeState(settled ?? cleared, settled is not null);
    }

    /// <summary>The same people with the infected returned, before anything settles.</summary>
    private static double[] Cleared(CheckedModel model, double[] compartments)
    {
        double[] cleared = [.. compartments];
        var arrivals = model
            .Flows.Where(flow => flow.Kind != FlowKind.Campaign)
            .SelectMany(flow =>
                flow.Targets.SelectMany(_ => flow.Sources, (target, source) => (To: target.Compartment, From: source.Compartment))
            )
            .ToLookup(move => move.To, move => move.From);
        foreach (int infected in Outputs.Infected(model).Where(compartment => compartments[compartment] > 0))
        {
            int[] sources = NearestSources(model, arrivals, infected);
            double held = sources.Sum(source => compartments[source]);
            if (held > 0)
            {
                foreach (int source in sources)
                    cleared[source] += compartments[infected] * (compartments[source] / held);
            }
            else if (sources.Length > 0)
            {
                cleared[sources[0]] += compartments[infected];
            }
            cleared[infected] = 0;
        }
        return [.. cleared.Select((value, slot) => model.IsInfected(slot) ? 0 : value)];
    }

    /// <summary>Compartments that only ever fill up, such as the dead, and that no rate depends on.</summary>
    public static bool[] Sinks(Compilation.CompiledModel compiled)
    {
        var model = compiled.Model;
        bool[] sinks = [.. model.Compartments.Select(compartment => !compartment.IsInfected)];
        foreach (var (index, flow) in model.Flows.Index().Where(flow => flow.Item.Kind != FlowKind.Campaign))
        {
            var read = compiled.Derivatives.Slots(index).Concat(flow.Sources.Select(source => source.Compartment));
            foreach (int slot in read.Where(slot => slot < sinks.Length))
                sinks[slot] = false;
        }
        return sinks;
    }

    /// <summary>The share of people in compartments that infection does not draw on, where it draws on any.</summary>
    public double ImmuneShare(CheckedModel model)
    {
        HashSet<int> sources =
        [
            .. model
                .Flows.Where(flow => model.AddsCases(flow) && flow.Kind != FlowKind.Campaign)
                .SelectMany(flow => flow.Sources, (_, source) => source.Compartment),
        ];
        int[] people = Outputs.People(model);
        return sources.Count == 0 ? 0 : people.Except(sources).Sum(slot => Compartments[slot]) / people.Sum(slot => Compartments[slot]);
    }

    // A run without the infection, of which only what is set at some instant is kept.
    private static void FollowSettings(Compilation.ModelValues values, double[] compartments, double until)
    {
        var model = values.Model;
        var system = new FlowSystem(values, staged: false, holdsThresholds: true) { Muted = Infections(model) };
        var run = new OdeRun(
            system,
            new OdeSolver(system, 1e-6, 1e-9),
            system.Spread(compartments),
            new RateMonitor(system, 100_000),
            default
        );
        try
        {
            run.Start(new Timeline(values, until), until, from: null, default).AdvanceTo(until);
        }
        catch (Exception error) when (error is ComputationException or InputException)
        {
            // A campaign may need the infected. The switches are then read from their conditions alone.
            values.SetTriggers(compartments, until, until);
            return;
        }
        foreach (
            int slot in model
                .Triggers.Select(trigger => trigger.Slot)
                .Concat(model.Assignments.Select(each => each.Slot))
                .Where(model.IsSigned)
        )
        {
            compartments[slot] = run.State[slot];
        }
    }

    private static int[] Infections(CheckedModel model) =>
        [.. Enumerable.Range(0, model.Flows.Count).Where(flow => model.AddsCases(model.Flows[flow]))];

    // Walks back through the infected compartments, a step at a time, to the first that infection enters.
    private static int[] NearestSources(CheckedModel model, ILookup<int, int> arrivals, int infected)
    {
        HashSet<int> seen = [infected];
        int[] level = [infected];
        while (level.Length > 0)
        {
            level = [.. level.SelectMany(compartment => arrivals[compartment]).Where(seen.Add)];
            if (!level.All(model.IsInfected))
                return [.. level.Where(compartment => !model.IsInfected(compartment)).Order()];
        }
        return [];
    }

    // Runs for ten times as long until nothing changes. Null if the population grows without limit, dies out or keeps moving.
    private static double[]? Settle(FlowSystem system, double[] start, CancellationToken cancellationToken)
    {
        bool[] sinks = Sinks(system.Values.Compiled);
        var model = system.Values.Model;
        double Proper(double value, int slot) => model.HoldsPeople(slot) ? Math.Max(0, value) : value;
        double[] Live(double[] state) =>
            [.. state.Take(sinks.Length).Select((value, slot) => sinks[slot] ? start[slot] : Proper(value, slot))];
        double Size(double[] compartments) => compartments.Where((_, slot) => !sinks[slot] && model.HoldsPeople(slot)).Sum();
        try
        {
            var process = OdeRun.StartInPresentPhase(
                system,
                new OdeSolver(system, 1e-9, 1e-12),
                system.Spread(start),
                null,
                cancellationToken
            );
            var state = new double[process.Width];
            double[] before = start;
            for (double horizon = 1e4; horizon <= 1e12; horizon *= 10)
            {
                process.AdvanceTo(horizon);
                process.Read(0, state);
                double[] after = Live(state);
                double size = Size(after);
                if (!(size < 1e9 * (Size(start) + 1e6)) || (size < 1e-6 * Size(start)))
                    return null;
                double Scale(int slot) => model.HoldsPeople(slot) ? size : Math.Abs(after[slot]) + Math.Abs(start[slot]) + 0.1;
                if (after.Index().All(now => Math.Abs(now.Item - before[now.Index]) <= 1e-10 * Scale(now.Index)))
                    return [.. after.Select((value, slot) => Math.Abs(value) < 1e-11 * Scale(slot) ? 0 : value)];
                before = after;
            }
        }
        catch (ComputationException) when (HasSoundRates(system, start))
        {
            // It set off soundly, so the fault is only that it does not settle.
        }
        return null;
    }

    private static bool HasSoundRates(FlowSystem system, double[] compartments)
    {
        var slope = new double[system.Size];
        system.Derivative(0, system.Spread(compartments), slope);
        return slope.All(double.IsFinite);
    }
}
