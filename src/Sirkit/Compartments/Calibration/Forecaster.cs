using MathNet.Numerics.Statistics;
using Sirkit.Compartments.Compilation;
using Sirkit.Ensembles;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Calibration;

/// <summary>Runs a fit's draws and its near-best fits to some time, and turns them into bands.</summary>
internal sealed class Forecaster
{
    private const int Samples = 2000;
    private const int MostReadings = 50_000;

    private readonly ModelFit _fit;
    private readonly FitProblem _problem;
    private readonly string? _scenario;
    private readonly double[] _times;
    private readonly Predictor _predictor;
    private readonly Ensemble _ensemble;
    private readonly int _parts;
    private readonly Dictionary<Reading, int> _places;

    /// <param name="fit">The fit.</param>
    /// <param name="until">The end.</param>
    /// <param name="scenario">Null for the baseline.</param>
    /// <param name="parts">Each gap between outputs is cut into so many, for smooth curves.</param>
    /// <param name="ensemble">The threads.</param>
    public Forecaster(ModelFit fit, double until, string? scenario, int parts, Ensemble ensemble)
    {
        _fit = fit;
        _problem = fit.Problem;
        _scenario = scenario;
        _ensemble = ensemble;
        _times = TimesTo(fit.Problem, until, parts);
        var readings = AllSeries.SelectMany(series => _times.Select(time => new Reading(series, time))).Where(_problem.Alignment.Exists);
        _predictor = _problem.PredictorOf([.. readings], _problem.StopsMove || scenario is not null, tolerance: 1e-8);
        _parts = parts;
        _places = _predictor.Readings.Index().ToDictionary(each => each.Item, each => each.Index);
    }

    private IEnumerable<int> AllSeries => Enumerable.Range(0, _problem.Model.Observations.Count);

    /// <summary>The data's times, and then one for each reporting period.</summary>
    /// <exception cref="InputException">The end is too soon or too late.</exception>
    public static double[] TimesTo(FitProblem problem, double until, int parts)
    {
        if (!(until >= problem.End))
        {
            throw new InputException(
                Invariant(
                    $"A forecast must reach at least to the end of the fitted data, t = {problem.End:g8}. To fit less, use `fit_until`."
                )
            );
        }

        double period = problem.Alignment.Period;
        double[] known = [.. problem.Alignment.Times.Where(time => time >= 0 && time <= until)];
        double later = Math.Floor((until - known[^1]) / period + 1e-9);
        if (later * parts * problem.Model.Observations.Count > MostReadings)
            throw new InputException($"A forecast may hold up to {Prose.Count(MostReadings)} values. Lower `until`.");
        double[] rows = [.. known, .. Enumerable.Range(1, (int)later).Select(count => Rounding.Tidy(known[^1] + count * period))];
        IEnumerable<double> Cut(double from, double to) => Enumerable.Range(0, parts).Select(part => from + (to - from) * part / parts);
        return [.. rows.Zip(rows.Skip(1), Cut).SelectMany(times => times), rows[^1]];
    }

    public static ModelValues Under(ModelValues values, string? scenario) =>
        scenario is null ? values : new CompartmentModel(values).WithScenario(scenario).Values;

    public ModelForecast Run()
    {
        var best = Predict(_fit.Point);
        double[][] draws = _fit.Draws(_ensemble with { Progress = _ensemble.Progress.Between(0, 0.8) });
        var drawn = PredictEach(draws, _ensemble.Progress.Between(0.8, 0.9));
        var nearBest = PredictEach([.. _fit.NearBest.Select(optimum => optimum.Point)], progress: null);
        var outcomes = new Outcomes(best, Usable(drawn, best), Usable(nearBest, best));

        var reproduction = new ReproductionCourse(_fit, _scenario, _ensemble with { Progress = null });
        return new ModelForecast(_problem, _times, SummariseSeries(outcomes), () => reproduction.At(_times))
        {
            Scenario = _scenario,
            Switches = best.Switches,
            Cases = CasesToCome(drawn, outcomes.NearBest),
            FailedShare = (double)drawn.Count(outcome => outcome is null) / drawn.Length,
        };
    }

