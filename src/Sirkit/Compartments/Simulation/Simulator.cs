using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Ensembles;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Simulation;

/// <summary>Sets a random engine up for a model, and does its runs on the ensemble runner.</summary>
internal sealed class Simulator
{
    // Beyond this many operations for each event, updating only the rates that change beats working them all out in vectors.
    private const int LongestKernel = 900;

    private const int MostEventLanes = 256;
    private const int MostStepLanes = 2048;
    private const double MostNumbers = 2e7;
    private const double MostStepWork = 3e10;

    private readonly Func<RunBatch> _createBatch;
    private readonly double _expectedRate;
    private readonly int _blockSize;

    // The size of each of the first outbreaks, once it has been run in this process.
    private readonly long[] _firstCases;
    private int _firstKept;

    /// <param name="values">The model.</param>
    /// <param name="engine">A random one.</param>
    /// <param name="until">The end.</param>
    /// <param name="runs">How many there will be.</param>
    /// <param name="seed">Fixes every run.</param>
    /// <param name="options">The rest.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <param name="path">For tests and benchmarks; null takes the fastest.</param>
    public Simulator(
        ModelValues values,
        Engine engine,
        double until,
        long runs,
        long seed,
        SimulationOptions options,
        CancellationToken cancellationToken,
        CodePath? path = null
    )
    {
        Engine = engine;
        var timeline = new Timeline(values, until);
        _firstCases = new long[Math.Clamp(runs, 0, PairedRuns.MostKept)];
        if (engine == Engine.Dtmc)
            values.RequireStages("The engine dtmc", "`engine: gillespie` or binomial");
        if (engine != Engine.Binomial)
            _expectedRate = EventForecast.HighestRate(values, timeline, until, options.MostEvents, cancellationToken);
        bool fitsKernel =
            RuntimeFeature.IsDynamicCodeCompiled
            && values.IsStaged
            && !values.Compiled.VariesWithTime
            && values.Compiled.Rates.Steps.Length + 8L * (values.Model.Flows.Count + values.Stays.Sum(stay => (long)stay.Stages!.Value))
                <= LongestKernel;
        Path = path
            ?? (
                engine != Engine.Binomial && !fitsKernel ? CodePath.Scalar
                : Vector512.IsHardwareAccelerated ? CodePath.WideLanes
                : CodePath.Lanes
            );
        var chain = new JumpSystem(values, staged: engine == Engine.Dtmc || (engine == Engine.Gillespie && Path != CodePath.Scalar));
        double? step = engine switch
        {
            Engine.Binomial => options.Step ?? 1,
            Engine.Dtmc => DiscreteStep.For(values, until, options, cancellationToken),
            _ => null,
        };
        double every = Timetable.Every(options.Every, step);
        Timetable.OutputTimes(until, every, Measure.All(values.Model, wholesOnly: true).Count, RunSummary.MostHistograms);
        Plan = new SimulationPlan(
            chain,
            timeline,
            Timetable.OutputTimes(until, every, Measure.All(values.Model).Count, MostNumbers),
            step,
            seed
        )
        {
            MostEvents = options.MostEvents,
        };
        if (
            (engine == Engine.Binomial || values.Compiled.VariesWithTime)
            && until / step * (100 + chain.Size + values.Compiled.Rates.Steps.Length) > MostStepWork
        )
        {
            throw new InputException("A run would take too many steps. Raise `dt`, or lower `until`.");
        }

        // Blocks are small enough to share out a few long runs, and depend on nothing that differs between machines.
        _blockSize =
            LaneRows.Widest
            * (int)
                Math.Clamp(runs / (4 * LaneRows.Widest), 1, (engine == Engine.Binomial ? MostStepLanes : MostEventLanes) / LaneRows.Widest);
        if (Path == CodePath.Scalar)
        {
            var dependents = new Dependents(chain, isTimeFrozen: engine == Engine.Dtmc);
            _blockSize = _blockSize / LaneRows.Widest;
            _createBatch = () => new EventRun(Plan, dependents);
        }
        else if (engine == Engine.Binomial)
        {
            StayQueue.RequireWholeStep(values, step!.Value);
            var layout = new BinomialLayout(Plan);
            _blockSize = Math.Min(_blockSize, LaneRows.Widest * Math.Max(1, 20_000 / layout.Rows));
            _createBatch = () =>
                Path == CodePath.Lanes
                    ? new Lanes.BinomialBatch(Plan, _blockSize, layout)
                    : new WideLanes.BinomialBatch(Plan, _blockSize, layout);
        }
        else
        {
            _createBatch =
                Path == CodePath.Lanes ? Lanes.JumpBatch.Factory(Plan, _blockSize) : WideLanes.JumpBatch.Factory(Plan, _blockSize);
        }
    }

