using System.Runtime.CompilerServices;
using Sirkit.Networks.Contacts;
using Sirkit.Numerics;

namespace Sirkit.Compartments.OnNetworks;

/// <summary>
/// Puts on the agenda the attempts that an infectious person makes, at some rate, before their spell ends. Each lasting edge has its next
/// one there, and among timed contacts each person has those of their next time.
/// </summary>
internal sealed class Attempts(NetworkPlan plan, People people, Agenda agenda)
{
    private readonly Routes _routes = plan.Routes;
    private readonly ContactTimes? _contacts = plan.Contacts;
    private readonly double _horizon = plan.Horizon;
    private (int Contact, double Uniform)[] _hits = [];

    /// <summary>Draws the first, from a time on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Start(int person, Spell spell, double rate, double time, ref RandomStream random)
    {
        if (_contacts is not null)
            DrawNextContacts(person, spell, rate, _contacts.FirstAfter(person, time), ref random);
        else if (_routes.Weights is null)
            DrawOnEqualEdges(person, spell, rate, time, ref random);
        else
            DrawOnEachEdge(person, spell, rate, time, ref random);
    }

    /// <summary>Says that a person's contacts may soon be needed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prepare(int person)
    {
        int last = _routes.Targets.Length - 1;
        Prefetch.Soon(ref _routes.Targets[Math.Min(last, _routes.Starts[person])]);
        Prefetch.Soon(ref _routes.Targets[Math.Min(last, _routes.Starts[person + 1])]);
    }

    /// <summary>Draws the next along the same edge, or within the same timed contact.</summary>
    public void Repeat(Due attempt, double rate, double time, ref RandomStream random)
    {
        var spell = people.Spells[attempt.Person];
        if (_contacts is null)
        {
            DrawOnEdge(attempt.Person, spell, rate, attempt.Way, time, ref random);
            return;
        }
        var point = _contacts.PointOf(attempt.Person, attempt.Way, time);
        double share = point.Share + ContinuousSampler.Exponential(ref random) / (rate * _routes.WeightOf(attempt.Way));
        if (share < 1)
            agenda.Add(Math.Max(time, _contacts.TimeOf(attempt.Person, point with { Share = share })), attempt);
    }

    /// <summary>Goes on to a person's later timed contacts.</summary>
    public void Resume(int person, double rate, double time, ref RandomStream random) =>
        DrawNextContacts(person, people.Spells[person], rate, _contacts!.FirstAfter(person, time), ref random);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawOnEachEdge(int person, Spell spell, double rate, double time, ref RandomStream random)
    {
        for (int route = _routes.Starts[person]; route < _routes.Starts[person + 1]; route++)
        {
            if (people.IsOpen(_routes.Targets[route]))
                DrawOnEdge(person, spell, rate, route, time, ref random);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawOnEdge(int person, Spell spell, double rate, int route, double time, ref RandomStream random)
    {
        double next = time + ContinuousSampler.Exponential(ref random) / (rate * _routes.WeightOf(route));
        if (next < Math.Min(spell.Exit, _horizon))
            agenda.Add(next, new Due(person, _routes.Targets[route], route, spell.Stamp));
    }

    // Only the attempts that come in time need a logarithm. They are gathered without a branch, which the processor could not foresee.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawOnEqualEdges(int person, Spell spell, double rate, double time, ref RandomStream stream)
    {
        var random = stream;
        var targets = _routes.TargetsOf(person);
        double escape = Math.Exp(-rate * (Math.Min(spell.Exit, _horizon) - time));
        if (_hits.Length < targets.Length)
            _hits = new (int, double)[2 * targets.Length];
        var hits = _hits;
        var everyone = people;
        int count = 0;
        for (int contact = 0; contact < targets.Length; contact++)
        {
            double uniform = random.NextUniform();
            hits[count] = (contact, uniform);
            count += uniform > escape & everyone.IsOpen(targets[contact]) ? 1 : 0;
        }
        int firstRoute = _routes.Starts[person];
        foreach (var (contact, uniform) in hits.AsSpan(0, count))
            agenda.Add(time - Math.Log(uniform) / rate, new Due(person, targets[contact], firstRoute + contact, spell.Stamp));
        stream = random;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawNextContacts(int person, Spell spell, double hazard, long position, ref RandomStream random)
    {
        double limit = Math.Min(spell.Exit, _horizon);
        bool hasAny = false;
        while (_contacts!.NextHit(person, new(position), hazard, limit, ref random) is { } hit)
        {
            position = hit.Position + 1;
            int route = _contacts.RouteOf(person, hit.Position);
            if (!people.IsOpen(_routes.Targets[route]))
                continue;
            agenda.Add(_contacts.TimeOf(person, hit), new Due(person, _routes.Targets[route], route, spell.Stamp));
            limit = _contacts.TimeOf(person, hit.Position);
            hasAny = true;
        }
        if (hasAny)
            agenda.Add(limit + _contacts.Instant / 3, new Due(person, Due.Resume, 0, spell.Stamp));
    }
}
