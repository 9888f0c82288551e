using Sirkit.Compartments.Analysis;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;

namespace Sirkit.Compartments;

/// <summary>What follows from a model's flows. A quantity that does not apply is null, and <see cref="NotApplicable"/> says why.</summary>
public sealed class ModelAnalysis
{
    private const int MostInfectedStates = 2000;
    private const int MostPeriods = 200;

    // How far to look for the turns of a switch such as sin(t) > 0.
    private const double SwitchHorizon = 3650;

    private readonly Dictionary<string, string> _reasons = [];
    private readonly List<string> _warnings = [];
    private readonly double _seriesEnd;

    internal ModelAnalysis(ModelValues values, IProgress<double>? progress, CancellationToken cancellationToken)
    {
        Values = values;
        bool hasInfected = values.Model.HasInfected;
        if (!hasInfected)
            NoteNobodyIsInfected();
        RequireFewInfectedStates(values);

        var timeline = new Timeline(values, SwitchHorizon);
        timeline.RequireSeriesCover(new Interval(0, 0));
        _seriesEnd = timeline.SeriesEnd;
        double[] starts = [0, .. timeline.PeriodStarts.Take(MostPeriods - 1).Where(time => time < _seriesEnd)];
        Periods = hasInfected ? AnalysePeriods(starts, timeline, progress, cancellationToken) : [];
        foreach (var (quantity, reason) in First?.Reasons ?? [])
            _reasons[quantity] = reason;
        RAtStart = FindRAtStart();

        bool settles = !timeline.IsOpenEnded && timeline.PeriodStarts.Length < MostPeriods;
        FindEquilibria(starts[^1], settles, cancellationToken);
        if (hasInfected)
            Course = FollowToEnd(timeline, settles, cancellationToken);
        AddWarnings(timeline);
    }

    /// <summary>The number that one case infects where nobody else is infected; with schedules, in the first period.</summary>
    public double? R0 => First?.R0;

    /// <summary>1 - 1/R0, or 0 if R0 is no more than 1.</summary>
    public double? HerdImmunityThreshold => First?.HerdImmunityThreshold;

    /// <summary>The early exponential rate, for each unit of time; negative if the infection declines.</summary>
    public double? GrowthRate => First?.GrowthRate;

    /// <summary>The chance that the first cases start a large outbreak, by the branching process.</summary>
    public double? OutbreakProbability => First?.OutbreakProbability;

    /// <summary>Everyone ever infected, the first cases included, where the epidemic ends. Schedules and campaigns count.</summary>
    public double? FinalSize => Course?.FinalSize;

    /// <summary>The reasons, under the quantities' names in JSON, such as r0 and final_size. Without R0, nothing follows from it either.</summary>
    public IReadOnlyDictionary<string, string> NotApplicable => _reasons.AsReadOnly();

    /// <summary>Reasons to treat the results with care.</summary>
    public IReadOnlyList<string> Warnings => [.. _warnings, .. Values.Compiled.ContinuousTimeWarnings];

    internal ModelValues Values { get; }

    internal IReadOnlyList<Period> Periods { get; }

    internal Period? First => Periods.Count > 0 ? Periods[0] : null;

    /// <summary>The reproduction number before the other flows have settled, where it differs from R0.</summary>
    internal double? RAtStart { get; }

    internal EpidemicCourse? Course { get; }

    /// <summary>Of the last period, with imports off. In a model with no infected, this is simply where it comes to rest.</summary>
    internal Equilibrium? DiseaseFree { get; private set; }

    internal Equilibrium? Endemic { get; private set; }

    /// <summary>The share immune at the disease-free state. Above 0, R0 is an effective number.</summary>
    internal double ImmuneShare
    {
        get
        {
            double share = First?.DiseaseFree.ImmuneShare(Values.Model) ?? 0;
            return share > 0 ? share : 0;
        }
    }

    /// <summary>A run long enough to show the epidemic, or the first waves of an endemic. Null if the model cannot be run that far.</summary>
    internal Trajectory? TypicalRun(CancellationToken cancellationToken)
    {
        double until = Math.Min(TypicalLength(), _seriesEnd);
        try
        {
            if (!EpidemicCourse.IsDaily(Values))
            {
                var byOde = new RunOptions { Every = Math.Pow(10, Math.Floor(Math.Log10(until / 100))) };
                return Runner.Run(Values, Rounding.Tidy(until), byOde, null, cancellationToken);
            }
            var bySteps = new RunOptions { Engine = Engine.Step, Step = EpidemicCourse.StepFor(Values) };
            return Runner.Run(Values, Math.Ceiling(until), bySteps, null, cancellationToken);
        }
        catch (Exception error) when (error is ComputationException or InputException)
        {
            return null;
        }
    }

