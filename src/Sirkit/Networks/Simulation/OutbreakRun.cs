using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sirkit.Networks.Contacts;
using Sirkit.Numerics;

namespace Sirkit.Networks.Simulation;

/// <summary>
/// One outbreak after another on a network. A run costs only as much as the part of the network that it reaches: whether someone is immune
/// is drawn when the infection first gets to them, and afterwards only those touched are reset.
/// </summary>
internal sealed class OutbreakRun(NetworkSimulator simulator, OutbreakClock clock, CancellationToken cancellationToken)
{
    // In place of the node that an event infects.
    private const int Recovery = -1;

    private readonly bool[] _isReached = new bool[simulator.Network.NodeCount];
    private readonly List<int> _reached = [];
    private readonly List<int> _cases = [];
    private readonly EventQueue<(int Node, int Source)> _events = new();

    // Among timed contacts, when each node is first due to be reached; 0 if it is not.
    private readonly double[] _due = new double[simulator.Contacts is null ? 0 : simulator.Network.NodeCount];
    private readonly List<int> _awaited = [];

    // For a tree, how soon each of the next generation would be infected by their infector so far.
    private readonly Dictionary<int, double> _bids = [];
    private (int Node, double Uniform)[] _hits = [];
    private ContactNetwork _network = simulator.Network;
    private Routes _routes = simulator.Network.Routes;
    private ImmunePool _pool;
    private RandomStream _random;

    /// <summary>If not null, it gains the next run's cases.</summary>
    public TransmissionTree? Tree { get; set; }

    public ContactNetwork Network => _network;

    public void Run(long run, OutbreakSummary summary)
    {
        foreach (int node in _reached)
            _isReached[node] = false;
        foreach (int node in _awaited)
            _due[node] = 0;
        _reached.Clear();
        _awaited.Clear();
        _cases.Clear();
        _random = new RandomStream(simulator.Seed, run);
        (_network, _pool) = simulator.NetworkFor(run, cancellationToken);
        _routes = _network.Routes;
        ChooseFirstCases();
        clock.Start(summary, _cases.Count);
        if (simulator.Contacts is not null || simulator.Transmission.Rates is not null)
            InContinuousTime();
        else
            ByGenerations(simulator.Transmission);
        clock.Finish();

        // Some may have been reached who were to fall ill only after the run's end.
        Tree?.Cases.RemoveRange(clock.Cases, _cases.Count - clock.Cases);
        summary.Risks?.Add(CollectionsMarshal.AsSpan(_cases)[..clock.Cases]);
    }

