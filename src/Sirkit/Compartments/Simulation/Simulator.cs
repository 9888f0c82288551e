using System.Numerics;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Language;
using Sirkit.Compartments.OnNetworks;
using Sirkit.Ensembles;
using Sirkit.Networks.Contacts;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Simulation;

/// <summary>Does many runs of a random engine on the ensemble runner, and summarises them at regular outputs.</summary>
internal sealed class Simulator
{
    private const double MostNumbers = 2e7;

    // A mean, a deviation and three quantiles.
    private const int NumbersInBand = 5;
    private const string NoQuantilesOfGroups =
        "The model is large, so single groups have a mean and a deviation but no quantiles. For those, raise `every`.";

    private readonly RandomEngine _engine;
    private readonly Func<RandomProcess> _createProcess;
    private readonly int _blockSize;

    // The size of each of the first outbreaks, once it has been run on this machine.
    private readonly double[] _firstCases;
    private int _firstKept;

    /// <param name="engine">The engine.</param>
    /// <param name="setup">The model and the settings.</param>
    /// <param name="runs">How many there will be.</param>
    public Simulator(RandomEngine engine, ProcessSetup setup, long runs)
    {
        _engine = engine;
        _firstCases = new double[Math.Clamp(runs, 0, PairedRuns.MostKept)];
        Plan = engine.Plan(setup, from: null);
        Times = OutputTimes(Plan, setup.Every);
        FollowsGroups = HasRoomForGroups(Model, Times.Length, Plan.Chain.IsWhole);
        Tick = TickOf(Plan, Times);
        _blockSize = Plan.BlockSize(runs);
        _createProcess = Plan.Compile(Plan.SideBySide(_blockSize));
    }

    public Engine Engine => _engine.Kind;

    public SimulationPlan Plan { get; }

    /// <summary>Of the outputs.</summary>
    public double[] Times { get; }

    /// <summary>The unit in which the times of peaks are tallied.</summary>
    public double Tick { get; }

    /// <summary>False where single groups at so many outputs would take too much room, so that only their sums are followed.</summary>
    public bool FollowsGroups { get; }

    /// <summary>Whether runs on a network tally who is infected.</summary>
    public bool KeepsRisks { get; init; } = true;

    private CheckedModel Model => Plan.Chain.Model;

    /// <summary>What a report keeps of each output, in a simulation with so many.</summary>
    public static int NumbersKept(CheckedModel model, double outputs)
    {
        int counts = model.Compartments.Count + model.Flows.Count;
        return NumbersInBand
            * ((counts * outputs <= MostNumbers ? counts : Measure.All(model, wholesOnly: true).Count) + model.Quantities.Count);
    }

    public static InputException GroupsRefusal() => Timetable.TooManyGroups(MostNumbers);

    public ModelSimulation Run(Ensemble ensemble)
    {
        List<Measure> wholes = Measure.All(Model, wholesOnly: true);
        List<Measure> measures = FollowsGroups ? [.. wholes.Union(Measure.All(Model))] : wholes;
        return Plan.Chain.IsWhole ? RunInCounts(ensemble, measures, wholes.Count) : RunInAmounts(ensemble, measures, wholes.Count);
    }

    /// <summary>The first runs again: each one's measures at every output.</summary>
    public IEnumerable<double[][]> Paths(IReadOnlyList<Measure> measures, long count, CancellationToken cancellationToken) =>
        new PathReader(this, _createProcess(), measures, cancellationToken).Paths(count);

    /// <summary>The first runs on a network again: who infected whom in each.</summary>
    public IEnumerable<TransmissionTree> Trees(long count, CancellationToken cancellationToken)
    {
        var process = (NetworkProcess)_createProcess();
        for (long run = 0; run < count; run++)
        {
            var tree = new TransmissionTree();
            process.PopulationOf(0).Tree = tree;
            process.Restart(run, copies: 1, from: null, cancellationToken);

            // The numbers that a run draws depend on where it is read.
            Array.ForEach(Times, process.AdvanceTo);
            yield return tree;
        }
    }

