using Sirkit.Compartments.Analysis;
using Sirkit.Compartments.Calibration;
using Sirkit.Compartments.Language;
using Sirkit.Ensembles;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Filtering;

/// <summary>
/// A stochastic fit's states and forecast. The data are filtered under each of many draws of the parameters, and the particles then run on
/// from the last row, so the bands carry the parameters' uncertainty, that of the state, and the chance still to come.
/// </summary>
internal sealed class StateForecaster
{
    private const int MostDraws = 100;
    private const int LeastObservations = 4000;

    // R(t) is worked out in up to this many samples at each time, as far as this much work allows.
    private const int MostReproductionSamples = 300;
    private const int LeastReproductionSamples = 40;
    private const double MostReproductionWork = 8e8;

    private readonly ModelFit _fit;
    private readonly FitProblem _problem;
    private readonly StochasticFitting _fitting;
    private readonly string? _scenario;
    private readonly double[] _times;
    private readonly Ensemble _threads;

    public StateForecaster(ModelFit fit, StochasticFitting fitting, double until, string? scenario, Ensemble threads)
    {
        _fit = fit;
        _problem = fit.Problem;
        _fitting = fitting;
        _scenario = scenario;
        _times = Forecaster.TimesTo(fit.Problem, until, parts: 1);
        _threads = threads with { Progress = null };
        Progress = threads.Progress;
    }

    private IProgress<double>? Progress { get; }

    private CheckedModel Model => _problem.Model;

    private double Level => _problem.Options.Level;

    public ModelForecast Run()
    {
        double[][] all = _fit.Draws(_threads);
        int draws = Math.Min(MostDraws, all.Length);
        int count = Math.Max(1, _fitting.SamplesFor(_times.Length) / draws);
        var attempts = (_threads with { Runs = draws, Progress = Progress }).Map(draw =>
            TryFollow(all[draw * all.Length / draws], draw, count)
        );
        DrawnCourse[] courses = [.. attempts.OfType<DrawnCourse>()];
        if (courses.Length == 0)
            courses = [Follow(_fit.Point, draws, count * draws)];

        var reproduction = ReproductionStates(courses);
        ReproductionPoint PointOf(StatePoint state) => new(state.Time, state.Mean, state.Median, state.Band);
        ForecastPoint[][] series = [.. Model.Observations.Select((_, each) => Series(each, courses))];
        double[] cases = [.. attempts.SelectMany(course => course?.CasesToCome ?? Enumerable.Repeat(double.NaN, count))];
        return new ModelForecast(_problem, _times, series, () =>
            reproduction is null ? null : Array.ConvertAll(reproduction.Smoothed, PointOf)
        )
        {
            Scenario = _scenario,
            States = [.. SlotStates(courses), .. QuantityStates(courses)],
            ReproductionStates = reproduction,
            ImproperShares = [.. Model.Observations.Select((_, each) => ImproperShare(each, courses))],
            Cases = Model.HasInfected && _times[^1] > _problem.End ? new ForecastCases(cases, cases, double.NaN, double.NaN) : null,
            FailedShare = (double)attempts.Count(course => course is null) / draws,
        };
    }

    private DrawnCourse? TryFollow(double[] point, int draw, int count)
    {
        try
        {
            return Follow(point, draw, count);
        }
        catch (Exception error) when (error is ComputationException or InputException)
        {
            return null;
        }
    }

    private DrawnCourse Follow(double[] point, int draw, int count)
    {
        var values = _problem.At(point);
        long seed = Journal.KeyOf(Calibrator.SeedFor(_fit.Seed, Calibrator.Purpose.Courses), [], particles: 0, draw);
        var request = new CourseRequest(values, Forecaster.Under(values, _scenario), _times, count, seed)
        {
            Threads = _fit.Point.Length == 0 ? _threads.Threads : 1,
            CancellationToken = _threads.CancellationToken,
        };
        return new DrawnCourse(request, _fitting.SampleCourse(request), _problem.End);
    }

    private T[] AtEachTime<T>(Func<int, T> summarise) => (_threads with { Runs = _times.Length }).Map(summarise);

    // At the last row and after it there are no later data, and the filtered course is the smoothed one.
    private StateCourse Course(string kind, string name, Func<int, bool, IEnumerable<double>> samples)
    {
        var smoothed = AtEachTime(output => new StatePoint(_times[output], samples(output, true), Level));
        var filtered = AtEachTime(output =>
            _times[output] < _problem.End ? new StatePoint(_times[output], samples(output, false), Level) : smoothed[output]
        );
        return new StateCourse(kind, name, filtered, smoothed);
    }