    private static Outcome[] Usable(Outcome?[] outcomes, Outcome best) => [.. outcomes.OfType<Outcome>().DefaultIfEmpty(best)];

    private Outcome?[] PredictEach(double[][] points, IProgress<double>? progress) =>
        (_ensemble with { Runs = points.Length, Progress = progress }).Map(each => TryPredict(points[each]));

    private Outcome? TryPredict(double[] point)
    {
        try
        {
            return Predict(point);
        }
        catch (Exception error) when (error is ComputationException or InputException)
        {
            return null;
        }
    }

    private Outcome Predict(double[] point)
    {
        var run = _predictor.Run(Under(_problem.At(point), _scenario));
        var prediction = new Prediction(_predictor, run, _problem.Alignment);
        RequireProperLaws(prediction);
        double[] cases = run.Sum(Outputs.Cases(run.Model));
        int endOfData = Array.FindLastIndex(_predictor.Times, time => time <= _problem.End);
        return new Outcome(prediction, cases[^1], cases[^1] - cases[endOfData], run.Switches);
    }

    private void RequireProperLaws(Prediction prediction)
    {
        foreach (var (each, (series, time)) in _predictor.Readings.Index())
        {
            var observation = _problem.Model.Observations[series];
            double alwaysPossible = observation.IsForCounts ? 0 : 1;
            if (double.IsFinite(prediction.LogDensity(each, alwaysPossible)))
                continue;
            string fault = Invariant($"At t = {time:g6} {prediction.Needs(each)}");
            throw new ComputationException(_problem.Model.Source.Describe(observation.Law.Place, fault));
        }
    }

    private ForecastCases? CasesToCome(Outcome?[] drawn, Outcome[] nearBest)
    {
        if (!_problem.Model.HasInfected || _times[^1] <= _problem.End)
            return null;
        return new ForecastCases(
            InAll: [.. drawn.Select(outcome => outcome?.CasesInAll ?? double.NaN)],
            ToCome: [.. drawn.Select(outcome => outcome?.CasesToCome ?? double.NaN)],
            Least: nearBest.Min(outcome => outcome.CasesToCome),
            Most: nearBest.Max(outcome => outcome.CasesToCome)
        );
    }

    private ForecastPoint[][] SummariseSeries(Outcomes outcomes)
    {
        var readings = _predictor.Readings;
        var totals = RunningTotals(outcomes.Best);
        var heldOut = _problem.HeldOut.ToDictionary(datum => datum.Reading, datum => (double?)datum.Value);
        ForecastPoint SummariseReading(int each)
        {
            var reading = readings[each];
            var total = totals[reading.Series];
            double? observed = _scenario is null ? heldOut.GetValueOrDefault(reading) : null;
            return Summarise(each, reading.Time > total?.Time ? total : null, outcomes, observed);
        }
        var points = (_ensemble with { Runs = readings.Length, Progress = _ensemble.Progress.Between(0.9, 1) }).Map(SummariseReading);
        var bySeries = readings.Zip(points).ToLookup(each => each.First.Series, each => each.Second);
        return [.. AllSeries.Select(series => bySeries[series].ToArray())];
    }

    // A scenario that changes the past shows what would have been, and so does not start from what was seen.
    private RunningTotal?[] RunningTotals(Outcome best)
    {
        var baseline = _scenario is null ? best : new Forecaster(_fit, _times[^1], null, _parts, _ensemble).Predict(_fit.Point);
        RunningTotal? Of(int series)
        {
            if (RunningTotal.Of(_problem, series, time => CentreAt(baseline, series, time)) is not { } total)
                return null;
            double fitted = CentreAt(baseline, series, total.Time);
            bool keepsPast = Math.Abs(CentreAt(best, series, total.Time) - fitted) <= 1e-3 * (1 + Math.Abs(fitted));
            return keepsPast ? total : null;
        }
        return [.. AllSeries.Select(Of)];
    }

