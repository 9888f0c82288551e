using MathNet.Numerics.RootFinding;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Analysis;

/// <summary>R0 and what follows from it, for a stretch of time in which no switch turns. What does not apply is null, with its reason.</summary>
internal sealed class Period
{
    /// <summary>Dense eigenvalue problems take seconds beyond this many states.</summary>
    public const int MostStatesForEigenvalues = 400;

    private const double Nudge = 1e-4;
    private const double MostWork = 3e9;

    private readonly ModelValues _values;
    private readonly CancellationToken _cancellationToken;

    public Period(ModelValues values, double from, double? to, int periods, CancellationToken cancellationToken)
    {
        _values = values;
        From = from;
        To = to;
        _cancellationToken = cancellationToken;
        var system = System(values, from, to, staged: false);
        DiseaseFree = DiseaseFreeState.Of(system, cancellationToken);
        var linear = new NextGeneration(system, DiseaseFree.Compartments);
        if (linear.Obstacle is { } obstacle)
        {
            if (linear.IsSwitchedOff)
            {
                R0 = 0;
                OutbreakProbability = 0;
            }
            Reasons[R0 is null ? "r0" : "growth_rate"] = obstacle;
            return;
        }

        double r0 = linear.R0;
        double states = NextGeneration.InfectedSlots(system).Length;
        R0 = r0;
        Formula = FindFormula(system, r0);
        if (r0 > 0)
            Shares = FindShares(linear);
        if (r0 > 1 && states <= MostStatesForEigenvalues)
            Thresholds = [.. SourceThresholds(system)];
        Elasticities = FindElasticities(r0, states, periods);
        if (states > MostStatesForEigenvalues)
        {
            string reason = $"the model has more than {MostStatesForEigenvalues} infected states";
            Reasons["outbreak_probability"] = reason;
            Reasons["growth_rate"] = reason;
            return;
        }
        GrowthRate = linear.GrowthRate();
        if (GrowthRate is null)
            Reasons["growth_rate"] = "the decline is not exponential";
        OutbreakProbability = FindOutbreakProbability(linear, r0);
    }

    public double From { get; }

    /// <summary>Null for the last period.</summary>
    public double? To { get; }

    public DiseaseFreeState DiseaseFree { get; }

    public double? R0 { get; }

    public R0Formula? Formula { get; }

    /// <summary>The share of R0 that is due to those in each infected compartment.</summary>
    public IReadOnlyList<(string Name, double Value)> Shares { get; } = [];

    /// <summary>d log R0 / d log parameter, where it is not zero. A parameter with groups is scaled as a whole.</summary>
    public IReadOnlyList<(string Name, double Value)> Elasticities { get; } = [];

    public double? HerdImmunityThreshold => R0 is { } r0 ? Math.Max(0, 1 - 1 / r0) : null;

    /// <summary>
    /// Where infection draws on several kinds, such as hosts and vectors, the share of each kind alone that must be immune; NaN where even all
    /// would not do. The usual threshold holds only if every kind is immunised alike.
    /// </summary>
    public IReadOnlyList<(string Name, double Value)> Thresholds { get; } = [];

    public double? GrowthRate { get; }

    public double? OutbreakProbability { get; }

    /// <summary>By the quantity's name in JSON.</summary>
    public Dictionary<string, string> Reasons { get; } = [];

    /// <summary>The equations with time held at the start of a period.</summary>
    public static FlowSystem System(ModelValues values, double from, double? to, bool staged)
    {
        var system = new FlowSystem(values, staged) { FrozenTime = from };
        double end = values.Compiled.Columns.Aggregate(to ?? from + 1, (soonest, column) => Math.Min(soonest, column.KnotAfter(from)));
        system.SetPhase(Timeline.Within(from, end));
        return system;
    }

    // By central differences, rounded to the digits that they are good for.
    private static double LogSlope(Func<double, double> at) =>
        Math.Round(Math.Log(at(Math.Exp(Nudge)) / at(Math.Exp(-Nudge))) / (2 * Nudge), 7) + 0.0;

    private R0Formula? FindFormula(FlowSystem system, double r0)
    {
        var formula = R0Formula.Of(system, DiseaseFree.Compartments, r0);
        if (formula is null)
            Reasons["r0_formula"] = "R0 is an eigenvalue with no short formula here";
        return formula;
    }

    private List<(string Name, double Value)> FindShares(NextGeneration linear)
    {
        var infected = _values.Model.Compartments.Where(compartment => compartment.IsInfected);
        return [.. infected.Select(compartment => compartment.Family).Distinct().Select(family => (family, Share(linear, family)))];
    }

    private List<(string Name, double Value)> FindElasticities(double r0, double states, int periods)
    {
        var families = _values.Model.Parameters.GroupBy(parameter => parameter.Family, parameter => parameter.Node).ToList();
        double work = (states * states * states + 100.0 * _values.Nodes.Length) * families.Count * periods;
        if (r0 > 0 && work < MostWork)
            return [.. families.Select(family => (family.Key, Value: Elasticity([.. family]))).Where(each => Math.Abs(each.Value) > 1e-7)];
        Reasons["elasticities"] = r0 > 0 ? "the model is too large; try `sweep`" : "R0 is 0";
        return [];
    }

    private double? FindOutbreakProbability(NextGeneration linear, double r0)
    {
        double? None(string reason)
        {
            Reasons["outbreak_probability"] = reason;
            return null;
        }
        double[] start = _values.Initial();
        if (!linear.CasesActAlone)
            return None("one case's course depends on the others, or cases come several at once");
        if (Outputs.Infected(_values.Model).Sum(compartment => start[compartment]) < 1 - 1e-9)
            return None("it needs at least one whole case at the start");
        if (r0 <= 1 + 1e-9)
            return 0;
        return linear.OutbreakProbability(start, _cancellationToken)
            ?? None("the branching process is too near its threshold to be solved at this size");
    }

    private IEnumerable<(string Name, double Value)> SourceThresholds(FlowSystem system)
    {
        var model = _values.Model;
        string? Source(Flow flow) => flow.From == Flow.Outside ? null : model.Compartments[flow.From].Family;
        var sources = model
            .Flows.Where(
                (flow, index) =>
                    model.AddsCases(flow)
                    && _values.Compiled.NeedsContact(index)
                    && (flow.From == Flow.Outside || DiseaseFree.Compartments[flow.From] > 0)
            )
            .Select(Source)
            .Distinct()
            .ToList();
        foreach (string source in sources.Count is > 1 and <= 6 ? sources.OfType<string>() : [])
        {
            double Excess(double immune)
            {
                double[] strengths = [.. model.Flows.Select(flow => Source(flow) == source ? 1 - immune : 1)];
                var rest = new NextGeneration(system, DiseaseFree.Compartments, _ => strengths);
                return (rest.IsSilent ? 0 : rest.R0) - 1;
            }
            yield return (source, Excess(1) < 0 && Brent.TryFindRoot(Excess, 0, 1, 1e-9, 100, out double share) ? share : double.NaN);
        }
    }

    private double Share(NextGeneration linear, string family) =>
        LogSlope(factor => linear.Radius(compartment => _values.Model.Compartments[compartment].Family == family ? factor : 1));

    private double Elasticity(int[] parameters) =>
        LogSlope(factor =>
        {
            var nudged = _values.With(parameters.Select(node => (node, factor * _values.Nodes[node])), check: false);
            var system = System(nudged, From, To, staged: false);
            var linear = new NextGeneration(system, DiseaseFreeState.Of(system, _cancellationToken).Compartments);
            return linear.Obstacle is null ? linear.R0 : double.NaN;
        });
}
