using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;
using Sirkit.Numerics.Markov;

namespace Sirkit.Compartments.Exact;

/// <summary>Solves a model's Markov chain period by period, listing each period's states afresh from those likely at its start.</summary>
internal sealed class ExactSolver
{
    private const double MostNumbers = 5e7;

    private readonly ModelValues _values;
    private readonly CheckedModel _model;
    private readonly StateCoding _coding;
    private readonly Timeline _timeline;
    private readonly double[] _times;
    private readonly double[] _moved;
    private readonly double? _step;
    private readonly CancellationToken _cancellationToken;
    private readonly Dictionary<Measure, List<CountDistribution>> _courses;
    private readonly List<double> _extinction = [];
    private readonly Dictionary<Measure, int[]> _counts = [];
    private StateSpace _space = null!;
    private LongRun? _longRun;
    private bool _canReturn;
    private double _settled;
    private double _timeInfected;
    private double _lost;
    private double _numbers;
    private int _mostStates;

    private ExactSolver(ModelValues values, ExactOptions options, CancellationToken cancellationToken)
    {
        values.RequireStages("An exact solution", "sirkit run `engine: gillespie`");
        _values = values;
        _model = values.Model;
        _step = options.Step;
        _cancellationToken = cancellationToken;
        _courses = Measure.All(_model).ToDictionary(measure => measure, _ => new List<CountDistribution>());
        _times = options.Until is { } until
            ? Timetable.OutputTimes(Rounding.Tidy(until), Timetable.Every(options.Every, _step), 25 * _courses.Count, MostNumbers)
            : [];
        _timeline = TimelineFor(values, _times);
        _coding = new StateCoding(new JumpSystem(values, staged: true, countsCases: _model.HasInfected && !Reinfection.IsPossible(values)));
        _moved = new double[_model.Flows.Count];
    }

    public static ExactSolution Solve(
        ModelValues values,
        ExactOptions options,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        try
        {
            return new ExactSolver(values, options, cancellationToken).Solve(progress);
        }
        catch (StepTooLong fault)
        {
            throw fault.Refusal(options.Step!.Value, fault.Rate * (values.Compiled.VariesWithTime ? 2 : 1));
        }
    }

    public static Timeline TimelineFor(ModelValues values, double[] times) => new(values, Math.Max(1e-9, times.LastOrDefault(1)));

    private ExactSolution Solve(IProgress<double>? progress)
    {
        string? obstacle =
            !_model.HasInfected ? "the model has no 'infected' line to say who carries the infection"
            : _values.Compiled.VariesWithTime || _timeline.IsOpenEnded ? "the rates never stop changing with time"
            : null;
        if (obstacle is not null && _times.Length == 0)
            throw new InputException($"Give `until`. There is nothing to say of the long run, since {obstacle}.");
        _longRun = obstacle is null ? null : LongRun.None(obstacle);

        // The long run starts at the last stop, or the first whole step from there.
        double lastStop = obstacle is null ? _timeline.Stops.LastOrDefault() : 0;
        _settled = _step is { } step ? Math.Max(lastStop, Rounding.Tidy(step * Math.Ceiling(lastStop / step - 1e-6))) : lastStop;
        var stretches = Timetable.Stretches([.. _times.Union([_settled]).Order()], _timeline, _step);
        double end = stretches.Count > 0 ? stretches[^1].To : 0;
        double[] marks = Pulses.Marks(_values, _timeline, end);
        var states = StateChances.AtStart(_coding);
        double time = 0;
        int next = 0;
        while (time <= end)
        {
            double stop = _timeline.NextStop(time, double.PositiveInfinity);
            Open(
                AfterCampaigns(states, time),
                new(time, Math.Min(stop, end > time ? end : time + 1)),
                isUsed: time < end || _longRun is null
            );
            var own = stretches.Skip(next).TakeWhile(stretch => stretch.To <= stop).ToList();

            // An infection that barely survives until a switch may then last for ages.
            double negligible =
                time < _settled && _coding.Chain.Cases is null ? Uniformization.BarelyNegligible : Uniformization.UsuallyNegligible;
            double? longest = _values.Compiled.VariesWithTime ? Pulses.LongestStep(_times[1], _times[^1]) : null;
            Cross(new MasterEquation(_space, own, longest, marks, negligible, _cancellationToken), time, own, stop, now =>
                progress?.Report(end > 0 ? now / end : 1)
            );
            next = next + own.Count;
            time = stop;
            states = stop <= end ? _space.Likely(negligible) : states;
        }

        List<string> warnings = [.. _step is null ? _values.Compiled.ContinuousTimeWarnings : []];
        JumpSystem.WholePeople(_values, warnings);
        return new ExactSolution(_values, _timeline, _times, measure => _courses[measure], _longRun!)
        {
            Extinction = _model.HasInfected && _times.Length > 0 ? _extinction : null,
            FinalSize = _longRun!.FinalSize,
            Warnings = warnings,
            Step = _step,
            CanReturn = _canReturn,
            States = _mostStates,
            LostMass = _lost,
        };
    }

