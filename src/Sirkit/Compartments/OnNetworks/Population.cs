using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sirkit.Networks.Contacts;
using Sirkit.Numerics;

namespace Sirkit.Compartments.OnNetworks;

/// <summary>One person's move along a flow, and who infected them, if anyone did.</summary>
internal readonly record struct PersonMove(int Person, int Flow, int Infector = TransmissionTree.NoSource);

/// <summary>
/// The people of one run on a network, and what is due for each. On entering a compartment a person draws their exit, and the attempts
/// that they would make on their contacts before it. An event therefore costs as much as that person has contacts. It keeps no counts.
/// </summary>
internal sealed class Population
{
    private readonly NetworkPlan _plan;
    private readonly CompartmentRules[] _rules;
    private readonly FlowRules[] _flows;
    private readonly Routes _routes;
    private readonly ContactTimes? _contacts;
    private readonly double _horizon;
    private readonly Person[] _people;

    // These two are apart from the people, so that more of them fit in the processor's cache.
    private readonly bool[] _isOpen;
    private readonly bool[] _wasInfected;

    // Those who are not as the placement's baseline has them. Only they need to be put back for the next run.
    private readonly List<int> _touched = [];
    private readonly List<int> _infected = [];
    private readonly Agenda _agenda = new();
    private readonly MemberLists _members;
    private readonly ContactRates _rates;
    private (int Route, double Uniform)[] _hits = [];
    private double _reviewTime;

    public Population(NetworkPlan plan)
    {
        _plan = plan;
        _rules = plan.Rules.Compartments;
        _flows = plan.Rules.Flows;
        _routes = plan.Routes;
        _contacts = plan.Contacts;
        _horizon = plan.Horizon;
        _people = Array.ConvertAll(plan.Placement.Baseline, compartment => new Person { Compartment = compartment });
        _isOpen = Array.ConvertAll(plan.Placement.Baseline, compartment => _rules[compartment].IsOpen);
        _wasInfected = new bool[_people.Length];
        _members = new MemberLists(plan.Rules, _people.Length);
        _rates = new ContactRates(plan);
    }

    /// <summary>If not null, it gains each case.</summary>
    public TransmissionTree? Tree { get; set; }

    /// <summary>Everyone who has been, each once.</summary>
    public ReadOnlySpan<int> Infected => CollectionsMarshal.AsSpan(_infected);