    private static void RequireFewInfectedStates(ModelValues values)
    {
        if (NextGeneration.InfectedSlots(new FlowSystem(values, staged: false)).Length > MostInfectedStates)
        {
            throw new InputException(
                $"Analysis takes up to {Prose.Count(MostInfectedStates)} infected compartments. Use fewer groups, or sirkit run."
            );
        }
    }

    private double TypicalLength()
    {
        if (Course is { Length: > 0 } ended)
            return 1.05 * ended.Length;
        double lastChange = Periods.Count > 0 ? Periods[^1].From : 0;
        double firstWaves = GrowthRate > 1e-4 ? 60 / GrowthRate.Value : 200;
        return Math.Min(1.5 * lastChange, 1000) + firstWaves;
    }

    private void NoteNobodyIsInfected()
    {
        const string reason = "the model has no 'infected' line to say who carries the infection";
        _reasons["final_size"] = reason;
        _reasons["r0"] = reason;
        _warnings.Add("The model has no 'infected' line, so there is little to analyse. Add one, as in 'infected E, I'.");
    }

    private List<Period> AnalysePeriods(
        double[] starts,
        Timeline timeline,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        List<Period> periods = [];
        for (int index = 0; index < starts.Length; index++)
        {
            progress?.Report(0.8 * index / starts.Length);
            double? end = index < timeline.PeriodStarts.Length ? timeline.PeriodStarts[index] : null;
            periods.Add(new Period(Values, starts[index], end, starts.Length, cancellationToken));
        }
        return periods;
    }

    private double? FindRAtStart()
    {
        if (First is not { R0: { } r0 } first)
            return null;
        var system = Period.System(Values, 0, first.To, staged: false);
        var atStart = new NextGeneration(system, DiseaseFreeState.AtStart(system));
        if (atStart.Obstacle is not null)
            return null;
        double now = atStart.R0;
        return Math.Abs(now - r0) > 0.01 * r0 ? now : null;
    }

    private string? WhyNoEquilibria(FlowSystem system, bool settles)
    {
        if (!settles || Values.Compiled.VariesWithTime)
            return "the rates never stop changing with time";
        if (Values.Compiled.KeepsChanging)
            return "the rates follow a series";
        if (Values.Model.Triggers.Count > 0)
            return "where a model with switches or 'when' lines comes to rest depends on its history";
        if (Values.Compiled.UsesTotals)
            return "a rate depends on a running total";
        if (system.Size - Values.Model.Flows.Count > Period.MostStatesForEigenvalues)
            return $"the model has more than {Period.MostStatesForEigenvalues} states";
        return null;
    }

    private void FindEquilibria(double lastStart, bool settles, CancellationToken cancellationToken)
    {
        bool staged = Values.IsStaged;
        var system = Period.System(Values, lastStart, null, staged);
        if (WhyNoEquilibria(system, settles) is { } reason)
        {
            _reasons["equilibria"] = reason;
            return;
        }
        var free =
            Periods.Count > 0
                ? Periods[^1].DiseaseFree
                : DiseaseFreeState.Of(Period.System(Values, lastStart, null, staged: false), cancellationToken);
        var equilibria = new Equilibria(system, staged, cancellationToken);
        DiseaseFree = free.HasSettled ? equilibria.At(free.Compartments) : null;
        Endemic = Values.Model.HasInfected ? equilibria.FindEndemic(free.Compartments) : null;
        if (DiseaseFree is null)
            _reasons["equilibria/disease_free"] = "the population keeps growing, shrinking or cycling";
        if (Endemic is null)
            _reasons["equilibria/endemic"] = "no state was found at which the infection holds steady";
        if (!staged)
            _reasons["eigenvalues"] = "the stays are not all gamma with a whole shape";
    }

    private EpidemicCourse? FollowToEnd(Timeline timeline, bool settles, CancellationToken cancellationToken)
    {
        var last = Period.System(Values, Periods[^1].From, null, staged: false);
        if (WhyNoEnd(last, settles) is { } reason)
        {
            _reasons["final_size"] = reason;
            return null;
        }
        try
        {
            var course = EpidemicCourse.Follow(
                Values,
                timeline,
                remaining => CannotReturn(last, remaining, cancellationToken),
                cancellationToken
            );
            if (course is null)
                _reasons["final_size"] = "the infection does not die away for good";
            return course;
        }
        catch (Exception error) when (error is ComputationException or InputException)
        {
            _reasons["final_size"] = "the model could not be run to the epidemic's end";
            _warnings.Add(error.Message);
            return null;
        }
    }

