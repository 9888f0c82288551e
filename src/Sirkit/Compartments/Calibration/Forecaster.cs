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
        _predictor = _problem.PredictorOf(
            [.. _problem.Laws.SelectMany((_, series) => _times.Select(time => new Reading(series, time)).Where(_problem.Alignment.Exists))],
            _problem.StopsMove || scenario is not null,
            tolerance: 1e-8
        );
        _parts = parts;
        _places = _predictor.Readings.Index().ToDictionary(each => each.Item, each => each.Index);
    }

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
        if (later * parts * problem.Laws.Length > MostReadings)
            throw new InputException($"A forecast may hold up to {Prose.Count(MostReadings)} values. Lower `until`.");
        double[] rows = [.. known, .. Enumerable.Range(1, (int)later).Select(count => Rounding.Tidy(known[^1] + count * period))];
        return
        [
            .. rows.Zip(rows.Skip(1))
                .SelectMany(gap =>
                    Enumerable.Range(0, parts).Select(part => part == 0 ? gap.First : gap.First + (gap.Second - gap.First) * part / parts)
                ),
            rows[^1],
        ];
    }

    public static ModelValues Under(ModelValues values, string? scenario) =>
        scenario is null ? values : new CompartmentModel(values).WithScenario(scenario).Values;

    public ModelForecast Run()
    {
        var best = Predict(_fit.Point);
        double[][] draws = _fit.Draws(_ensemble with { Progress = _ensemble.Progress.Between(0, 0.8) });
        var drawn = (_ensemble with { Runs = draws.Length, Progress = _ensemble.Progress.Between(0.8, 0.9) }).Map(draw =>
            TryPredict(draws[draw])
        );
        Outcome[] usable = [.. drawn.OfType<Outcome>().DefaultIfEmpty(best)];
        Outcome[] near =
        [
            .. (_ensemble with { Runs = _fit.NearBest.Count, Progress = null })
                .Map(each => TryPredict(_fit.NearBest[each].Point))
                .OfType<Outcome>()
                .DefaultIfEmpty(best),
        ];
        var heldOut = _problem.HeldOut.ToDictionary(datum => datum.Reading, datum => datum.Value);
        var totals = RunningTotals(best);
        var points = (_ensemble with { Runs = _predictor.Readings.Length, Progress = _ensemble.Progress.Between(0.9, 1) }).Map(each =>
            Summarise(
                each,
                totals[_predictor.Readings[each].Series],
                best,
                usable,
                near,
                heldOut.TryGetValue(_predictor.Readings[each], out double value) && _scenario is null ? value : null
            )
        );
        var bySeries = _predictor.Readings.Zip(points).ToLookup(each => each.First.Series, each => each.Second);
        var reproduction = new ReproductionCourse(_fit, _scenario, _ensemble with { Progress = null });
        return new ModelForecast(_problem, _times, [.. _problem.Laws.Select((_, series) => bySeries[series].ToArray())], reproduction)
        {
            Scenario = _scenario,
            Cases =
                _problem.Model.HasInfected && _times[^1] > _problem.End
                    ? new(
                        [.. drawn.Select(outcome => outcome?.InAll ?? double.NaN)],
                        [.. drawn.Select(outcome => outcome?.Cases ?? double.NaN)],
                        near.Min(each => each.Cases),
                        near.Max(each => each.Cases)
                    )
                    : null,
            FailedShare = (double)drawn.Count(outcome => outcome is null) / drawn.Length,
        };
    }

    private double CentreOf(Outcome outcome, int each) =>
        _problem.Laws[_predictor.Readings[each].Series].Centre(outcome.Arguments[2 * each], outcome.Arguments[2 * each + 1]);

    // A scenario that changes the past shows what would have been, and so does not start from what was seen.
    private RunningTotal?[] RunningTotals(Outcome best)
    {
        var fitted = _scenario is null ? best : new Forecaster(_fit, _times[^1], null, _parts, _ensemble).Predict(_fit.Point);
        RunningTotal? Of(int series)
        {
            if (RunningTotal.Of(_problem, series, time => CentreOf(fitted, _places[new(series, time)])) is not { } total)
                return null;
            int last = _places[new(series, total.Time)];
            return Math.Abs(CentreOf(best, last) - CentreOf(fitted, last)) <= 1e-3 * (1 + Math.Abs(CentreOf(fitted, last))) ? total : null;
        }
        return [.. _problem.Laws.Select((_, series) => Of(series))];
    }

    private Outcome Predict(double[] point)
    {
        var run = _predictor.Run(Under(_problem.At(point), _scenario));
        double[] cases = run.Sum(Outputs.Cases(run.Model));
        double[] arguments = _predictor.Arguments(run);
        foreach (var (each, (series, time)) in _predictor.Readings.Index())
        {
            var law = _problem.Laws[series];
            double a = arguments[2 * each];
            double b = arguments[2 * each + 1];
            if (!double.IsFinite(law.Log(law.IsForCounts ? 0 : 1, a, b)))
            {
                throw new ComputationException(
                    _problem.Model.Source.Describe(
                        _problem.Model.Observations[series].Law.Place,
                        Invariant($"At t = {time:g6} this needs {law.Needs}, and has {Prose.Number(a)} and {Prose.Number(b)}.")
                    )
                );
            }
        }
        return new Outcome(arguments, cases[^1], cases[^1] - cases[Array.FindLastIndex(_predictor.Times, time => time <= _problem.End)]);
    }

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

    private ForecastPoint Summarise(int each, RunningTotal? total, Outcome best, Outcome[] drawn, Outcome[] near, double? observed)
    {
        var (series, time) = _predictor.Readings[each];
        var law = _problem.Laws[series];
        double level = _problem.Options.Level;
        var risingFrom = time > total?.Time ? total : null;
        double Rise(Outcome outcome) => Math.Max(0, CentreOf(outcome, each) - CentreOf(outcome, _places[new(series, risingFrom!.Time)]));
        double Centre(Outcome outcome) => risingFrom is null ? CentreOf(outcome, each) : risingFrom.Value + Rise(outcome);
        var random = new RandomStream(
            Calibrator.SeedFor(_fit.Seed, Calibrator.Purpose.Noise),
            (long)RandomStream.Mix((ulong)BitConverter.DoubleToInt64Bits(time)) + series
        );
        double scale = double.IsFinite(_fit.Residuals[series].Scale) ? _fit.Residuals[series].Scale : _fit.PooledScale;
        double least = _fit.Least(series);
        double[] centres = [.. drawn.Select(Centre).Order()];
        double[] samples = new double[Samples];
        for (int sample = 0; sample < Samples; sample++)
        {
            if (risingFrom is not null)
            {
                samples[sample] = risingFrom.Draw(ref random, Rise(drawn[sample % drawn.Length]));
                continue;
            }
            double[] arguments = drawn[sample % drawn.Length].Arguments;
            double z = law.IsForCounts ? 0 : scale * ContinuousSampler.Normal(ref random);
            samples[sample] = Math.Max(least, law.Draw(ref random, z, arguments[2 * each], arguments[2 * each + 1]));
        }
        Array.Sort(samples);
        double Quantile(double probability) => samples[Math.Clamp((int)Math.Ceiling(probability * Samples - 1e-9) - 1, 0, Samples - 1)];
        double lower = Quantile((1 - level) / 2);
        double upper = Quantile((1 + level) / 2);
        double Whole(double value) => law.IsForCounts ? Math.Round(value) : value;
        if (_fit.BandsTakeInNearBest)
            (lower, upper) = (Math.Min(lower, Whole(near.Min(Centre))), Math.Max(upper, Whole(near.Max(Centre))));
        return new ForecastPoint(time, Centre(best), centres.Average(), Quantile(0.5), (lower, upper))
        {
            Expected = (SortedArrayStatistics.Quantile(centres, (1 - level) / 2), SortedArrayStatistics.Quantile(centres, (1 + level) / 2)),
            NearBest = (near.Min(Centre), near.Max(Centre)),
            Examples = [.. near.Take(ModelForecast.MostExamples).Select(Centre)],
            Score = observed is { } value ? Estimation.IntervalScore.Weighted(value, Quantile) : null,
        };
    }

    private sealed record Outcome(double[] Arguments, double InAll, double Cases);
}