    private IEnumerable<StateCourse> SlotStates(DrawnCourse[] courses)
    {
        IEnumerable<double> Sums(Samples samples, int[] slots) =>
            Enumerable.Range(0, samples.Count).Select(sample => slots.Sum(slot => samples.State(sample)[slot]));
        var people = Outputs.WithKinds(Model).Where(output => output.Kind.StartsWith("compartment", StringComparison.Ordinal));
        foreach (var (kind, name, measure) in people)
        {
            yield return Course(kind, name, (output, isSmoothed) =>
                courses.SelectMany(course => Sums(course.At(output, isSmoothed), measure.Slots))
            );
        }

        foreach (
            var walk in Model.Walks.Where(walk => !Model.Quantities.Exists(quantity => quantity.Name == Model.Compartments[walk.Slot].Name))
        )
        {
            string name = Model.Compartments[walk.Slot].Name;
            yield return Course("walk", name, (output, isSmoothed) =>
                courses.SelectMany(course => Sums(course.At(output, isSmoothed), [walk.Slot]))
            );
        }
    }

    private IEnumerable<StateCourse> QuantityStates(DrawnCourse[] courses)
    {
        if (Model.Quantities.Count == 0)
            return [];
        StatePoint[] Points(int output, bool isSmoothed)
        {
            double[][][] values = [.. courses.Select(course => course.Quantities(output, isSmoothed))];
            return
            [
                .. Model.Quantities.Select((_, quantity) => new StatePoint(_times[output], values.SelectMany(own => own[quantity]), Level)),
            ];
        }
        var filtered = AtEachTime(output => Points(output, isSmoothed: false));
        var smoothed = AtEachTime(output => Points(output, isSmoothed: true));
        return Model.Quantities.Select(
            (quantity, place) =>
                new StateCourse(
                    Prose.Hyphenated(quantity.Kind),
                    quantity.Name,
                    [.. filtered.Select(each => each[place])],
                    [.. smoothed.Select(each => each[place])]
                )
        );
    }

    private StateCourse? ReproductionStates(DrawnCourse[] courses)
    {
        if (_fit.Periods.Count == 0 || Reproduction.CostOf(_problem.Values) is not { } cost)
            return null;
        double affordable = Math.Min(MostReproductionSamples, MostReproductionWork / (2 * _times.Length * cost));
        if (affordable < LeastReproductionSamples / 4.0)
            return null;
        int wanted = (int)Math.Max(LeastReproductionSamples, affordable);
        int inEach = (wanted + courses.Length - 1) / courses.Length;
        var used = courses.Take(wanted);
        return Course("reproduction_number", "rt", (output, isSmoothed) =>
            used.SelectMany(course => course.ReproductionNumbers(output, isSmoothed, inEach))
        );
    }

    private ForecastPoint[] Series(int series, DrawnCourse[] courses)
    {
        var heldOut = _problem
            .HeldOut.Where(datum => datum.Reading.Series == series && _scenario is null)
            .ToDictionary(datum => datum.Reading.Time, datum => (double?)datum.Value);
        ForecastPoint? PointAt(int output) =>
            _problem.Alignment.Exists(new Reading(series, _times[output]))
                ? Summarise(
                    series,
                    _times[output],
                    [.. courses.Select(course => course.At(output, isSmoothed: true))],
                    heldOut.GetValueOrDefault(_times[output])
                )
                : null;
        return [.. AtEachTime(PointAt).OfType<ForecastPoint>()];
    }

    private ForecastPoint Summarise(int series, double time, Samples[] samples, double? observed)
    {
        var law = Model.Observations[series].Law.Definition;
        var centres = samples.SelectMany(some =>
            Enumerable.Range(0, some.Count).Select(sample => law.Centre(some.Arguments(sample, series)))
        );
        var expected = new StatePoint(time, centres, Level);
        long stream = (long)RandomStream.Mix((ulong)BitConverter.DoubleToInt64Bits(time)) + series;
        var random = new RandomStream(Calibrator.SeedFor(_fit.Seed, Calibrator.Purpose.Noise), stream);
        double[] draws = Predictive.SortedDraws(Model, series, samples, LeastObservations, ref random);
        double Quantile(double probability) => Math.Max(_fit.Least(series), Predictive.Quantile(draws, probability));
        return new ForecastPoint(
            time,
            expected.Median,
            expected.Mean,
            Quantile(0.5),
            (Quantile((1 - Level) / 2), Quantile((1 + Level) / 2))
        )
        {
            Expected = expected.Band,
            NearBest = (double.NaN, double.NaN),
            Quantiles = [.. Estimation.HubLevels.All.Select(Quantile)],
            Score = observed is { } value ? Estimation.IntervalScore.Weighted(value, Quantile) : null,
        };
    }

    // At the forecast's worst time.
    private double ImproperShare(int series, DrawnCourse[] courses)
    {
        bool IsForecast(int output) => _times[output] > _problem.End && _problem.Alignment.Exists(new Reading(series, _times[output]));
        double ShareAt(int output) =>
            Predictive.ImproperShare(Model, series, courses.Select(course => course.At(output, isSmoothed: true)));
        return Enumerable.Range(0, _times.Length).Where(IsForecast).Select(ShareAt).Append(0).Max();
    }
}
