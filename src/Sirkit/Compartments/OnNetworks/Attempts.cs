using System.Runtime.CompilerServices;
using Sirkit.Networks.Contacts;
using Sirkit.Numerics;

namespace Sirkit.Compartments.OnNetworks;

/// <summary>
/// Puts on the agenda the attempts that an infectious person makes, at some rate, before their spell ends. Each lasting edge has its next
/// one there, and among timed contacts each person has.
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
            DrawNextContact(person, spell, rate, _contacts.FirstAfter(person, time), ref random);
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

    /// <summary>Draws the one after an attempt that has just been made.</summary>
    public void Continue(Due attempt, double rate, double time, ref RandomStream random)
    {
        var spell = people.Spells[attempt.Person];
        if (_contacts is null)
            DrawOnEdge(attempt.Person, spell, rate, attempt.Way, time, ref random);
        else
            DrawNextContact(attempt.Person, spell, rate, _contacts.PositionOf(attempt.Person, attempt.Way, time) + 1, ref random);
    }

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
    private void DrawNextContact(int person, Spell spell, double hazard, long position, ref RandomStream random)
    {
        while (_contacts!.NextHit(person, position, hazard, Math.Min(spell.Exit, _horizon), ref random) is { } hit)
        {
            int route = _contacts.RouteOf(person, hit);
            if (people.IsOpen(_routes.Targets[route]))
            {
                agenda.Add(_contacts.TimeOf(person, hit), new Due(person, _routes.Targets[route], route, spell.Stamp));
                return;
            }
            position = hit + 1;
        }
    }
}