    private string? WhyNoEnd(FlowSystem last, bool settles)
    {
        if (!settles)
            return "the rates never stop switching";
        if (!Values.Compiled.KeepsChanging && Values.Model.Triggers.Count == 0 && HasLastingImports(last))
            return "imports go on for ever, so the epidemic never ends";
        if (Endemic is not null && Periods[^1].R0 > 1)
            return "the infection becomes endemic, so the epidemic never ends";
        return null;
    }

    private bool HasLastingImports(FlowSystem last)
    {
        var slope = new double[last.Size];
        last.Derivative(0, last.Spread(Periods[^1].DiseaseFree.Compartments), slope);
        return Equilibria.Imports(Values.Compiled).Any(flow => slope[Values.Model.Compartments.Count + flow] > 0);
    }

    // A trough is no end if the infection can grow again wherever a trace of it is left.
    private bool CannotReturn(FlowSystem last, double[] remaining, CancellationToken cancellationToken)
    {
        if (Values.Compiled.KeepsChanging || Values.Compiled.UsesTotals)
            return true;
        var next = new NextGeneration(last, DiseaseFreeState.Of(last, remaining, cancellationToken).Compartments);
        return next.Obstacle is not null || next.Radius(compartment => remaining[compartment] > 0 ? 1 : 0) <= 1 + 1e-6;
    }

    private void AddWarnings(Timeline timeline)
    {
        if (Values.Model.HasChance)
        {
            _warnings.Add(
                $"The analysis holds {Values.Model.ChanceAtRest}, so its numbers are not averages over chance. For those, run the model."
            );
        }

        if (ImmuneShare > 0 && R0 is not null)
        {
            _warnings.Add(
                $"{Prose.Percent(ImmuneShare)} of the people are out of the infection's reach without it, so R0 here is an effective reproduction number."
            );
        }

        if (Periods.Any(period => !period.DiseaseFree.HasSettled))
        {
            _warnings.Add(
                "Even without the infection the susceptible grow, dwindle or cycle for ever, so R0 is for the population as it starts."
            );
        }

        if (Periods.Count > 0 && Values.Compiled.KeepsChanging)
        {
            string change = Values.Compiled.Columns.Length > 0 ? "follow a series" : "change smoothly with time";
            _warnings.Add($"Some rates {change}. R0 and the growth rate are for the rates at the start of each period.");
        }
        if (Periods.Count > 0 && Values.Model.Triggers.Count > 0)
        {
            _warnings.Add(
                "Switches and 'when' lines count in the final size and the peaks. R0 has the switches and variables as they would be with nobody infected, and leaves out the people whom a 'when' moves."
            );
        }
        if (Periods.Count > 0 && timeline.CampaignTimes.Any())
            _warnings.Add("Campaigns count in the final size and the peaks, but not in R0 or the equilibria.");
        if (Course is not null && EpidemicCourse.IsDaily(Values))
        {
            bool mixed = Values.Model.Flows.Exists(flow => flow.Kind == FlowKind.Rate && Values.Model.IsInfected(flow.From));
            _warnings.Add(
                Invariant($"The final size and peaks come from the step engine with dt = {EpidemicCourse.StepFor(Values):g4}.")
                    + (mixed ? " There, cases who leave at a rate stay half a step longer than R0 assumes." : "")
            );
        }
        if (RAtStart is { } start)
        {
            _warnings.Add(
                $"The model does not start at its disease-free state. For the population as it starts, the reproduction number is {Prose.Number(start)}."
            );
        }

        var uncaught = Values.Model.Flows.Where(
            (flow, index) =>
                flow is { From: not Flow.Outside, Kind: not FlowKind.Campaign }
                && Values.Model.AddsCases(flow)
                && !Values.Compiled.NeedsContact(index)
        );
        foreach (string source in uncaught.Select(flow => Values.Model.Compartments[flow.From].Family).Distinct())
        {
            _warnings.Add(
                $"People in {source} become infected without contact, which R0 leaves out. If they already carry the infection, latent or able to relapse, add {source} to 'infected'."
            );
        }
    }
}