    private double CentreAt(Outcome outcome, int series, double time) => outcome.Prediction.Centre(_places[new(series, time)]);

    // What a running total is expected to gain between its last fitted value and a reading.
    private double Rise(Outcome outcome, int each, RunningTotal total) =>
        Math.Max(0, outcome.Prediction.Centre(each) - CentreAt(outcome, _predictor.Readings[each].Series, total.Time));

    private ForecastPoint Summarise(int each, RunningTotal? total, Outcomes outcomes, double? observed)
    {
        var (series, time) = _predictor.Readings[each];
        double Centre(Outcome outcome) => total is null ? outcome.Prediction.Centre(each) : total.Value + Rise(outcome, each, total);
        double[] centres = [.. outcomes.Drawn.Select(Centre).Order()];
        double[] nearBest = [.. outcomes.NearBest.Select(Centre)];

        double[] samples = SortedSamples(each, total, outcomes.Drawn);
        double Quantile(double probability) => samples[Math.Clamp((int)Math.Ceiling(probability * Samples - 1e-9) - 1, 0, Samples - 1)];
        double lowerTail = (1 - _problem.Options.Level) / 2;
        double upperTail = (1 + _problem.Options.Level) / 2;
        double lower = Quantile(lowerTail);
        double upper = Quantile(upperTail);
        if (_fit.BandsTakeInNearBest)
        {
            double Whole(double value) => _problem.Model.Observations[series].IsForCounts ? Math.Round(value) : value;
            lower = Math.Min(lower, Whole(nearBest.Min()));
            upper = Math.Max(upper, Whole(nearBest.Max()));
        }

        return new ForecastPoint(time, Centre(outcomes.Best), centres.Average(), Quantile(0.5), (lower, upper))
        {
            Expected = (SortedArrayStatistics.Quantile(centres, lowerTail), SortedArrayStatistics.Quantile(centres, upperTail)),
            NearBest = (nearBest.Min(), nearBest.Max()),
            Examples = [.. nearBest.Take(ModelForecast.MostExamples)],
            Quantiles = [.. Estimation.HubLevels.All.Select(Quantile)],
            Score = observed is { } value ? Estimation.IntervalScore.Weighted(value, Quantile) : null,
        };
    }

    // What may be observed at a reading: the law's noise about each draw in turn.
    private double[] SortedSamples(int each, RunningTotal? total, Outcome[] drawn)
    {
        var (series, time) = _predictor.Readings[each];
        long stream = (long)RandomStream.Mix((ulong)BitConverter.DoubleToInt64Bits(time)) + series;
        var random = new RandomStream(Calibrator.SeedFor(_fit.Seed, Calibrator.Purpose.Noise), stream);
        bool isForCounts = _problem.Model.Observations[series].IsForCounts;
        double scale = double.IsFinite(_fit.Residuals[series].Scale) ? _fit.Residuals[series].Scale : _fit.PooledScale;
        double least = _fit.Least(series);

        double[] samples = new double[Samples];
        for (int sample = 0; sample < Samples; sample++)
        {
            var outcome = drawn[sample % drawn.Length];
            if (total is not null)
            {
                samples[sample] = total.Draw(ref random, Rise(outcome, each, total));
                continue;
            }
            double z = isForCounts ? 0 : scale * ContinuousSampler.Normal(ref random);
            samples[sample] = Math.Max(least, outcome.Prediction.Draw(each, ref random, z));
        }
        Array.Sort(samples);
        return samples;
    }

    private sealed record Outcome(Prediction Prediction, double CasesInAll, double CasesToCome, IReadOnlyList<SwitchSpells> Switches);

    private sealed record Outcomes(Outcome Best, Outcome[] Drawn, Outcome[] NearBest);
}