    private void ChooseFirstCases()
    {
        foreach (int node in simulator.First)
        {
            _isReached[node] = true;
            _reached.Add(node);
            AddCase(node, 0, TransmissionTree.NoSource);
        }
        while (_cases.Count < simulator.FirstCount)
        {
            int node = _random.NextBelow(_network.NodeCount);
            if (!_isReached[node] && Reach(node))
                AddCase(node, 0, TransmissionTree.NoSource);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddCase(int node, double time, int source)
    {
        _cases.Add(node);
        Tree?.Add(node, simulator.Contacts is { } contacts && time > 0 ? contacts.Written(source, time) : time, source);
    }

    // Whether a node that the infection gets to for the first time falls ill.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Reach(int node)
    {
        _isReached[node] = true;
        _reached.Add(node);
        if (_reached.Count % 4096 == 0)
            cancellationToken.ThrowIfCancellationRequested();
        return !(_pool.IsUsed && _pool.Draw(_network.Degree(node), ref _random));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ByGenerations(Transmission transmission)
    {
        double chance = transmission.Transmissibility;
        double spacing = transmission.GenerationTime;
        List<int> sizes = [];
        int next = 0;
        int recovered = 0;
        while (recovered < sizes.Count || next < _cases.Count)
        {
            // Those who recover just as a generation falls ill are not counted with it.
            double onset = sizes.Count * spacing;
            double recovery = recovered * spacing + transmission.Illness;
            if (recovered < sizes.Count && (next == _cases.Count || recovery <= onset * (1 + 1e-12)))
            {
                if (!clock.Change(recovery, -sizes[recovered]))
                    return;
                recovered++;
                continue;
            }
            sizes.Add(_cases.Count - next);
            if (!clock.Change(onset, sizes[^1]))
                return;
            double nextOnset = Rounding.Tidy(sizes.Count * spacing);
            _bids.Clear();
            for (int end = _cases.Count; next < end; next++)
            {
                if (_routes.Weights is null && Tree is null)
                    InfectContacts(_cases[next], chance, nextOnset);
                else
                    InfectAsRival(_cases[next], chance, nextOnset);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void InfectContacts(int source, double chance, double onset)
    {
        foreach (int other in _routes.TargetsOf(source))
        {
            // Both are worked out, which spares a branch that the processor could not foresee.
            bool isHit = _random.NextUniform() < chance & !_isReached[other];
            if (isHit && Reach(other))
                AddCase(other, onset, source);
        }
    }

    // The same with the same random numbers, where an edge is escaped with the chance (1 - T)^weight. Of the cases of one generation who
    // reach a node, each is its infector in proportion to their weight.
    private void InfectAsRival(int source, double chance, double onset)
    {
        for (int route = _routes.Starts[source]; route < _routes.Starts[source + 1]; route++)
        {
            int other = _routes.Targets[route];
            double uniform = _random.NextUniform();
            if (_isReached[other] && !_bids.ContainsKey(other))
                continue;
            double weight = _routes.WeightOf(route);
            if (!(uniform < (weight == 1 ? chance : 1 - Math.Pow(1 - chance, weight))))
                continue;
            if (!_isReached[other] && Reach(other))
                AddCase(other, onset, source);
            else if (!_bids.ContainsKey(other))
                continue;
            double bid = -LogMath.Log1P(-uniform) / weight;
            if (Tree is not null && bid < _bids.GetValueOrDefault(other, double.PositiveInfinity))
            {
                _bids[other] = bid;
                Tree.ChangeInfector(other, source);
            }
        }
    }

    // Each case draws its recovery, and the time at which it would infect each contact before then. The earliest to reach a node counts.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void InContinuousTime()
    {
        _events.Clear();
        clock.Change(0, _cases.Count);
        foreach (int node in _cases)
            FallIll(node, 0);
        while (_events.TryTake(out double time, out var next))
        {
            bool isInfection = next.Node != Recovery;
            if (isInfection && (_isReached[next.Node] || !Reach(next.Node)))
                continue;
            if (!clock.Change(time, isInfection ? 1 : -1))
                return;
            if (!isInfection)
                continue;
            AddCase(next.Node, time, next.Source);
            FallIll(next.Node, time);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void FallIll(int node, double time)
    {
        if (simulator.Contacts is { } contacts)
        {
            FallIllAmong(contacts, node, time > 0 ? time + contacts.Instant : 0);
            return;
        }
        var (rate, recovery) = simulator.Transmission.Rates!.Value;
        if (_routes.Weights is null)
            FallIll(node, time, rate, recovery);
        else
            FallIllByWeight(node, time, rate, recovery);
    }

    private void FallIllAmong(ContactTimes contacts, int node, double time)
    {
        var transmission = simulator.Transmission;
        double illness =
            ContinuousSampler.Exponential(ref _random) / transmission.Rates?.Recovery
            ?? transmission.GivenIllness
            ?? double.PositiveInfinity;
        if (double.IsFinite(illness))
            _events.Add(time + illness, (Recovery, node));
        double hazard = transmission.Rates?.Rate * contacts.Length ?? -LogMath.Log1P(-transmission.Transmissibility);
        double limit = Math.Min(time + illness, simulator.Until ?? double.PositiveInfinity);
        long position = contacts.FirstAfter(node, time);
        while (hazard > 0 && contacts.NextHit(node, new(position), hazard, limit, ref _random) is { } hit)
        {
            Await(_routes.Targets[contacts.RouteOf(node, hit.Position)], contacts.TimeOf(node, hit), node);
            position = hit.Position + 1;
            if (position % 4096 == 0)
                cancellationToken.ThrowIfCancellationRequested();
        }
    }

    private void Await(int node, double time, int source)
    {
        if (_isReached[node] || (_due[node] > 0 && _due[node] <= time))
            return;
        if (_due[node] == 0)
            _awaited.Add(node);
        _due[node] = time;
        _events.Add(time, (node, source));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FallIllByWeight(int node, double time, double rate, double recovery)
    {
        double period = ContinuousSampler.Exponential(ref _random) / recovery;
        _events.Add(time + period, (Recovery, node));
        for (int route = _routes.Starts[node]; route < _routes.Starts[node + 1]; route++)
        {
            int other = _routes.Targets[route];
            if (_isReached[other])
                continue;
            double wait = ContinuousSampler.Exponential(ref _random) / (rate * _routes.Weights![route]);
            if (wait < period)
                _events.Add(time + wait, (other, node));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FallIll(int node, double time, double rate, double recovery)
    {
        var random = _random;
        bool[] isReached = _isReached;
        double period = -Math.Log(random.NextUniform()) / recovery;
        double escape = Math.Exp(-rate * period);
        _events.Add(time + period, (Recovery, node));
        var contacts = _routes.TargetsOf(node);
        if (_hits.Length < contacts.Length)
            _hits = new (int, double)[2 * contacts.Length];

        // Gathered without a branch, which the processor could not foresee.
        var hits = _hits;
        int count = 0;
        foreach (int other in contacts)
        {
            double uniform = random.NextUniform();
            hits[count] = (other, uniform);
            count += uniform > escape & !isReached[other] ? 1 : 0;
        }
        foreach (var (other, uniform) in hits.AsSpan(0, count))
            _events.Add(time - Math.Log(uniform) / rate, (other, node));
        _random = random;
    }
}
