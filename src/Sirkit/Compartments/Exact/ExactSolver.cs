using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Exact;

/// <summary>Follows an <see cref="ExactRun"/> through its outputs, keeps the distributions there, and works out the long run.</summary>
internal sealed class ExactSolver
{
    private const double MostNumbers = 5e7;

    private readonly ModelValues _values;
    private readonly CheckedModel _model;
    private readonly StateCoding _coding;
    private readonly Timeline _timeline;
    private readonly double[] _times;
    private readonly double? _step;
    private readonly CancellationToken _cancellationToken;
    private readonly Dictionary<Measure, List<CountDistribution>> _courses;
    private readonly ExactQuantities _quantities;
    private readonly List<double> _extinction = [];
    private double _numbers;

    private ExactSolver(ModelValues values, ExactOptions options, CancellationToken cancellationToken)
    {
        values.RequireStages("An exact solution", "sirkit run `engine: gillespie`");
        _values = values;
        _model = values.Model;
        _step = options.Step;
        _cancellationToken = cancellationToken;
        _courses = Measure.All(_model).ToDictionary(measure => measure, _ => new List<CountDistribution>());
        _times = options.Until is { } until
            ? Timetable.OutputTimes(
                Rounding.Tidy(until),
                Timetable.Every(options.Every, _step),
                25 * (_courses.Count + _model.Quantities.Count),
                MostNumbers
            )
            : [];
        _timeline = TimelineFor(values, _times);
        _coding = new StateCoding(new JumpSystem(values, staged: true, countsCases: _model.HasInfected && !Reinfection.IsPossible(values)));
        _quantities = new ExactQuantities(_coding);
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

    private static double Extinction(StateSpace space)
    {
        double free = 0;
        for (int state = 0; state < space.Chances.Length; state++)
            free += space.IsFree[state] ? space.Chances[state] : 0;
        return Math.Min(1, free);
    }

    // Only the mean is known of what a flow moves.
    private static CountDistribution MeanOnly(double mean) => new([], 0, 1, mean, double.NaN) { Beyond = 1 };

    private ExactSolution Solve(IProgress<double>? progress)
    {
        string? obstacle = LongRunObstacle();
        if (obstacle is not null && _times.Length == 0)
            throw new InputException($"Give `until`. There is nothing to say of the long run, since {obstacle}.");
        double? settled = obstacle is null ? SettlingTime() : null;
        double[] visits = [.. _times.Union([settled ?? 0]).Order()];
        double end = visits[^1];

        var setup = new ProcessSetup(_values, end)
        {
            Timeline = _timeline,
            Step = _step,
            CancellationToken = _cancellationToken,
        };
        var run = new ExactRun(_coding, setup, visits) { LongRunFrom = settled, OnStep = time => progress?.Report(time / end) };
        var process = run.Start(_timeline, end, from: null, _cancellationToken);
        var longRun = obstacle is null ? null : LongRun.None(obstacle);
        foreach (double time in visits)
        {
            process.AdvanceTo(time);
            if (time == settled)
                longRun = FindLongRun(run);
            if (_times.AsSpan().BinarySearch(time) >= 0)
                Record(run, time);
        }
        progress?.Report(1);
        return Result(run, longRun!);
    }

    private string? LongRunObstacle()
    {
        if (!_model.HasInfected)
            return "the model has no 'infected' line to say who carries the infection";
        if (double.IsFinite(_timeline.SeriesEnd))
            return "a series comes to an end";
        return _values.Compiled.VariesWithTime || _timeline.IsOpenEnded ? "the rates never stop changing with time" : null;
    }

    // The long run starts at the last stop, or the first whole step from there. A trigger such as t > 5 fires only after its stop.
    private double SettlingTime()
    {
        double lastStop = _timeline.Stops.LastOrDefault() + (_timeline.HasTimedTriggers ? 1 : 0);
        return _step is { } step ? Math.Max(lastStop, Rounding.Tidy(step * Math.Ceiling(lastStop / step - 1e-6))) : lastStop;
    }

    private LongRun FindLongRun(ExactRun run)
    {
        try
        {
            return LongRun.Of(_coding, run.Space, run.CanReturn ? null : run.TimeInfected, _step ?? 0, _cancellationToken);
        }
        catch (InputException error)
        {
            if (_times.Length == 0)
                throw new InputException($"{error.Message} Give `until`, or simulate the model with sirkit run `engine: gillespie`.");
            return LongRun.None("the states are too many and too closely linked");
        }
    }

    private void Record(ExactRun run, double time)
    {
        double[] moved = run.TakeMoved();
        foreach (var (measure, course) in _courses)
        {
            var distribution = measure.IsFlow
                ? MeanOnly(measure.Slots.Sum(slot => moved[slot - _model.Compartments.Count]))
                : run.Space.MarginalOf(measure);
            course.Add(distribution);
            CountNumbers(distribution.Shares.Length);
        }
        CountNumbers(_quantities.Record(run.Space, time));
        _extinction.Add(Extinction(run.Space));
    }

    private void CountNumbers(int added)
    {
        _numbers += added;
        if (_numbers > MostNumbers)
            throw new InputException($"The distributions would hold more than {Prose.Count((long)MostNumbers)} numbers. Raise `every`.");
    }

    private ExactSolution Result(ExactRun run, LongRun longRun)
    {
        List<string> warnings = [.. _step is null ? _values.Compiled.ContinuousTimeWarnings : []];
        JumpSystem.WholePeople(_values, warnings);
        warnings.AddRange(_values.Warnings());
        warnings.AddRange(_quantities.Warnings(_times));
        return new ExactSolution(_values, _timeline, _times, measure => _courses[measure], longRun)
        {
            Extinction = _model.HasInfected && _times.Length > 0 ? _extinction : null,
            FinalSize = longRun.FinalSize,
            Warnings = warnings,
            Step = _step,
            CanReturn = run.CanReturn,
            States = run.MostStates,
            LostMass = run.Lost,
            Quantities = _quantities.Courses,
        };
    }
}
