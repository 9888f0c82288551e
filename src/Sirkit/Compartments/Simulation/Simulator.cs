using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Language;
using Sirkit.Ensembles;

namespace Sirkit.Compartments.Simulation;

/// <summary>Does many runs of a random engine on the ensemble runner, and summarises them at regular outputs.</summary>
internal sealed class Simulator
{
    private const double MostNumbers = 2e7;

    private readonly RandomEngine _engine;
    private readonly Func<RandomProcess> _createProcess;
    private readonly int _blockSize;

    // The size of each of the first outbreaks, once it has been run on this machine.
    private readonly long[] _firstCases;
    private int _firstKept;

    /// <param name="engine">The engine.</param>
    /// <param name="setup">The model and the settings.</param>
    /// <param name="runs">How many there will be.</param>
    public Simulator(RandomEngine engine, ProcessSetup setup, long runs)
    {
        _engine = engine;
        _firstCases = new long[Math.Clamp(runs, 0, PairedRuns.MostKept)];
        Plan = engine.Plan(setup, from: null);
        Times = OutputTimes(Plan, setup.Every);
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

    public ModelSimulation Run(Ensemble ensemble)
    {
        var model = Plan.Chain.Model;
        List<Measure> wholes = Measure.All(model, wholesOnly: true);
        List<Measure> measures = [.. wholes.Union(Measure.All(model))];
        int withQuantiles = (long)measures.Count * Times.Length <= RunSummary.MostHistograms ? measures.Count : wholes.Count;
        var summary = Summarise(ensemble, measures, withQuantiles, model.Quantities.Count);

        List<string> warnings =
        [
            .. _engine.WarningsAbout(Plan.Values.Compiled),
            .. Plan.Warnings(ensemble.CancellationToken),
            .. Plan.Values.Warnings(),
            .. FlowCautions.WaveringTriggers(Plan.Chain.Model),
        ];
        JumpSystem.WholePeople(Plan.Values, warnings);
        if (withQuantiles < measures.Count)
            warnings.Add("The model is large, so single groups have a mean and a deviation but no quantiles. For those, raise `every`.");
        if (!summary.Quantities.HasQuantiles)
            warnings.Add("The variables, switches and outputs are too many to have quantiles. For those, raise `every`.");
        return Result(summary, measures, ensemble.Runs, warnings);
    }

    /// <summary>The first runs again: each one's measures at every output.</summary>
    public IEnumerable<double[][]> Paths(IReadOnlyList<Measure> measures, long count, CancellationToken cancellationToken) =>
        new RunReader(this, _createProcess(), measures, cancellationToken).Paths(count);

    /// <summary>The cases in each of the first runs. Parts do not hold them, so after a merge those runs are done again.</summary>
    public long[] FirstCases(CancellationToken cancellationToken)
    {
        if (_firstKept < _firstCases.Length)
        {
            Summarise(
                new Ensemble(_firstCases.Length, null, null, cancellationToken),
                [Measure.Infected(Plan.Chain.Model)],
                withQuantiles: 1,
                quantities: 0
            );
        }
        return _firstCases;
    }

    private static double[] OutputTimes(SimulationPlan plan, double? wanted)
    {
        var model = plan.Chain.Model;
        double every = Timetable.Every(wanted, plan.Step);
        Timetable.RequireRoom(plan.Horizon, every, Measure.All(model, wholesOnly: true).Count, RunSummary.MostHistograms);
        Timetable.RequireRoom(plan.Horizon, every, model.Quantities.Count, QuantitySummary.MostCells);
        return Timetable.OutputTimes(plan.Horizon, every, Measure.All(model).Count, MostNumbers);
    }

    // A step, unless something splits one.
    private static double TickOf(SimulationPlan plan, double[] times)
    {
        bool AreStepsWhole() => Timetable.Stretches(times, plan.Timeline, plan.Step).TrueForAll(each => each.StartsStep && each.EndsStep);
        return plan.Step is { } step && AreStepsWhole() ? step : plan.Horizon * 1e-9;
    }

    private RunSummary Summarise(Ensemble ensemble, List<Measure> measures, int withQuantiles, int quantities) =>
        ensemble.Run<RunSummary>(
            _blockSize,
            () => new RunSummary(Times.Length, measures.Count, withQuantiles, quantities),
            () => new RunReader(this, _createProcess(), measures, ensemble.CancellationToken) { OnFinalSizes = KeepFirstCases }.Summarise
        );

    private ModelSimulation Result(RunSummary summary, List<Measure> measures, long runs, List<string> warnings)
    {
        double[] Shares(long[] counts) => [.. counts.Select(count => (double)count / runs)];
        var places = measures.Index().ToDictionary(measure => measure.Item, measure => measure.Index);
        bool hasInfected = Plan.Chain.Model.HasInfected;
        var quantities = summary.Quantities.Courses();
        var means = quantities.Select(course => course.Select(distribution => distribution.Mean));
        warnings.AddRange(QuantityCautions.Of(Plan.Chain.Model.Quantities.Zip(means), Times, " in some runs"));
        return new ModelSimulation(this, measure => summary.Course(places[measure], runs))
        {
            Runs = runs,
            Quantities = quantities,
            Step = Plan.Step,
            Warnings = warnings,
            CanReturn = Reinfection.CanReturn(Plan.Values, after: 0),
            Extinction = hasInfected ? Shares(summary.Extinct) : null,
            FinalSize = hasInfected ? summary.FinalSize.ToDistribution() : null,
            Peak = hasInfected ? summary.Peak.ToDistribution() : null,
            PeakTimes = hasInfected ? new(summary.PeakTicks.ToDistribution(), Tick, Shares(summary.PeaksByOutput)) : null,
        };
    }

    private void KeepFirstCases(long first, ReadOnlySpan<long> cases)
    {
        int kept = (int)Math.Clamp(_firstCases.Length - first, 0, cases.Length);
        if (kept == 0)
            return;
        cases[..kept].CopyTo(_firstCases.AsSpan((int)first));
        Interlocked.Add(ref _firstKept, kept);
    }
}
