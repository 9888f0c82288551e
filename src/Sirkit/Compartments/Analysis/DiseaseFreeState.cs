using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Language;
using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Analysis;

/// <summary>The population without the infection.</summary>
/// <param name="Compartments">The people in each.</param>
/// <param name="HasSettled">False if the other flows never come to rest, in which case this is the population as it was given.</param>
internal sealed record DiseaseFreeState(double[] Compartments, bool HasSettled)
{
    /// <summary>Returns the infected to where infection draws them from, and lets the other flows settle, in the system's present phase.</summary>
    public static DiseaseFreeState Of(FlowSystem system, double[] compartments, CancellationToken cancellationToken)
    {
        var model = system.Values.Model;
        double[] cleared = Cleared(model, compartments);
        system.Muted = [.. Enumerable.Range(0, model.Flows.Count).Where(flow => model.AddsCases(model.Flows[flow]))];
        var settled = Settle(system, cleared, cancellationToken);
        system.Muted = [];
        return new DiseaseFreeState(settled ?? cleared, settled is not null);
    }

    /// <summary>The same people with the infected returned, before anything settles.</summary>
    public static double[] Cleared(CheckedModel model, double[] compartments)
    {
        double[] cleared = [.. compartments];
        var arrivals = model
            .Flows.Where(flow => flow.Kind != FlowKind.Campaign && flow.From != Flow.Outside)
            .ToLookup(flow => flow.To, flow => flow.From);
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
        return cleared;
    }

    /// <summary>Compartments that only ever fill up, such as the dead, and that no rate depends on.</summary>
    public static bool[] Sinks(Compilation.CompiledModel compiled)
    {
        var model = compiled.Model;
        bool[] sinks = [.. model.Compartments.Select(compartment => !compartment.IsInfected)];
        foreach (var (index, flow) in model.Flows.Index().Where(flow => flow.Item.Kind != FlowKind.Campaign))
        {
            foreach (int slot in compiled.Derivatives.Slots(index).Append(flow.From).Where(slot => slot >= 0 && slot < sinks.Length))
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
                .Flows.Where(flow => model.AddsCases(flow) && flow.Kind != FlowKind.Campaign && flow.From != Flow.Outside)
                .Select(flow => flow.From),
        ];
        return sources.Count == 0 ? 0 : Compartments.Where((_, compartment) => !sources.Contains(compartment)).Sum() / Compartments.Sum();
    }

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
        double[] Live(double[] state) =>
            [.. state.Take(sinks.Length).Select((people, compartment) => sinks[compartment] ? start[compartment] : Math.Max(0, people))];
        double Size(double[] compartments) => compartments.Where((_, compartment) => !sinks[compartment]).Sum();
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
                if (after.Zip(before, (now, then) => Math.Abs(now - then)).Max() <= 1e-10 * size)
                    return [.. after.Select(people => people < 1e-11 * size ? 0 : people)];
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
