using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Numerics;
using Sirkit.Numerics.Markov;

namespace Sirkit.Compartments.Exact;

/// <summary>
/// The distribution of a model's Markov chain over time, whose state is read as its mean. Each period's states are listed afresh from those
/// likely at its start.
/// </summary>
internal sealed class ExactRun : DeterministicRun
{
    private readonly StateCoding _coding;
    private readonly ProcessSetup _setup;
    private readonly double[] _times;
    private readonly StartingPoint? _from;
    private readonly double _start;
    private readonly List<Stretch> _planned;
    private readonly double[] _marks;
    private readonly TriggerWatch? _triggers;

    // The flows' expected totals, in two parts, so that a small number lately moved keeps its precision.
    private readonly double[] _movedEarlier;
    private readonly double[] _movedLately;

    // The states for the next period, once they have been taken from the last.
    private StateChances? _carried;
    private MasterEquation? _equation;
    private int _stretchesPassed;
    private double _negligible;
    private double _timeInfected;
    private double _lost;

    /// <param name="coding">What a state is.</param>
    /// <param name="setup">The model, its horizon and any step.</param>
    /// <param name="times">Those that it will be advanced to, from which it judges the cheapest way across each period.</param>
    /// <param name="from">One state to start from, or null for the model's own start.</param>
    public ExactRun(StateCoding coding, ProcessSetup setup, double[] times, StartingPoint? from = null)
    {
        _coding = coding;
        _setup = setup;
        _times = times;
        _from = from;
        _start = from?.Time ?? 0;
        _planned = Timetable.Stretches([.. times.Union([_start]).Order()], setup.Timeline, setup.Step);
        _planned.RemoveAll(stretch => stretch.From < _start);
        _triggers = TriggerWatch.Of(setup.Values);
        _marks = Pulses.Marks(setup.Values, setup.Timeline, setup.Horizon);

        var model = coding.Chain.Model;
        from?.Check(model, copies: 1);
        double[] state = coding.Chain.Start(from);
        _carried = StateChances.At(coding, state);
        _movedEarlier = state[model.Compartments.Count..Width];
        _movedLately = new double[model.Flows.Count];
    }

    public override int Width => _coding.Chain.Model.Compartments.Count + _coding.Chain.Model.Flows.Count;

    public override double? Step => _setup.Step;

    /// <summary>When the long run will be worked out from the states, if it will.</summary>
    public double? LongRunFrom { get; init; }

    /// <summary>The present period's states, and their chances now.</summary>
    public StateSpace Space { get; private set; } = null!;

    /// <summary>Whether anything so far could bring the infection back.</summary>
    public bool CanReturn { get; private set; }

    /// <summary>Of the period that has had most.</summary>
    public int MostStates { get; private set; }

    /// <summary>The expected time so far with the infection present.</summary>
    public double TimeInfected => _timeInfected + (_equation?.TimeInfected ?? 0);

    /// <summary>A bound on the chances dropped as negligible.</summary>
    public double Lost => _lost + (_equation?.Lost ?? 0);

    /// <summary>The number expected to move along each flow since this was last called.</summary>
    public double[] TakeMoved()
    {
        double[] moved = [.. _movedLately];
        VectorMath.AddMultiple(_movedEarlier, 1, moved);
        Array.Clear(_movedLately);
        return moved;
    }

    public override void EnterPeriod(Interval period)
    {
        _timeInfected = TimeInfected;
        _lost = Lost;
        Space = new StateSpace(_coding, TakeStates(), period, _triggers, _setup.CancellationToken);
        MostStates = Math.Max(MostStates, Space.States.Count);
        CanReturn = CanReturn || Space.CanReturn();
        if (period.Low < _setup.Horizon || period.Low == LongRunFrom)
            RequireShortStep(period);

        // An infection that barely survives until a switch may then last for ages.
        bool isTailWanted = period.Low < LongRunFrom && _coding.Chain.Cases is null;
        _negligible = isTailWanted ? Uniformization.BarelyNegligible : Uniformization.UsuallyNegligible;
        _equation = new MasterEquation(Space, StretchesOf(period), LongestStep(), _marks, _negligible, _setup.CancellationToken);
    }

    public override void Advance(in Stretch stretch)
    {
        _equation!.Advance(stretch, _movedLately);
        OnStep?.Invoke(stretch.To);
    }

    public override void Apply(Intervention intervention) =>
        Change(intervention.Time, states => states.After(intervention, _movedLately, _setup.CancellationToken));

    public override void FireTriggers(double time, double phase)
    {
        _triggers!.SetPhase(phase);
        Change(time, states => states.Settled(_triggers, time, _movedLately, _setup.CancellationToken));
    }

    public override void Read(double time, Span<double> state)
    {
        int compartments = _coding.Chain.Model.Compartments.Count;
        state[..compartments].Clear();
        for (int each = 0; each < Space.States.Count; each++)
        {
            for (int compartment = 0; compartment < compartments; compartment++)
                state[compartment] += Space.Chances[each] * Space.States[each][compartment];
        }
        VectorMath.Combine(state[compartments..], 1, _movedEarlier, 1, _movedLately);
    }

    private void Change(double time, Func<StateChances, StateChances> change)
    {
        var model = _coding.Chain.Model;
        double Imported() => model.Flows.Zip(_movedLately).Where(flow => model.AddsCases(flow.First)).Sum(flow => flow.Second);
        double before = Imported();
        _carried = change(TakeStates());
        CanReturn |= time > 0 && Imported() > before;
    }

    private StateChances TakeStates()
    {
        var states = _carried ?? Space.Likely(_negligible);
        _carried = null;
        return states;
    }

    private List<Stretch> StretchesOf(Interval period)
    {
        while (_stretchesPassed < _planned.Count && _planned[_stretchesPassed].To <= period.Low)
            _stretchesPassed++;
        return [.. _planned.Skip(_stretchesPassed).TakeWhile(stretch => stretch.To <= period.High)];
    }

    private double? LongestStep()
    {
        if (!_setup.Values.Compiled.VariesWithTime)
            return null;
        double firstInterval = _times.FirstOrDefault(time => time > _start, _start + 1) - _start;
        return Pulses.LongestStep(_setup.Values, firstInterval, _setup.Horizon);
    }

    private void RequireShortStep(Interval period)
    {
        if (Step is not { } step)
            return;
        double highest = Space.Matrix.Totals().Max();
        if (!(highest * step > StepTooLong.Certain))
            return;

        // The advice should suit the periods to come as well.
        var timeline = _setup.Timeline;
        double horizon = Math.Max(period.High, Math.Max(_setup.Horizon, timeline.Stops.LastOrDefault() + 1));
        double? anywhere = StateSurvey.HighestRate(_coding.Chain, timeline, _from, horizon, _coding.MostStates, _setup.CancellationToken);
        throw new StepTooLong(Math.Max(highest, anywhere ?? 0), null);
    }
}