    private StateChances AfterCampaigns(StateChances states, double time)
    {
        double Imported() => _model.Flows.Zip(_moved).Where(flow => _model.AddsCases(flow.First)).Sum(flow => flow.Second);
        double before = Imported();
        var after = states.After(_timeline, time, _moved, _cancellationToken);
        _canReturn |= time > 0 && Imported() > before;
        return after;
    }

    // What falls on the period's closing stop is left to the next period, which has had its campaigns.
    private void Cross(MasterEquation equation, double from, List<Stretch> stretches, double stop, Action<double> report)
    {
        void Reached(double now)
        {
            if (now == _settled)
                _longRun ??= FindLongRun(_canReturn ? null : _timeInfected + equation.TimeInfected);
            if (_extinction.Count < _times.Length && now == _times[_extinction.Count])
                Record();
            report(now);
        }
        Reached(from);
        foreach (var stretch in stretches)
        {
            equation.Advance(stretch, _moved);
            if (stretch.To < stop)
                Reached(stretch.To);
        }
        _timeInfected = _timeInfected + equation.TimeInfected;
        _lost = _lost + equation.Lost;
    }

    private void Open(StateChances states, Interval period, bool isUsed)
    {
        _counts.Clear();
        _space = new StateSpace(_coding, states, period, _cancellationToken);
        _mostStates = Math.Max(_mostStates, _space.States.Count);
        _canReturn = _canReturn || _space.CanReturn();
        if (isUsed && _step is { } step && _space.Matrix.Totals().Max() is var highest && highest * step > StepTooLong.Certain)
        {
            double horizon = Math.Max(period.High, Math.Max(_times.LastOrDefault(), _timeline.Stops.LastOrDefault() + 1));
            throw new StepTooLong(
                Math.Max(highest, StateSurvey.HighestRate(_coding.Chain, _timeline, horizon, _coding.MostStates, _cancellationToken) ?? 0),
                null
            );
        }
    }

    private LongRun FindLongRun(double? timeInfected)
    {
        try
        {
            return LongRun.Of(_coding, _space, timeInfected, _step ?? 0, _cancellationToken);
        }
        catch (InputException error)
        {
            return _times.Length > 0
                ? LongRun.None("the states are too many and too closely linked")
                : throw new InputException($"{error.Message} Give `until`, or simulate the model with sirkit run `engine: gillespie`.");
        }
    }

    private void Record()
    {
        foreach (var (measure, course) in _courses)
        {
            course.Add(
                measure.IsFlow
                    ? new CountDistribution([], 0, 1, measure.Slots.Sum(slot => _moved[slot - _model.Compartments.Count]), double.NaN)
                    {
                        Beyond = 1,
                    }
                    : Marginal.Of(_counts.GetValueOrDefault(measure) ?? (_counts[measure] = _space.Sums(measure.Slots)), _space.Chances)
            );
            if ((_numbers += course[^1].Shares.Length) > MostNumbers)
            {
                throw new InputException(
                    $"The distributions would hold more than {Prose.Count((long)MostNumbers)} numbers. Raise `every`."
                );
            }
        }
        double free = 0;
        for (int state = 0; state < _space.Chances.Length; state++)
            free += _space.IsFree[state] ? _space.Chances[state] : 0;
        _extinction.Add(Math.Min(1, free));
        Array.Clear(_moved);
    }
}
