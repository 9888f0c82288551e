using System.Runtime.CompilerServices;
using Sirkit.Compartments.Calibration;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Simulation;
using Sirkit.Ensembles;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Filtering;

/// <summary>What one pass of a filter found.</summary>
/// <param name="Rows">Up to the first that every particle failed, if any.</param>
/// <param name="Particles">How many it had.</param>
internal sealed record FilterPass(FilteredRow[] Rows, int Particles)
{
    /// <summary>The log of an unbiased estimate of the likelihood.</summary>
    public double LogLikelihood => Rows.Sum(row => row.LogLikelihood);

    public bool HasFailed => double.IsNegativeInfinity(Rows[^1].LogLikelihood);

    /// <summary>The variance that the weights alone would give the log-likelihood. The true one is larger, and roughly in proportion.</summary>
    public double Roughness => Rows.Sum(row => 1 / Math.Max(1, row.EffectiveSize!.Value) - 1.0 / Particles);
}

/// <summary>
/// The bootstrap particle filter, for one pass at one set of values. Particle i draws from stream i and sums are taken in order, so neither
/// blocks nor threads leave a trace.
/// </summary>
internal sealed class ParticleFilter
{
    private const int MostLanes = 1024;

    // With fewer particles, threads would spend longer meeting than working.
    private const int LeastToShare = 8 * MostLanes;

    // For differential equations. A step's true error is some tens of times smaller, and far below the chance in any data.
    private const double Tolerance = 1e-3;

    // The streams of a forecast lie beyond those of any particle.
    private const long FutureStreams = 1L << 40;

    private readonly FitProblem _problem;
    private readonly Stations _stations;
    private readonly long _seed;
    private readonly Ensemble _threads;
    private readonly int _lanes;
    private readonly int[] _places;
    private readonly int[] _parents;
    private readonly List<FilteredRow> _rows;
    private ParticleBlock[] _blocks;
    private RandomStream _random;

    /// <param name="problem">The model and its data.</param>
    /// <param name="stations">Where to stop.</param>
    /// <param name="values">The parameters.</param>
    /// <param name="particles">How many.</param>
    /// <param name="seed">Fixes the pass.</param>
    /// <param name="threads">Its runs are ignored.</param>
    public ParticleFilter(FitProblem problem, Stations stations, ModelValues values, int particles, long seed, Ensemble threads)
    {
        _problem = problem;
        _stations = stations;
        _seed = seed;
        _random = new RandomStream(seed, -1);
        _rows = new(stations.All.Length);
        Particles = particles;
        Resampler = new SystematicResampler(particles);
        _places = new int[particles];
        _parents = new int[particles];

        var plan = PlanOf(values, threads.CancellationToken);
        _lanes = LaneRows.Padded(Math.Min(particles, Math.Clamp(plan.BlockSize(1_000_000), 32, MostLanes)));
        int blocks = (particles + _lanes - 1) / _lanes;
        _threads = threads with { Runs = blocks, Threads = particles < LeastToShare ? 1 : threads.Threads, Progress = null, Job = null };
        _blocks = Start(plan, Restart);
    }

    public int Particles { get; }

    public SystematicResampler Resampler { get; }

    /// <summary>Called at each station, by its number, when the particles have predicted it and their offspring are chosen but not yet copied.</summary>
    public Action<int>? OnStation { get; set; }

    /// <summary>Whether a row at which every particle fails is a fault, and not just a likelihood of 0.</summary>
    public bool NamesFailure { get; init; }

    /// <summary>The model after the fitted data, if the stations go beyond them.</summary>
    public ModelValues? Future { get; init; }

    /// <exception cref="InputException">The engine cannot hold the model.</exception>
    public static SimulationPlan Plan(
        FitProblem problem,
        ModelValues values,
        double horizon,
        long seed,
        CancellationToken cancellationToken
    )
    {
        var setup = new ProcessSetup(values, Math.Max(horizon, problem.Step ?? 1e-9))
        {
            Step = problem.Step,
            Every = problem.Alignment.Period,
            Seed = seed,
            KeepsPeaks = false,
            RelativeTolerance = Tolerance,
            CancellationToken = cancellationToken,
        };
        return RandomEngine.For(problem.Options.Engine, problem.Model)!.Plan(setup, from: null);
    }

