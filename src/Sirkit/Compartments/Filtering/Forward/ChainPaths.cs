using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Simulation;

namespace Sirkit.Compartments.Filtering.Forward;

/// <summary>Gillespie's runs of a chain from some of its exact states, in which people keep the stages of their stays and tallies go on.</summary>
internal sealed class ChainPaths
{
    private readonly ObservedChain _chain;
    private readonly JumpSystem _jumps;
    private readonly RandomProcess _process;
    private readonly CancellationToken _cancellationToken;

    // In each run, what a tally's flows had moved in all when it was 0.
    private readonly Dictionary<Tally, double[]> _origins = [];
    private double[][] _starts = [];

    /// <param name="chain">Whose states they start from.</param>
    /// <param name="values">Its own, or a scenario's. A compartment's stays begin afresh if that changes their number of stages.</param>
    /// <param name="horizon">The latest time.</param>
    /// <param name="request">The number of runs, and the seed.</param>
    public ChainPaths(ObservedChain chain, ModelValues values, double horizon, CourseRequest request)
    {
        _chain = chain;
        Values = values;
        _cancellationToken = request.CancellationToken;
        _jumps = new JumpSystem(values, staged: values.IsStaged);
        var setup = new ProcessSetup(values, horizon) { Seed = request.Seed, CancellationToken = _cancellationToken };
        var createProcess = new JumpPlan(setup, _jumps, step: null, CodePath.Scalar, expectedRate: 0).Compile(request.Count);
        _process = createProcess();
    }

    public ModelValues Values { get; }

    private IEnumerable<int> Runs => Enumerable.Range(0, _starts.Length);

    /// <param name="time">Of the states.</param>
    /// <param name="states">Decoded, one for each run.</param>
    /// <param name="tallies">Those that the states end with.</param>
    /// <param name="firstRun">The number of the first random stream.</param>
    public void Restart(double time, double[][] states, Tally[] tallies, long firstRun)
    {
        _starts = states;
        var from = new StartingPoint(time, Array.ConvertAll(states, state => state[.._process.Width]));
        _process.Restart(firstRun, states.Length, from, _cancellationToken);
        RestoreStages();

        _origins.Clear();
        foreach (var (index, tally) in tallies.Index())
        {
            int[] slots = SlotsOf(tally);
            _origins[tally] = Array.ConvertAll(states, state => slots.Sum(slot => state[slot]) - state[_chain.Jumps.Size + index]);
        }
    }

    public void AdvanceTo(double time) => _process.AdvanceTo(time);

    /// <summary>Starts some tallies now.</summary>
    public void Open(IEnumerable<Tally> tallies)
    {
        foreach (var tally in tallies)
            _origins[tally] = Totals(SlotsOf(tally));
    }

    /// <summary>Each run's state now, laid out as a decoded one with these tallies is, but without the stages.</summary>
    public double[][] States(Tally[] tallies)
    {
        double[][] states = [.. Runs.Select(_ => new double[_chain.Jumps.Size + tallies.Length])];
        foreach (int run in Runs)
            _process.Read(run, states[run]);
        foreach (var (index, tally) in tallies.Index())
        {
            double[] totals = Totals(SlotsOf(tally));
            double[] origins = _origins[tally];
            foreach (int run in Runs)
                states[run][_chain.Jumps.Size + index] = totals[run] - origins[run];
        }
        return states;
    }

    /// <summary>In each run since its start.</summary>
    public double[] Cases()
    {
        int[] slots = Outputs.Cases(Values.Model);
        return [.. Totals(slots).Zip(_starts, (total, start) => total - slots.Sum(slot => start[slot]))];
    }

    private int[] SlotsOf(Tally tally) => Array.ConvertAll(_chain.Flows.FlowsOf(tally.Sum), flow => Values.Model.Compartments.Count + flow);

    private double[] Totals(int[] slots) => [.. Runs.Select(run => slots.Sum(slot => _process.Rows[slot, run]))];

    // A scenario's trigger may have moved people at once, and their compartment's stays then begin afresh.
    private void RestoreStages()
    {
        foreach (var stages in _jumps.Stages.Where(stages => stages.Count() == _chain.Jumps.Stages[stages.Key].Count()))
        {
            foreach (int run in Runs.Where(run => _process.Rows[stages.Key, run] == _starts[run][stages.Key]))
            {
                foreach (var (slot, pastSlot) in stages.Zip(_chain.Jumps.Stages[stages.Key]))
                    _process.Rows[slot, run] = _starts[run][pastSlot];
            }
        }
    }
}
