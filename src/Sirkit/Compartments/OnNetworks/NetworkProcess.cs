using System.Runtime.CompilerServices;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Language;
using Sirkit.Compartments.Simulation;
using Sirkit.Numerics;

namespace Sirkit.Compartments.OnNetworks;

/// <summary>
/// A model on a network, with one person on each node. Each copy has a <see cref="Population"/>. Where the model has more than that can
/// time, the <see cref="EventLoop"/> runs the rest, and takes the population's events as it would the ends of stays.
/// </summary>
internal sealed class NetworkProcess : EventProcess, IPersonalEvents
{
    private readonly NetworkPlan _plan;
    private readonly FlowRules[] _flows;
    private Population[] _populations;
    private Population[]? _spares;

    // That of the copy being advanced, and the move that it has just released.
    private Population _working;
    private PersonMove? _released;

    public NetworkProcess(NetworkPlan plan, Dependents dependents, int copies)
        : base(plan, plan.RestPlan, dependents, copies)
    {
        _plan = plan;
        _flows = plan.Rules.Flows;
        _populations = Blanks(copies);
        _working = _populations[0];
    }

    public double NextTime => _working.NextTime;

    public Population PopulationOf(int copy) => _populations[copy];

    public int? Release(ref RandomStream random)
    {
        _released = _working.TryTake(_working.NextTime, Working.Cells, ref random, out var move) ? move : null;
        return _released?.Flow;
    }

    public bool Move(int flow, double time, ref RandomStream random)
    {
        double[] state = Working.Cells;
        var move = _released ?? (_working.Pick(flow, ref random) is { } picked ? new PersonMove(picked, flow) : null);
        _released = null;
        if (move is not { } known)
        {
            Count(state, flow, -1);
            return true;
        }
        int left = _working.Leave(known);
        _working.Arrive(known, time, ref random);
        if (_flows[flow].From != Flow.Outside)
            return false;
        state[left]--;
        return true;
    }

    public override void Adopt(ReadOnlySpan<int> copies, RandomProcess source, ReadOnlySpan<int> sourceCopies)
    {
        base.Adopt(copies, source, sourceCopies);
        for (int each = 0; each < copies.Length; each++)
            _populations[copies[each]].CopyFrom(((NetworkProcess)source)._populations[sourceCopies[each]]);
    }

    protected override void StartPeople(int lane, double time, int[] compartments, ref RandomStream random) =>
        _populations[lane].Start(ref random);

    protected override void EnterPeriod(Interval period)
    {
        base.EnterPeriod(period);
        for (int copy = 0; copy < Copies; copy++)
            _populations[copy].EnterPeriod(period);
    }

    protected override void AdvanceWorking(int copy, in Stretch stretch)
    {
        _working = _populations[copy];
        if (_plan.IsAllPersonal)
            TakePersonalEvents(stretch.To);
        else
            Loop.Advance(stretch, this, CancellationToken);
    }

    // Everyone leaves before anyone arrives, so that nobody is moved twice. Imports take those whom the campaigns have left.
    protected override void Move(int lane, (int Flow, long Moved)[] moves, double time, ref RandomStream random)
    {
        var population = _populations[lane];
        List<PersonMove> picked = [];
        foreach (var (flow, moved) in moves.OrderBy(move => _flows[move.Flow].From == Flow.Outside))
        {
            for (long count = 0; count < moved && population.Pick(flow, ref random) is { } person; count++)
            {
                var move = new PersonMove(person, flow);
                int left = population.Leave(move);
                Rows[left, lane] -= _flows[flow].From == Flow.Outside ? 1 : 0;
                picked.Add(move);
            }
        }
        foreach (var move in picked)
        {
            foreach (var (slot, by) in _flows[move.Flow].Changes)
                Rows[slot, lane] += by;
            population.Arrive(move, time, ref random);
        }
        population.ReviewAfter(time);
    }

    protected override void Inherit(ReadOnlySpan<int> ancestors)
    {
        base.Inherit(ancestors);
        var inherited = _spares ?? Blanks(_populations.Length);
        for (int copy = 0; copy < ancestors.Length; copy++)
            inherited[copy].CopyFrom(_populations[ancestors[copy]]);
        _spares = _populations;
        _populations = inherited;
    }

    private Population[] Blanks(int count) => [.. Enumerable.Range(0, count).Select(_ => new Population(_plan))];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Count(double[] state, int flow, int moves)
    {
        foreach (var (slot, by) in _flows[flow].Changes)
            state[slot] += by * moves;
    }

    // Moves at one time are one moment, so the peak is noted only as time goes on.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakePersonalEvents(double end)
    {
        var population = _working;
        double[] state = Working.Cells;
        var random = Working.GetStream(_plan.StreamRow, 0);
        long events = Loop.Events;
        double latest = Time;
        for (int taken = 1; population.NextTime is var due && EventLoop.IsBy(due, end); taken++)
        {
            if (taken % 4096 == 0)
                CancellationToken.ThrowIfCancellationRequested();
            if (!population.TryTake(due, state, ref random, out var move))
                continue;
            if (!EventLoop.IsBy(due, latest))
                Loop.NotePeak(latest);
            latest = Math.Min(due, end);
            Count(state, move.Flow, 1);
            population.Leave(move);
            population.Arrive(move, latest, ref random);
            if (++events > _plan.MostEvents)
                throw RunFault.TooManyEvents(Chain.Model, state, latest, _plan.MostEvents);
        }
        Loop.NotePeak(latest);
        Loop.Events = events;
        Working.SetStream(_plan.StreamRow, 0, random);
    }
}
