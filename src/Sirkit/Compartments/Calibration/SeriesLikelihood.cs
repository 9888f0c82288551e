using System.Runtime.CompilerServices;
using Sirkit.Estimation;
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
    private (double[] Point, Trajectory Run, double[] Arguments)? _last;

    private Differentiator Differentiator => field ??= new(problem);

    public Likelihood Climbable(IReadOnlyList<double[]> starts) =>
        new([.. problem.Unknowns.Select(unknown => unknown.Coordinate)], Log, starts, LikelihoodShape.Smooth)
        {
            Scorer = Score,
            Precision = problem.IsSmall ? 2e-4 : 1e-2,
        };

    /// <summary>Null where the model is impossible or cannot be run.</summary>
    public double[]? Arguments(ReadOnlySpan<double> point)
    {
        if (_last is { } last && point.SequenceEqual(last.Point))
            return last.Arguments;
        try
        {
            var run = _predictor.Run(problem.At(point));
            return (_last = ([.. point], run, _predictor.Arguments(run))).Value.Arguments;
        }
        catch (Exception error) when (error is ComputationException { EndsSearch: false } or InputException)
        {
            return null;
        }
    }

    public double Log(ReadOnlySpan<double> point)
    {
        if (Arguments(point) is not { } arguments)
            return double.NegativeInfinity;
        double log = problem.IsLeastSquares ? -0.5 * _values.Length * Math.Log(Squares(arguments)) : Sum(arguments);
        return double.IsFinite(log) ? log : double.NegativeInfinity;
    }

    /// <summary>The log-likelihood itself, or for least squares -Σ w r²/2.</summary>
    public double Sum(double[] arguments)
    {
        double sum = 0;
        for (int each = 0; each < _values.Length; each++)
            sum += problem.Laws[_predictor.Readings[each].Series].Log(_values[each], arguments[2 * each], arguments[2 * each + 1]);
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Score(ReadOnlySpan<double> point, double[] gradient, double[] information)
    {
        if (Arguments(point) is not { } arguments)
            return false;
        Differentiator.Differentiate(point, _last!.Value.Run, arguments, elsewhere => Arguments(elsewhere));
        Array.Clear(gradient);
        Array.Clear(information);
        int size = point.Length;
        double scale = problem.IsLeastSquares ? _values.Length / Squares(arguments) : 1;
        for (int each = 0; each < _values.Length; each++)
        {
            var scores = problem.Laws[_predictor.Readings[each].Series].Score(_values[each], arguments[2 * each], arguments[2 * each + 1]);
            Add(Differentiator.Rows.AsSpan(2 * each * size, size), scores.First, scores.FirstBend);
            Add(Differentiator.Rows.AsSpan((2 * each + 1) * size, size), scores.Second, scores.SecondBend);
        }
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < i; j++)
                information[j * size + i] = information[i * size + j];
        }
        return double.IsFinite(gradient.Sum() + information.Sum());

        void Add(ReadOnlySpan<double> row, double score, double bend)
        {
            for (int i = 0; i < size && (score != 0 || bend != 0); i++)
            {
                if (row[i] == 0)
                    continue;
                gradient[i] += scale * score * row[i];
                VectorMath.AddMultiple(information.AsSpan(i * size), scale * bend * row[i], row[..(i + 1)]);
            }
        }
    }

    // The sum of squares, with a floor at the solver's own accuracy for data that the model can match exactly.
    private double Squares(double[] arguments)
    {
        double size = 0;
        for (int each = 0; each < _values.Length; each++)
            size += arguments[2 * each + 1] * _values[each] * _values[each];
        return -2 * Sum(arguments) + 1e-14 * size + 1e-300;
    }
}
