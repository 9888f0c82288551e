using Sirkit.Estimation;
using Sirkit.Numerics;
using Sirkit.Numerics.Optimization;

namespace Sirkit.Compartments.Calibration;

/// <summary>
/// Finds what is held in place by another estimate's bound. The likelihood's slope and curvature at the best fit show how far a quantity
/// would move, and how wide its interval would be, if that bound were not there.
/// </summary>
internal sealed class BoundEffects
{
    private const double Nudge = 1e-5;

    // Keeps the information invertible along a flat ridge.
    private const double Ridge = 1e-6;

    private readonly FitProblem _problem;
    private readonly double[] _best;
    private readonly double[] _gradient;
    private readonly double[] _information;
    private readonly int[] _bounded;

    public BoundEffects(FitProblem problem, LikelihoodSurface surface)
    {
        _problem = problem;
        _best = surface.Best.Point;
        _gradient = new double[_best.Length];
        _information = new double[_best.Length * _best.Length];
        _bounded =
        [
            .. Enumerable.Range(0, _best.Length).Where(index => MeetsChosenBound(problem.Unknowns[index], surface.Interval(index))),
        ];
        if (_bounded.Length > 0 && !surface.NewLikelihood().Score(_best, _gradient, _information))
            _bounded = [];
    }

    /// <summary>The estimates whose bounds hold one of the others; empty if none does.</summary>
    public int[] Holding(int index, (double Lower, double Upper) interval)
    {
        var slopes = new double[_best.Length];
        slopes[index] = 1;
        return IsOnBound(index) ? [] : [.. _bounded.Where(other => other != index && Holds(other, slopes, interval))];
    }

    /// <summary>The same for a function of the estimates, with its interval on its own scale.</summary>
    public int[] Holding(Objective function, (double Lower, double Upper) interval)
    {
        if (_bounded.Length == 0)
            return [];
        double[] slopes = [.. _best.Select((_, index) => Slope(function, index))];
        return [.. _bounded.Where(other => Holds(other, slopes, interval))];
    }

    // A rate cannot be below 0, so that bound is a fact and not a choice.
    private static bool MeetsChosenBound(Unknown unknown, (double Lower, double Upper) interval) =>
        interval.Upper >= unknown.Coordinate.Upper || (interval.Lower <= unknown.Coordinate.Lower && unknown.Lower != 0);

    private bool IsOnBound(int index) => _problem.Unknowns[index].Coordinate.IsOnBound(_best[index]);

    private double Slope(Objective function, int index)
    {
        double step = _best[index] + Nudge <= _problem.Unknowns[index].Coordinate.Upper ? Nudge : -Nudge;
        double[] nudged = [.. _best];
        nudged[index] += step;
        return (function(nudged) - function(_best)) / step;
    }

    private bool Holds(int bounded, double[] slopes, (double Lower, double Upper) interval)
    {
        int[] others = [.. Enumerable.Range(0, _best.Length).Where(index => index != bounded && !IsOnBound(index))];
        var held = Response(others, slopes);
        var freed = Response([.. others, bounded], slopes);
        double width = interval.Upper - interval.Lower;
        bool wouldMove = Math.Abs(freed.Shift - held.Shift) > width / 2;
        bool wouldWiden = _problem.CutOff * freed.StandardError > width && freed.StandardError > 1.5 * held.StandardError;
        return width > 0 && (wouldMove || wouldWiden);
    }

    // Of one Newton step, and the standard error, with only these coordinates free.
    private (double Shift, double StandardError) Response(int[] free, double[] slopes)
    {
        double[] matrix =
        [
            .. free.SelectMany(row => free.Select(column => _information[row * _best.Length + column] + (row == column ? Ridge : 0))),
        ];
        if (free.Length == 0 || !Cholesky.TryFactor(matrix, free.Length))
            return (0, 0);
        double[] solved = [.. free.Select(index => slopes[index])];
        Cholesky.Solve(matrix, solved);
        double Times(double[] vector) => free.Select((index, place) => vector[index] * solved[place]).Sum();
        return (Times(_gradient), Math.Sqrt(Times(slopes)));
    }
}
