using System.Runtime.CompilerServices;
using Sirkit.Estimation;
using Sirkit.Laws;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Calibration;

/// <summary>
/// The log-likelihood of some values at a problem's readings, with its score. For least squares it is -n/2 log Σ w r², that of normal errors
/// whose variance is unknown. One thread uses it.
/// </summary>
internal sealed class SeriesLikelihood(FitProblem problem, double[]? replacements = null, Predictor? predictor = null)
{
    private readonly double[] _values = replacements ?? [.. problem.Data.Select(datum => datum.Value)];
    private readonly Predictor _predictor = predictor ?? problem.Predictor;

    // The search asks for the score at the point that it has just tried.
    private double[] _lastPoint = [];
    private Trajectory? _lastRun;
    private Prediction? _lastPrediction;

    private Differentiator Differentiator => field ??= new(problem);

    /// <summary>As the search, the profiler and the sampler take it.</summary>
    public Likelihood Climbable(IReadOnlyList<double[]> starts) =>
        new([.. problem.Unknowns.Select(unknown => unknown.Coordinate)], Log, starts, LikelihoodShape.Smooth)
        {
            Scorer = Score,
            Accuracy = problem.IsSmall ? Accuracy.Fine : Accuracy.Rough,
        };

    /// <summary>Null where the model is impossible or cannot be run.</summary>
    public Prediction? Predict(ReadOnlySpan<double> point)
    {
        if (_lastPrediction is not null && point.SequenceEqual(_lastPoint))
            return _lastPrediction;
        try
        {
            var run = _predictor.Run(problem.At(point));
            _lastPrediction = new Prediction(_predictor, run, problem.Alignment);
            _lastRun = run;
            _lastPoint = [.. point];
            return _lastPrediction;
        }
        catch (Exception error) when (error is ComputationException or InputException)
        {
            return null;
        }
    }

    public double Log(ReadOnlySpan<double> point)
    {
        if (Predict(point) is not { } prediction)
            return double.NegativeInfinity;
        double log = problem.IsLeastSquares ? -0.5 * _values.Length * Math.Log(SumOfSquares(prediction)) : Sum(prediction);
        return double.IsFinite(log) ? log : double.NegativeInfinity;
    }

    /// <summary>The log-likelihood itself, or for least squares -Σ w r²/2.</summary>
    public double Sum(Prediction prediction)
    {
        double sum = 0;
        for (int each = 0; each < _values.Length; each++)
            sum += prediction.LogDensity(each, _values[each]);
        return sum;
    }

    /// <summary>By the chain rule, from each law's scores and the derivatives of its arguments.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Score(ReadOnlySpan<double> point, double[] gradient, double[] information)
    {
        if (Predict(point) is not { } prediction)
            return false;
        Differentiator.Differentiate(point, _lastRun!, prediction.AllArguments, elsewhere => Predict(elsewhere)?.AllArguments);
        Array.Clear(gradient);
        Array.Clear(information);

        int size = point.Length;
        double scale = problem.IsLeastSquares ? _values.Length / SumOfSquares(prediction) : 1;
        Span<ArgumentScore> scores = stackalloc ArgumentScore[prediction.Stride];
        for (int each = 0; each < _values.Length; each++)
        {
            var arguments = prediction.Arguments(each);
            prediction.Law(each).Score(_values[each], arguments, scores);
            for (int argument = 0; argument < arguments.Length; argument++)
            {
                var derivatives = Differentiator.Rows.AsSpan((prediction.Stride * each + argument) * size, size);
                Accumulate(scores[argument], scale, derivatives, gradient, information);
            }
        }
        MirrorLowerTriangle(information, size);
        return double.IsFinite(gradient.Sum() + information.Sum());
    }

    private static void Accumulate(
        ArgumentScore score,
        double scale,
        ReadOnlySpan<double> derivatives,
        double[] gradient,
        double[] information
    )
    {
        if (score.Slope == 0 && score.Curvature == 0)
            return;
        int size = derivatives.Length;
        for (int i = 0; i < size; i++)
        {
            if (derivatives[i] == 0)
                continue;
            gradient[i] += scale * score.Slope * derivatives[i];
            VectorMath.AddMultiple(information.AsSpan(i * size), scale * score.Curvature * derivatives[i], derivatives[..(i + 1)]);
        }
    }

    private static void MirrorLowerTriangle(double[] matrix, int size)
    {
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < i; j++)
                matrix[j * size + i] = matrix[i * size + j];
        }
    }

    // With a floor at the solver's own accuracy, for data that the model can match exactly.
    private double SumOfSquares(Prediction prediction)
    {
        double size = 0;
        for (int each = 0; each < _values.Length; each++)
            size += LeastSquares.Weight(prediction.Arguments(each)) * _values[each] * _values[each];
        return -2 * Sum(prediction) + 1e-14 * size + 1e-300;
    }
}