    public double NextTime
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _agenda.NextTime;
    }

    /// <summary>Places the people afresh. Their attempts are drawn at the first review.</summary>
    public void Start(ref RandomStream random)
    {
        Forget();
        foreach (var (compartment, count, pool) in _plan.Placement.Minorities)
        {
            for (int placed = 0; placed < count; placed++)
                StartIn(Unplaced(pool, ref random), compartment, ref random);
        }
        foreach (int person in _plan.BusyAtBaseline)
        {
            if (_people[person].Stamp == 0)
                StartIn(person, _people[person].Compartment, ref random);
        }
    }

    public void CopyFrom(Population other)
    {
        other._people.CopyTo(_people, 0);
        other._isOpen.CopyTo(_isOpen, 0);
        other._wasInfected.CopyTo(_wasInfected, 0);
        _touched.Clear();
        _touched.AddRange(other._touched);
        _infected.Clear();
        _infected.AddRange(other._infected);
        _agenda.CopyFrom(other._agenda);
        _members.CopyFrom(other._members);
        _rates.CopyFrom(other._rates);
        _reviewTime = other._reviewTime;
    }

    public void EnterPeriod(Interval period)
    {
        _rates.EnterPeriod(period);
        ReviewAt(period.Low);
    }

    /// <summary>Says that the contacts' rates may have changed. Contacts that are taken at this same time go by the old ones.</summary>
    public void ReviewAfter(double time) => ReviewAt(time + (_contacts?.Instant / 2 ?? 0));

    /// <summary>Takes what is due at the <see cref="NextTime"/>, and says whether it moves anyone. The caller then makes the move.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryTake(double time, double[] state, ref RandomStream random, out PersonMove move)
    {
        var due = _agenda.Take();
        move = default;
        if (due.Target >= 0)
            return (_isOpen[due.Target] || _contacts is not null) && TryInfect(due, time, ref random, out move);
        if (due.Target == Due.Review)
        {
            Review(time, state, ref random);
            return false;
        }
        move = new(due.Person, due.Way);
        ref var person = ref _people[due.Person];
        return person.Exit == time && person.Compartment == _flows[due.Way].From;
    }

    /// <summary>Someone whom a flow could move, picked at random; null if there is nobody.</summary>
    public int? Pick(int flow, ref RandomStream random) =>
        _members.Pick(_flows[flow].Hosts.Length > 0 ? _flows[flow].Hosts : [_flows[flow].From], ref random);

    /// <summary>The first half of a move. It returns the compartment that the person was in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Leave(int person)
    {
        int compartment = _people[person].Compartment;
        if (_rules[compartment].IsListed)
            _members.Remove(compartment, person);
        return compartment;
    }

    /// <summary>The second half.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Arrive(PersonMove move, double time, ref RandomStream random)
    {
        var flow = _flows[move.Flow];
        bool isByTimedContact = _contacts is not null && move.Infector != TransmissionTree.NoSource;
        if (flow.AddsCase)
            NoteCase(move.Person, isByTimedContact ? _contacts!.Written(time) : time, move.Infector);
        Enter(move.Person, flow.To, isByTimedContact ? time + _contacts!.Instant : time, ref random);
        if (flow.ChangesContacts || _rates.IsVoid(flow.To))
            ReviewAfter(time);
    }

    private void Forget()
    {
        foreach (int person in _touched)
        {
            int compartment = _plan.Placement.Baseline[person];
            _people[person] = new Person { Compartment = compartment };
            _isOpen[person] = _rules[compartment].IsOpen;
            _wasInfected[person] = false;
        }
        _touched.Clear();
        _infected.Clear();
        _agenda.Clear();
        _members.Clear();
        Array.Clear(_rates.Bounds);
    }

    private int Unplaced(int[] pool, ref RandomStream random)
    {
        int person = pool[random.NextBelow(pool.Length)];
        while (_people[person].Stamp != 0)
            person = pool[random.NextBelow(pool.Length)];
        return person;
    }

    private void StartIn(int person, int compartment, ref RandomStream random)
    {
        if (_rules[compartment].IsInfected)
            NoteCase(person, 0, TransmissionTree.NoSource);
        Enter(person, compartment, 0, ref random);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void NoteCase(int person, double time, int infector)
    {
        Tree?.Add(person, time, infector);
        if (!_wasInfected[person])
            _infected.Add(person);
        _wasInfected[person] = true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Enter(int node, int compartment, double time, ref RandomStream random)
    {
        var rules = _rules[compartment];
        ref var person = ref _people[node];
        if (person.Stamp++ == 0)
            _touched.Add(node);
        person.Compartment = compartment;
        person.Exit = time + rules.DrawStay(ref random, out int exit);
        _isOpen[node] = rules.IsOpen;
        if (rules.IsListed)
            _members.Add(compartment, node);
        if (Simulation.EventLoop.IsBy(person.Exit, _horizon))
            _agenda.Add(person.Exit, new Due(node, Due.Exit, exit));
        if (_rates.Bounds[compartment] > 0)
            DrawAttempts(node, time, ref random);
    }

    private void ReviewAt(double time)
    {
        _reviewTime = time;
        _agenda.Add(time, new Due(0, Due.Review, 0));
    }

    // Waiting times have no memory, so attempts can be drawn afresh at any time.
    private void Review(double time, double[] state, ref RandomStream random)
    {
        if (time != _reviewTime)
            return;
        _reviewTime = double.NaN;
        if (_rates.Review(time, state))
        {
            foreach (int person in _infected)
            {
                _people[person].Stamp++;
                if (_rates.Bounds[_people[person].Compartment] > 0)
                    DrawAttempts(person, time, ref random);
            }
        }
        if (_rates.WindowEnd < _horizon)
            ReviewAt(_rates.WindowEnd);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryInfect(Due attempt, double time, ref RandomStream random, out PersonMove move)
    {
        move = default;
        var source = _people[attempt.Person];
        if (source.Stamp != attempt.Stamp)
            return false;
        int? flow = _rates.Outcome(source.Compartment, _people[attempt.Target].Compartment, attempt.Way, time, ref random);
        if (_contacts is not null)
            DrawNextContact(attempt.Person, _contacts.PositionOf(attempt.Person, attempt.Way, time) + 1, ref random);
        else if (flow is null || _rules[_flows[flow.Value].To].IsOpen)
            DrawAttempt(attempt.Person, attempt.Way, time, ref random);
        move = new(attempt.Target, flow ?? 0, attempt.Person);
        return flow is not null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void DrawAttempts(int person, double time, ref RandomStream random)
    {
        if (_contacts is not null)
        {
            DrawNextContact(person, _contacts.FirstAfter(person, time), ref random);
            return;
        }
        if (_routes.Weights is null)
        {
            DrawEqualAttempts(person, time, ref random);
            return;
        }
        for (int route = _routes.Starts[person]; route < _routes.Starts[person + 1]; route++)
        {
            if (_isOpen[_routes.Targets[route]])
                DrawAttempt(person, route, time, ref random);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawAttempt(int node, int route, double time, ref RandomStream random)
    {
        var person = _people[node];
        double next = time + ContinuousSampler.Exponential(ref random) / (_rates.Bounds[person.Compartment] * _routes.WeightOf(route));
        if (next < Math.Min(person.Exit, _horizon))
            _agenda.Add(next, new Due(node, _routes.Targets[route], route, person.Stamp));
    }

    // Only the attempts that come in time need a logarithm. They are gathered without a branch, which the processor could not foresee.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawEqualAttempts(int node, double time, ref RandomStream stream)
    {
        var random = stream;
        var person = _people[node];
        double rate = _rates.Bounds[person.Compartment];
        double escape = Math.Exp(-rate * (Math.Min(person.Exit, _horizon) - time));
        var targets = _routes.TargetsOf(node);
        if (_hits.Length < targets.Length)
            _hits = new (int, double)[2 * targets.Length];
        var hits = _hits;
        bool[] isOpen = _isOpen;
        int count = 0;
        for (int each = 0; each < targets.Length; each++)
        {
            double uniform = random.NextUniform();
            hits[count] = (each, uniform);
            count += uniform > escape & isOpen[targets[each]] ? 1 : 0;
        }
        int firstRoute = _routes.Starts[node];
        foreach (var (each, uniform) in hits.AsSpan(0, count))
            _agenda.Add(time - Math.Log(uniform) / rate, new Due(node, targets[each], firstRoute + each, person.Stamp));
        stream = random;
    }

    // Among timed contacts, only a person's next attempt is on the agenda.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawNextContact(int node, long position, ref RandomStream random)
    {
        var person = _people[node];
        double limit = Math.Min(person.Exit, _horizon);
        while (_contacts!.NextHit(node, position, _rates.Bounds[person.Compartment], limit, ref random) is { } hit)
        {
            int route = _contacts.RouteOf(node, hit);
            if (_isOpen[_routes.Targets[route]])
            {
                _agenda.Add(_contacts.TimeOf(node, hit), new Due(node, _routes.Targets[route], route, person.Stamp));
                return;
            }
            position = hit + 1;
        }
    }

    private struct Person
    {
        public double Exit;
        public int Compartment;

        // It rises whenever their attempts become void, and is 0 while they are as the baseline has them.
        public int Stamp;
    }
}