    /// <summary>How runs are advanced. The two with lanes give the same bits.</summary>
    public enum CodePath
    {
        Scalar,
        Lanes,
        WideLanes,
    }

    public Engine Engine { get; }

    public CodePath Path { get; }

    public SimulationPlan Plan { get; }

    public ModelSimulation Run(Ensemble ensemble)
    {
        var model = Plan.Chain.Model;
        long runs = ensemble.Runs;
        List<Measure> wholes = Measure.All(model, wholesOnly: true);
        List<Measure> measures = [.. wholes.Union(Measure.All(model))];
        int withQuantiles = (long)measures.Count * Plan.Times.Length <= RunSummary.MostHistograms ? measures.Count : wholes.Count;
        RunSummary summary;
        try
        {
            summary = ensemble.Run<RunSummary>(
                _blockSize,
                () => new RunSummary(Plan.Times.Length, measures.Count, withQuantiles),
                () => Summariser(measures, ensemble.CancellationToken)
            );
        }
        catch (StepTooLong fault)
        {
            throw fault.Refusal(Plan.Step!.Value, DiscreteStep.Margin * Math.Max(fault.Rate, _expectedRate));
        }

        List<string> warnings = [.. EngineWarnings(ensemble.CancellationToken)];
        JumpSystem.WholePeople(Plan.Values, warnings);
        if (withQuantiles < measures.Count)
            warnings.Add("The model is large, so single groups have a mean and a deviation but no quantiles. For those, raise `every`.");
        double[] Shares(long[] counts) => [.. counts.Select(count => (double)count / runs)];
        var places = measures.Index().ToDictionary(measure => measure.Item, measure => measure.Index);
        return new ModelSimulation(this, measure => summary.Course(places[measure], runs))
        {
            Runs = runs,
            Step = Plan.Step,
            Warnings = warnings,
            CanReturn = Reinfection.CanReturn(Plan.Values, after: 0),
            Extinction = model.HasInfected ? Shares(summary.Extinct) : null,
            FinalSize = model.HasInfected ? summary.FinalSize.ToDistribution() : null,
            Peak = model.HasInfected ? summary.Peak.ToDistribution() : null,
            PeakTimes = model.HasInfected ? new(summary.PeakTicks.ToDistribution(), Plan.Tick, Shares(summary.PeaksByOutput)) : null,
        };
    }

    /// <summary>The first runs again: each one's measures at every output.</summary>
    public IEnumerable<double[][]> Paths(IReadOnlyList<Measure> measures, long count, CancellationToken cancellationToken) =>
        new RunReader(Plan, _createBatch(), measures, cancellationToken).Paths(count);

    /// <summary>The cases in each of the first runs. Parts do not hold them, so after a merge those runs are done again.</summary>
    public long[] FirstCases(CancellationToken cancellationToken)
    {
        if (_firstKept < _firstCases.Length)
        {
            new Ensemble(_firstCases.Length, null, null, cancellationToken).Run(
                _blockSize,
                () => new RunSummary(Plan.Times.Length, measures: 1, withQuantiles: 1),
                () => Summariser([Measure.Infected(Plan.Chain.Model)], cancellationToken)
            );
        }
        return _firstCases;
    }

    private RunBlock<RunSummary> Summariser(List<Measure> measures, CancellationToken cancellationToken) =>
        new RunReader(Plan, _createBatch(), measures, cancellationToken) { OnFinalSizes = KeepFirstCases }.Summarise;

    private void KeepFirstCases(long first, ReadOnlySpan<long> cases)
    {
        int kept = (int)Math.Clamp(_firstCases.Length - first, 0, cases.Length);
        if (kept == 0)
            return;
        cases[..kept].CopyTo(_firstCases.AsSpan((int)first));
        Interlocked.Add(ref _firstKept, kept);
    }

    private IEnumerable<string> EngineWarnings(CancellationToken cancellationToken) =>
        Engine switch
        {
            Engine.Gillespie => Plan.Values.Compiled.ContinuousTimeWarnings,
            Engine.Binomial => FixedNumbers.WarningsFor(Plan.Values, Plan.Times[^1], Plan.Step!.Value, cancellationToken),
            _ => [],
        };
}
