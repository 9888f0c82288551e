using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Exact;

/// <summary>Looks over a chain's states without solving it: a run in which no chance ever moves, and every state that is met is kept.</summary>
internal sealed class StateSurvey(
    StateCoding coding,
    StartingPoint? from,
    double until,
    long mostListed,
    CancellationToken cancellationToken
) : DeterministicRun
{
    private readonly TriggerWatch? _triggers = TriggerWatch.Of(coding.Chain.Values);
    private StateChances _states = StateChances.At(coding, coding.Chain.Start(from));
    private double _highest;
    private long _listed;

    /// <summary>It has nothing to read.</summary>
    public override int Width => 0;

    /// <summary>The highest total rate in any state that can be reached by a time; null if there are too many to list, or one is faulty.</summary>
    public static double? HighestRate(
        JumpSystem chain,
        Timeline timeline,
        StartingPoint? from,
        double until,
        int mostStates,
        CancellationToken cancellationToken
    )
    {
        try
        {
            var survey = new StateSurvey(new StateCoding(chain, mostStates), from, until, 5L * mostStates, cancellationToken);
            survey.Start(timeline, until, from, cancellationToken).AdvanceTo(until);
            return survey._highest;
        }
        catch (Exception error) when (error is InputException or ComputationException)
        {
            return null;
        }
    }

    public override void EnterPeriod(Interval period)
    {
        if (period.Low >= until)
            return;
        var space = new StateSpace(coding, _states, period, _triggers, cancellationToken);
        _listed += space.States.Count;
        if (_listed > mostListed)
            throw coding.TooMany();
        _states = space.Likely(0);
        _highest = Math.Max(_highest, space.Matrix.Totals().Max());
    }

    public override void Apply(Intervention intervention)
    {
        if (intervention.Time < until)
            _states = _states.After(intervention, new double[coding.Chain.Model.Flows.Count], cancellationToken);
    }

    public override void FireTriggers(double time, double phase)
    {
        _triggers!.SetPhase(phase);
        _states = _states.Settled(_triggers, time, new double[coding.Chain.Model.Flows.Count], cancellationToken);
    }

    public override void Advance(in Stretch stretch) { }

    public override void Read(double time, Span<double> state) { }
}