    /// <summary>The cases in each of the first runs. Parts do not hold them, so after a merge those runs are done again.</summary>
    public double[] FirstCases(CancellationToken cancellationToken)
    {
        if (_firstKept >= _firstCases.Length)
            return _firstCases;
        var first = new Ensemble(_firstCases.Length, null, null, cancellationToken);
        if (Plan.Chain.IsWhole)
            SummariseCounts(first, [Measure.Infected(Model)], withQuantiles: 1, quantities: 0);
        else
            SummariseAmounts(first, measures: [], wholes: 0);
        return _firstCases;
    }

    /// <summary>Takes the final sizes of some runs, with the number of the first.</summary>
    public void KeepFirstCases<T>(long first, ReadOnlySpan<T> cases)
        where T : INumber<T>
    {
        int kept = (int)Math.Clamp(_firstCases.Length - first, 0, cases.Length);
        for (int run = 0; run < kept; run++)
            _firstCases[first + run] = double.CreateChecked(cases[run]);
        if (kept > 0)
            Interlocked.Add(ref _firstKept, kept);
    }

    /// <summary>The first output that is not before a time.</summary>
    public int OutputBy(double time)
    {
        int found = Array.BinarySearch(Times, time * (1 - 1e-12));
        return Math.Min(found < 0 ? ~found : found, Times.Length - 1);
    }

    public long TicksIn(double time) => (long)Math.Round(time / Tick);

    private static double[] OutputTimes(SimulationPlan plan, double? wanted)
    {
        var model = plan.Chain.Model;
        double every = Timetable.Every(wanted, plan.Step);
        int wholes = Measure.All(model, wholesOnly: true).Count;
        Timetable.RequireRoom(plan.Horizon, every, model.Quantities.Count, QuantitySummary.MostCells);
        if (!plan.Chain.IsWhole)
            Timetable.RequireRoom(plan.Horizon, every, wholes, QuantitySummary.MostCells);
        return Timetable.OutputTimes(plan.Horizon, every, wholes, RunSummary.MostHistograms);
    }

    private static bool HasRoomForGroups(CheckedModel model, int outputs, bool isWhole) =>
        (double)Measure.All(model).Count * outputs <= (isWhole ? MostNumbers : Math.Min(MostNumbers, QuantitySummary.MostCells));

    // A step, unless something splits one. Among timed contacts it hides the instants by which they are put in order.
    private static double TickOf(SimulationPlan plan, double[] times)
    {
        if (plan is NetworkPlan { Contacts: { } contacts })
            return Math.Max(plan.Horizon * 1e-9, Math.Pow(10, Math.Ceiling(Math.Log10(10 * contacts.Instant))));
        bool AreStepsWhole() => Timetable.Stretches(times, plan.Timeline, plan.Step).TrueForAll(each => each.StartsStep && each.EndsStep);
        bool SplitsSteps(Walk walk) => !double.IsInteger(Rounding.Tidy(plan.Values.Nodes[walk.Every] / plan.Step!.Value));
        return plan.Step is { } step && AreStepsWhole() && !plan.Chain.Model.Walks.Exists(SplitsSteps) ? step : plan.Horizon * 1e-9;
    }

    private static double[] Shares(long[] counts, long runs) => [.. counts.Select(count => (double)count / runs)];

    private RunSummary SummariseCounts(Ensemble ensemble, List<Measure> measures, int withQuantiles, int quantities) =>
        ensemble.Run<RunSummary>(
            _blockSize,
            () =>
                new RunSummary(Times.Length, measures.Count, withQuantiles, quantities)
                {
                    Risks =
                        KeepsRisks && Plan is NetworkPlan { Network.NodeCount: <= RiskTally.MostPeople and var people }
                            ? new(people)
                            : null,
                },
            () => new RunReader(this, _createProcess(), measures, ensemble.CancellationToken).Summarise
        );

    private AmountSummary SummariseAmounts(Ensemble ensemble, List<Measure> measures, int wholes) =>
        ensemble.Run<AmountSummary>(
            _blockSize,
            () => new AmountSummary(Times.Length, wholes, measures.Count - wholes, Model.Quantities.Count),
            () => new AmountReader(this, _createProcess(), measures, ensemble.CancellationToken).Summarise
        );