    public (ParticleBlock Block, int Lane) Find(int particle) => (_blocks[particle / _lanes], particle % _lanes);

    /// <summary>Goes through the stations, up to the first at which every particle fails.</summary>
    /// <exception cref="ComputationException">Some particle cannot go on.</exception>
    public FilterPass Run()
    {
        Station station = _stations.All[0];
        Action<int> advance = block => Advance(block, station);
        Action<int> inherit = Inherit;
        foreach (var (index, next) in _stations.All.Index())
        {
            station = next;
            ForEachBlock(advance);
            if (station.HasData)
            {
                var (logMean, effectiveSize) = Resampler.Resample(_random.NextUniform());
                _rows.Add(new FilteredRow(station.Time, logMean, effectiveSize));
            }
            if (station.HasData && Resampler.HasFailed)
                return NamesFailure ? throw FilterFault.Of(_problem, this, station) : new FilterPass([.. _rows], Particles);
            OnStation?.Invoke(index);
            if (station.HasData)
                ForEachBlock(inherit);
            if (station.Time == _problem.End && Future is not null && index + 1 < _stations.All.Length)
                Branch(Future);
            foreach (var block in _blocks)
                block.SetMarks(station.Marks);
        }
        return new FilterPass([.. _rows], Particles);
    }

    private SimulationPlan PlanOf(ModelValues values, CancellationToken cancellationToken) =>
        Plan(_problem, values, _stations.All[^1].Time, _seed, cancellationToken);

    private ParticleBlock[] Start(SimulationPlan plan, Action<RandomProcess, int> begin)
    {
        var create = plan.Compile(_lanes);
        ParticleBlock StartBlock(int block)
        {
            var process = create();
            begin(process, block);
            return new ParticleBlock(_problem, plan.Values, process, _stations.MarkRows);
        }
        return _threads.Map(StartBlock);
    }

    private void Restart(RandomProcess process, int block) =>
        process.Restart(block * _lanes, Math.Min(_lanes, Particles - block * _lanes), from: null, _threads.CancellationToken);

    private void Branch(ModelValues future)
    {
        var past = _blocks;
        void TakeOver(RandomProcess process, int block) =>
            process.TakeOver(past[block].Process, FutureStreams + block * _lanes, _threads.CancellationToken);
        _blocks = Start(PlanOf(future, _threads.CancellationToken), TakeOver);
        foreach (var (block, source) in _blocks.Zip(past))
        {
            int[] lanes = [.. Enumerable.Range(0, block.Count)];
            block.AdoptMarks(lanes, source, lanes);
        }
    }

    private void ForEachBlock(Action<int> work)
    {
        if (_threads.Threads != 1)
        {
            _threads.Each(work);
            return;
        }
        for (int block = 0; block < _blocks.Length; block++)
            work(block);
    }

    private void Advance(int index, Station station)
    {
        var block = _blocks[index];
        var logWeights = Resampler.Weights.AsSpan(index * _lanes, LaneRows.Padded(block.Count));
        block.Process.AdvanceTo(station.Time);
        logWeights.Clear();
        foreach (var look in station.Looks)
        {
            block.Predict(look);
            if (look.Datum is { } datum)
                block.Weigh(datum, logWeights);
        }
    }

    // Fills one block's empty places, with each stretch of them whose parents share a block.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Inherit(int index)
    {
        var places = Resampler.Places;
        var parents = Resampler.Parents;
        int first = index * _lanes;
        int found = places.BinarySearch(first);
        int move = found < 0 ? ~found : found;
        while (move < places.Length && places[move] < first + _lanes)
        {
            int source = parents[move] / _lanes;
            int start = move;
            while (move < places.Length && places[move] < first + _lanes && parents[move] < (source + 1) * _lanes)
            {
                _places[move] = places[move] - first;
                _parents[move] = parents[move] - source * _lanes;
                move++;
            }
            _blocks[index].Adopt(_places.AsSpan(start..move), _blocks[source], _parents.AsSpan(start..move));
        }
    }
}
