using System.Runtime.CompilerServices;

namespace Sirkit.Numerics.Optimization;

/// <summary>
/// Fisher scoring, damped as by Levenberg and Marquardt and kept within a box. Where the model fits loosely the information is a poor
/// Hessian, so a correction is learnt from the gradients, and used while it predicts better (Dennis, Gay and Welsch 1981).
/// </summary>
internal sealed class ScoringSearch(Objective objective, Scorer scorer, Box box, double[] point, double value)
{
    private const int MostIterations = 1000;
    private const int Recent = 12;
    private const double LeastDamping = 1e-7;
    private const double LongestStep = 2;

    private readonly int _size = point.Length;
    private readonly double[] _gradient = new double[point.Length];
    private readonly double[] _step = new double[point.Length];
    private readonly double[] _information = new double[point.Length * point.Length];
    private readonly double[] _correction = new double[point.Length * point.Length];
    private readonly double[] _matrix = new double[point.Length * point.Length];
    private double _damping = 1;
    private bool _isCorrected;

    public Optimum Run(double tolerance)
    {
        List<double> values = [];
        double[]? before = null;
        while (values.Count < MostIterations && scorer(point, _gradient, _information))
        {
            if (before is not null)
                LearnCorrection(before);
            values.Add(value);
            before = [.. _gradient];
            if (!Advance(tolerance))
            {
                // Stopped by rounding or a kink, or by the edge of where the function can be worked out: only the last leaves much to gain.
                _isCorrected = false;
                return new Optimum(point, value, Converged: !(Solve(Math.Max(1, 1e-10 * _information.Max())) > 0.05));
            }
            if (values.Count > Recent && value - values[^Recent] < 10 * tolerance + 1e-6)
                return new Optimum(point, value, Converged: true);
        }
        return new Optimum(point, value, Converged: false);
    }

    private bool Advance(double tolerance)
    {
        bool hasFailed = false;
        double rise = 2;
        while (double.IsFinite(_damping))
        {
            double promised = Solve(_damping);
            if (promised is >= 0 && promised < tolerance)
            {
                if (hasFailed || _damping <= LeastDamping)
                    return false;
                _damping = Math.Max(LeastDamping, _damping / 100);
                continue;
            }
            if (promised > 0 && TryStep(promised))
                return true;
            _damping *= rise;
            rise = Math.Min(2 * rise, 16);
            hasFailed = true;
        }
        return false;
    }

    // Takes the step if it gains, and learns from it which model predicts better and how much damping is needed.
    private bool TryStep(double promised)
    {
        double[] next = AfterStep();
        double reached = objective(next);
        double gain = reached - value;
        if (!double.IsFinite(gain))
            return false;
        _isCorrected = Math.Abs(Promise(corrected: true) - gain) < 0.8 * Math.Abs(Promise(corrected: false) - gain);
        if (gain <= 0)
            return false;
        point = next;
        value = reached;
        _damping = Math.Max(LeastDamping, _damping * Math.Max(0.2, 1 - Math.Pow(2 * gain / promised - 1, 3)));
        return true;
    }

    // A step to a bound lands exactly on it, whatever the rounding.
    private double[] AfterStep()
    {
        var next = new double[_size];
        for (int i = 0; i < _size; i++)
        {
            if (_step[i] == box.Lower[i] - point[i])
                next[i] = box.Lower[i];
            else if (_step[i] == box.Upper[i] - point[i])
                next[i] = box.Upper[i];
            else
                next[i] = Math.Clamp(point[i] + _step[i], box.Lower[i], box.Upper[i]);
        }
        return next;
    }

    // Finds the damped step, stopping coordinates at the bounds that they would cross. Returns the gain promised, or NaN for more damping.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Solve(double damping)
    {
        Span<int> free = stackalloc int[_size];
        Span<double> wanted = stackalloc double[_size];
        int count = 0;
        Array.Clear(_step);
        foreach (int i in box.Free)
        {
            bool isHeldBelow = _gradient[i] <= 0 && point[i] <= box.Lower[i];
            bool isHeldAbove = _gradient[i] >= 0 && point[i] >= box.Upper[i];
            if (!isHeldBelow && !isHeldAbove)
                free[count++] = i;
        }
        while (count > 0)
        {
            for (int k = 0; k < count; k++)
            {
                wanted[k] = _gradient[free[k]] - damping * _step[free[k]];
                for (int j = 0; j < _size; j++)
                    wanted[k] -= CurvatureAt(free[k], j, _isCorrected) * _step[j];
                for (int l = 0; l <= k; l++)
                    _matrix[k * count + l] = CurvatureAt(free[k], free[l], _isCorrected) + (k == l ? damping : 0);
            }
            if (!Cholesky.TryFactor(_matrix, count))
                return double.NaN;
            Cholesky.Solve(_matrix, wanted[..count]);

            // Go as far as the first bound, which cannot lose on the quadratic model, and then on with the others.
            double share = 1;
            int stopped = -1;
            for (int k = 0; k < count; k++)
            {
                double room = (StepToBound(free[k], wanted[k]) - _step[free[k]]) / wanted[k];
                if (wanted[k] != 0 && room < share)
                {
                    share = Math.Max(0, room);
                    stopped = k;
                }
            }
            for (int k = 0; k < count; k++)
                _step[free[k]] += share * wanted[k];
            if (stopped < 0)
                break;
            _step[free[stopped]] = StepToBound(free[stopped], wanted[stopped]);
            free[stopped] = free[--count];
        }
        return Array.Exists(_step, by => !(Math.Abs(by) <= LongestStep)) ? double.NaN : Math.Max(0, Promise(_isCorrected));
    }

    private double StepToBound(int i, double direction) => (direction < 0 ? box.Lower[i] : box.Upper[i]) - point[i];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double CurvatureAt(int i, int j, bool corrected) => _information[i * _size + j] + (corrected ? _correction[i * _size + j] : 0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Promise(bool corrected)
    {
        double gain = 0;
        for (int i = 0; i < _size; i++)
        {
            gain += _gradient[i] * _step[i];
            for (int j = 0; j < _size; j++)
                gain -= 0.5 * _step[i] * CurvatureAt(i, j, corrected) * _step[j];
        }
        return gain;
    }

    // The least change after which the corrected information explains how the gradient changed over the last step.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LearnCorrection(double[] before)
    {
        double[] fall = new double[_size];
        double[] unexplained = new double[_size];
        double[] learnt = new double[_size];
        double curve = 0;
        double needed = 0;
        double had = 0;
        foreach (int i in box.Free)
        {
            fall[i] = before[i] - _gradient[i];
            unexplained[i] = fall[i];
            for (int j = 0; j < _size; j++)
            {
                unexplained[i] -= _information[i * _size + j] * _step[j];
                learnt[i] += _correction[i * _size + j] * _step[j];
            }

            curve += fall[i] * _step[i];
            needed += unexplained[i] * _step[i];
            had += learnt[i] * _step[i];
        }
        if (!(curve > 0))
            return;
        double keep = Math.Abs(had) > Math.Abs(needed) ? Math.Abs(needed / had) : 1;
        double along = needed - keep * had;
        foreach (int i in box.Free)
            unexplained[i] -= keep * learnt[i];
        for (int i = 0; i < _size; i++)
        {
            for (int j = 0; j < _size; j++)
            {
                _correction[i * _size + j] =
                    keep * _correction[i * _size + j]
                    + (unexplained[i] * fall[j] + fall[i] * unexplained[j] - along * fall[i] * fall[j] / curve) / curve;
            }
        }
    }
}
