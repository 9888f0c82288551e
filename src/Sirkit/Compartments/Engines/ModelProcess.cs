using Sirkit.Numerics;

namespace Sirkit.Compartments.Engines;

/// <summary>
/// Some copies of a model that move through time together, under any engine. This class keeps the clock, and is the one place that stops
/// for schedules, series and campaigns. An engine crosses the stretches in between, and tests the triggers as it goes. One thread uses a process at a time.
/// </summary>
internal abstract class ModelProcess
{
    private readonly Timeline _timeline;
    private readonly double _horizon;
    private readonly double? _step;
    private readonly Stretch[] _stretches = new Stretch[Timetable.MostPieces];
    private double _nextStop;
    private Interval _period;
    private bool _awaitsFirstTest;

    /// <param name="timeline">The stops.</param>
    /// <param name="horizon">The latest time that the copies may be advanced to. It may be infinite.</param>
    /// <param name="step">Null for continuous time.</param>
    protected ModelProcess(Timeline timeline, double horizon, double? step)
    {
        Timetable.RequireCountableSteps(horizon, step);
        _timeline = timeline;
        _horizon = horizon;
        _step = step;
    }

    public double Time { get; private set; }

    public int Copies { get; private set; }

    /// <summary>The numbers that <see cref="Read"/> gives.</summary>
    public abstract int Width { get; }

    protected CancellationToken CancellationToken { get; private set; }

    /// <summary>
    /// Takes every copy to a time, and through the campaigns at that time. A time inside a step splits the step, as a stop does, so a caller
    /// who wants the model's own steps keeps to whole ones.
    /// </summary>
    /// <exception cref="ComputationException">Some copy cannot go on, after which the process is of no more use.</exception>
    public void AdvanceTo(double time)
    {
        if (!(time >= Time && time <= _horizon))
            throw new ArgumentOutOfRangeException(nameof(time), time, "A process goes only forward, and only as far as its horizon.");
        if (double.IsInfinity(_horizon))
            _timeline.RequireSeriesCover(new Interval(Time, time));
        while (Time < time)
        {
            CancellationToken.ThrowIfCancellationRequested();
            if (_awaitsFirstTest)
                TestWithinPeriod();
            CrossTo(Math.Min(time, _nextStop));
            if (Time == _nextStop)
            {
                TakeWalks();
                RunCampaigns();
                StartPeriod();
            }
        }
    }

    /// <summary>Writes a copy's compartments, and then the total that each flow has moved.</summary>
    public abstract void Read(int copy, Span<double> state);

    /// <summary>
    /// Resamples: copy i takes the whole state of copy <c>ancestors[i]</c>, with the time that its people have left in their stays. It keeps
    /// its own random stream, so clones diverge.
    /// </summary>
    public void Reorder(ReadOnlySpan<int> ancestors)
    {
        if (ancestors.Length != Copies || ancestors.ContainsAnyExceptInRange(0, Copies - 1))
            throw new ArgumentException("Each copy needs one ancestor among the copies.", nameof(ancestors));
        Inherit(ancestors);
    }

    /// <summary>Sets the clock. The copies must already hold their starting states.</summary>
    protected void Begin(int copies, StartingPoint? from, CancellationToken cancellationToken)
    {
        Copies = copies;
        Time = from?.Time ?? 0;
        CancellationToken = cancellationToken;
        if (!(Time >= 0 && Time <= _horizon))
            throw new ArgumentOutOfRangeException(nameof(from), Time, "A process starts between 0 and its horizon.");
        if (double.IsFinite(_horizon))
            _timeline.RequireSeriesCover(new Interval(Time, _horizon));
        if (from is null)
            RunCampaigns();
        StartPeriod();
    }

    /// <summary>Called at the start and after every stop, when the rates or the states may have jumped.</summary>
    /// <param name="period">From now to the next stop or the horizon. <see cref="Timeline.PhaseOf"/> gives the time to read its switches at.</param>
    protected abstract void EnterPeriod(Interval period);

    /// <summary>Takes every copy across a stretch of the present period.</summary>
    protected abstract void Advance(in Stretch stretch);

    /// <summary>Moves the people that an intervention asks for, in every copy.</summary>
    protected abstract void Apply(Intervention intervention);

    /// <summary>
    /// In every copy, fires the triggers that are due until none is. Until it is called again, the engine's own tests use the same phase.
    /// </summary>
    protected abstract void FireTriggers(double phase);

    /// <summary>When next a walk moves. In a single course none ever does.</summary>
    protected virtual double NextWalk() => double.PositiveInfinity;

    /// <summary>Moves the walks that are due at a stop.</summary>
    protected virtual void TakeWalks() { }

    /// <summary>Does what <see cref="Reorder"/> promises, with ancestors that have been checked.</summary>
    protected abstract void Inherit(ReadOnlySpan<int> ancestors);

    private void CrossTo(double end)
    {
        int count = Timetable.Split(Time, end, _step, _stretches);
        for (int piece = 0; piece < count; piece++)
            Advance(_stretches[piece]);
        Time = end;
    }

    private void RunCampaigns()
    {
        if (_timeline.CampaignsAt(Time) is { } campaigns)
            Apply(campaigns);
    }

    // A condition such as t > 5 turns true only once the stop has been left, so a reading at the stop comes before it.
    private void TestWithinPeriod()
    {
        _awaitsFirstTest = false;
        FireTriggers(Timeline.PhaseOf(_period));
        EnterPeriod(_period);
    }

    private void StartPeriod()
    {
        if (_timeline.HasTriggers)
            FireTriggers(phase: Time);
        _awaitsFirstTest = _timeline.HasTimedTriggers;
        _nextStop = _timeline.NextStop(Time, NextWalk());

        // A period with no end in sight has the same switches throughout, so any length will do.
        bool isHorizonAhead = _horizon > Time && double.IsFinite(_horizon);
        double limit = isHorizonAhead ? _horizon : Time + 1;
        _period = new Interval(Time, Math.Min(_nextStop, limit));
        EnterPeriod(_period);
    }
}
