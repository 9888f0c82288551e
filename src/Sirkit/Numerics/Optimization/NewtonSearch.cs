namespace Sirkit.Numerics.Optimization;

/// <summary>Damped Newton ascent with an active set for the bounds.</summary>
internal sealed class NewtonSearch(Objective objective, Box box, double[] point, double value)
{
    private const int MostIterations = 300;

    private readonly Curvature _curvature = new(objective, box);
    private readonly double[] _direction = new double[box.Free.Length];
    private readonly bool[] _held = new bool[box.Free.Length];

    public Optimum Run(double tolerance)
    {
        for (int iteration = 0; iteration < MostIterations && _curvature.Measure(point, value); iteration++)
        {
            double gain = ChooseDirection();
            if (gain < tolerance + Curvature.Noise(value))
            {
                TryStep(1, slack: 0);
                return new Optimum(point, value, Converged: true);
            }
            double before = value;
            if (!Advance())
                return new Optimum(point, value, Converged: gain < 1e-4);

            // Along an exact ridge the differences promise a small gain for ever, and each step delivers none.
            if (gain < 1e-4 && value > before && value - before < tolerance / 10)
                return new Optimum(point, value, Converged: true);
        }
        return new Optimum(point, value, Converged: false);
    }

    // Returns the gain that the quadratic model promises.
    private double ChooseDirection()
    {
        double[] slopes = _curvature.Slopes;
        for (int k = 0; k < _held.Length; k++)
            _held[k] = LeavesBox(k, slopes[k]);
        bool settled = false;
        while (!settled)
        {
            SolveWithDamping();
            settled = true;
            for (int k = 0; k < _held.Length; k++)
            {
                if (!_held[k] && LeavesBox(k, _direction[k]))
                {
                    _held[k] = true;
                    settled = false;
                }
            }
        }

        double gain = 0;
        for (int k = 0; k < _direction.Length; k++)
        {
            gain += slopes[k] * _direction[k] / 2;
            _direction[k] *= _curvature.Steps[k];
        }
        return gain;
    }

    private void SolveWithDamping()
    {
        double damping = Curvature.Noise(value);
        if (TrySolve(damping))
            return;
        damping *= 4;
        while (!TrySolve(damping) && double.IsFinite(damping))
            damping *= 4;

        // Well past the least damping that works, where the step would be all but infinite.
        TrySolve(2 * damping);
    }

    private bool LeavesBox(int k, double direction)
    {
        int i = box.Free[k];
        return direction < 0 ? point[i] <= box.Lower[i] : direction > 0 && point[i] >= box.Upper[i];
    }

    // Solves (Information + damping) direction = Slopes; false if the matrix is not positive definite.
    private bool TrySolve(double damping)
    {
        int n = _direction.Length;
        Span<double> matrix = n <= 16 ? stackalloc double[n * n] : new double[n * n];
        for (int k = 0; k < n; k++)
        {
            _direction[k] = _held[k] ? 0 : _curvature.Slopes[k];
            for (int l = 0; l < k; l++)
                matrix[k * n + l] = _held[k] || _held[l] ? 0 : _curvature.Information[k * n + l];
            matrix[k * n + k] = _held[k] ? 1 : _curvature.Information[k * n + k] + damping;
        }
        if (!Cholesky.TryFactor(matrix, n))
            return false;
        Cholesky.Solve(matrix, _direction);
        return true;
    }

    private bool Advance()
    {
        double length = 1;
        double toBound = double.PositiveInfinity;
        for (int k = 0; k < _direction.Length; k++)
        {
            if (_direction[k] == 0)
                continue;
            int i = box.Free[k];
            length = Math.Min(length, 2 * box.Scale(i, point[i]) / Math.Abs(_direction[k]));
            double bound = _direction[k] > 0 ? box.Upper[i] : box.Lower[i];
            toBound = Math.Min(toBound, (bound - point[i]) / _direction[k]);
        }
        if (TryStep(length, slack: 0))
            return true;

        // Reaching a bound is progress even without a gain, because the bound can then be held.
        if (toBound < length && TryStep(toBound * (1 + 1e-12), Curvature.Noise(value)))
            return true;
        length = Math.Min(length, toBound);
        for (int halvings = 0; halvings < 40; halvings++)
        {
            length /= 2;
            if (TryStep(length, slack: 0))
                return true;
        }
        return false;
    }

    private bool TryStep(double length, double slack)
    {
        double[] next = [.. point];
        for (int k = 0; k < _direction.Length; k++)
        {
            int i = box.Free[k];
            next[i] = Math.Clamp(next[i] + length * _direction[k], box.Lower[i], box.Upper[i]);
        }
        double nextValue = objective(next);
        if (!(nextValue > value - slack && double.IsFinite(nextValue)))
            return false;
        point = next;
        value = nextValue;
        return true;
    }
}
