using System.Runtime.CompilerServices;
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
    private readonly EventQueue _events = new();
    private (int Node, double Uniform)[] _hits = [];
    private ContactNetwork _network = simulator.Network;
    private ImmunePool _pool;
    private RandomStream _random;

    /// <summary>If not null, it is left holding the generation of each case, from 0.</summary>
    public Dictionary<int, int>? Generations { get; init; }

    public ContactNetwork Network => _network;

    public void Run(long run, OutbreakSummary summary)
    {
        foreach (int node in _reached)
            _isReached[node] = false;
        _reached.Clear();
        _cases.Clear();
        Generations?.Clear();
        _random = new RandomStream(simulator.Seed, run);
        (_network, _pool) = simulator.NetworkFor(run, cancellationToken);
        foreach (int node in simulator.First)
        {
            _isReached[node] = true;
            Generations?.Add(node, 0);
            _reached.Add(node);
            _cases.Add(node);
        }
        while (_cases.Count < simulator.FirstCount)
        {
            int node = _random.NextBelow(_network.NodeCount);
            if (!_isReached[node] && Reach(node, from: -1))
                _cases.Add(node);
        }
        clock.Start(summary, _cases.Count);
        if (simulator.Transmission.Rates is var (rate, recovery))
            InContinuousTime(rate, recovery);
        else
            ByGenerations(simulator.Transmission);
        clock.Finish();
    }

    // Whether a node that the infection gets to for the first time falls ill.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Reach(int node, int from)
    {
        _isReached[node] = true;
        _reached.Add(node);
        if (_reached.Count % 4096 == 0)
            cancellationToken.ThrowIfCancellationRequested();
        if (_pool.IsUsed && _pool.Draw(_network.Degree(node), ref _random))
            return false;
        Generations?.Add(node, from < 0 ? 0 : Generations[from] + 1);
        return true;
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
            for (int end = _cases.Count; next < end; next++)
                InfectContacts(_cases[next], chance);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void InfectContacts(int source, double chance)
    {
        foreach (int other in _network.Neighbours(source))
        {
            // Both are worked out, which spares a branch that the processor could not foresee.
            bool isHit = _random.NextUniform() < chance & !_isReached[other];
            if (isHit && Reach(other, source))
                _cases.Add(other);
        }
    }

    // Each case draws its recovery, and the time at which it would infect each contact before then. The earliest to reach a node counts.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void InContinuousTime(double rate, double recovery)
    {
        _events.Clear();
        clock.Change(0, _cases.Count);
        foreach (int node in _cases)
            FallIll(node, 0, rate, recovery);
        while (_events.TryTake(out double time, out int node, out int source))
        {
            bool isInfection = node != Recovery;
            if (isInfection && (_isReached[node] || !Reach(node, source)))
                continue;
            if (!clock.Change(time, isInfection ? 1 : -1))
                return;
            if (isInfection)
                FallIll(node, time, rate, recovery);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FallIll(int node, double time, double rate, double recovery)
    {
        var random = _random;
        bool[] isReached = _isReached;
        double period = -Math.Log(random.NextUniform()) / recovery;
        double escape = Math.Exp(-rate * period);
        _events.Add(time + period, Recovery, node);
        var contacts = _network.Neighbours(node);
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
            _events.Add(time - Math.Log(uniform) / rate, other, node);
        _random = random;
    }
}