    private ModelSimulation RunInCounts(Ensemble ensemble, List<Measure> measures, int wholes)
    {
        int withQuantiles = (long)measures.Count * Times.Length <= RunSummary.MostHistograms ? measures.Count : wholes;
        var summary = SummariseCounts(ensemble, measures, withQuantiles, Model.Quantities.Count);
        var quantities = summary.Quantities.Courses();

        List<string> warnings = [.. ModelWarnings(ensemble.CancellationToken), .. FlowCautions.WaveringTriggers(Model)];
        JumpSystem.WholePeople(Plan.Values, warnings);
        if (withQuantiles < measures.Count)
            warnings.Add(NoQuantilesOfGroups);
        warnings.AddRange(QuantityWarnings(summary.Quantities, quantities));

        long runs = ensemble.Runs;
        var places = measures.Index().ToDictionary(measure => measure.Item, measure => measure.Index);
        bool hasInfected = Model.HasInfected;
        return new ModelSimulation(this, measure =>
            summary.Course(places.TryGetValue(measure, out int place) ? place : throw GroupsRefusal(), runs)
        )
        {
            Runs = runs,
            Quantities = quantities,
            Step = Plan.Step,
            Warnings = warnings,
            CanReturn = Reinfection.CanReturn(Plan.Values, after: 0),
            Extinction = hasInfected ? Shares(summary.Extinct, runs) : null,
            FinalSize = hasInfected ? summary.FinalSize.ToDistribution() : null,
            Peak = hasInfected ? summary.Peak.ToDistribution() : null,
            PeakTimes = hasInfected ? new(summary.PeakTicks.ToDistribution(), Tick, Shares(summary.PeaksByOutput, runs)) : null,
            RiskOfEach = summary.Risks?.Shares(runs),
        };
    }

    private ModelSimulation RunInAmounts(Ensemble ensemble, List<Measure> measures, int wholes)
    {
        var summary = SummariseAmounts(ensemble, measures, wholes);
        var quantities = summary.Quantities.Courses();

        List<string> warnings = [.. ModelWarnings(ensemble.CancellationToken)];
        if (!summary.Wholes.HasQuantiles)
            warnings.Add("The outputs are too many for compartments and flows to have quantiles. For those, raise `every`.");
        else if (!summary.Members.HasQuantiles)
            warnings.Add(NoQuantilesOfGroups);
        warnings.AddRange(QuantityWarnings(summary.Quantities, quantities));

        const string noCounts = "This engine moves fractions of people, so it has no counts. Read them from Amounts.";
        bool hasInfected = Model.HasInfected;
        return new ModelSimulation(this, _ => throw new InputException(noCounts))
        {
            Runs = ensemble.Runs,
            Quantities = quantities,
            Step = Plan.Step,
            Warnings = warnings,
            Amounts = new SimulatedAmounts(Model, measures.Zip(summary.Courses()).ToDictionary())
            {
                FinalSize = hasInfected ? summary.FinalSize.ToDistribution() : null,
                Peak = hasInfected ? summary.Peak.ToDistribution() : null,
            },
            PeakTimes = hasInfected ? new(summary.PeakTicks.ToDistribution(), Tick, Shares(summary.PeaksByOutput, ensemble.Runs)) : null,
        };
    }

    private IEnumerable<string> ModelWarnings(CancellationToken cancellationToken) =>
        [.. _engine.WarningsAbout(Plan.Values.Compiled), .. Plan.Warnings(cancellationToken), .. Plan.Values.Warnings()];

    private IEnumerable<string> QuantityWarnings(QuantitySummary summary, RealDistribution[][] courses)
    {
        if (!summary.HasQuantiles)
            yield return "The variables, switches and outputs are too many to have quantiles. For those, raise `every`.";
        var means = courses.Select(course => course.Select(distribution => distribution.Mean));
        foreach (string warning in QuantityCautions.Of(Model.Quantities.Zip(means), Times, " in some runs"))
            yield return warning;
    }
}
