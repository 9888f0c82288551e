namespace Sirkit.Numerics.Optimization;

/// <summary>
/// First and second differences of a function inside a box, over its free coordinates. Each step is tuned until its second difference is
/// about 1e-5, which for a log-likelihood is 0.003 standard errors whatever the parameter's units. Results are in units of these steps.
/// </summary>
internal sealed class Curvature
{
    private const int MostAttempts = 16;

    private readonly Objective _objective;
    private readonly Box _box;
    private readonly double[] _nextSteps;
    private readonly double[] _directions;
    private readonly double[] _near;
    private readonly double[] _far;

    public Curvature(Objective objective, Box box)
    {
        _objective = objective;
        _box = box;
        int count = box.Free.Length;
        _nextSteps = new double[count];
        _directions = new double[count];
        _near = new double[count];
        _far = new double[count];
        Steps = new double[count];
        Slopes = new double[count];
        Information = new double[count * count];
    }

    public double[] Steps { get; }

    /// <summary>The gradient times the step.</summary>
    public double[] Slopes { get; }

    /// <summary>Minus the Hessian, times the two steps: the lower triangle of a matrix stored by rows.</summary>
    public double[] Information { get; }

    /// <summary>The rounding error to expect in a function of this size.</summary>
    public static double Noise(double value) => 2e-14 * Math.Max(1, Math.Abs(value));

    /// <summary>Measures at a point, which is left as it was. False if the function is not finite however close one looks.</summary>
    public bool Measure(double[] point, double value, bool separable = false)
    {
        for (int k = 0; k < Steps.Length; k++)
        {
            if (!MeasureAxis(point, value, k))
                return false;
            for (int l = 0; l < k && !separable; l++)
                Information[k * Steps.Length + l] = -MeasurePair(point, value, k, l);
        }
        return true;
    }

    private bool MeasureAxis(double[] point, double value, int k)
    {
        int i = _box.Free[k];
        double x = point[i];
        double target = Math.Max(1e-5, 1e-9 * Math.Abs(value));
        double longest = 1e-3 * _box.Scale(i, x);
        double step = _nextSteps[k] > 0 ? Math.Min(_nextSteps[k], longest) : longest / 10;
        for (int attempt = 1; attempt <= MostAttempts; attempt++)
        {
            double direction = StencilDirection(i, x, step);
            point[i] = direction == 0 ? x + step : x + direction * step;
            double near = _objective(point);
            point[i] = direction == 0 ? x - step : x + 2 * direction * step;
            double far = _objective(point);
            point[i] = x;
            if (!double.IsFinite(near + far))
            {
                step /= 8;
                longest = step;
                continue;
            }

            double second = direction == 0 ? near - 2 * value + far : value - 2 * near + far;
            double wanted = Math.Min(longest, step * Math.Clamp(Math.Sqrt(target / Math.Abs(second)), 0.01, 100));
            if ((wanted > 5 * step || wanted < step / 5) && attempt < MostAttempts)
            {
                step = wanted;
                continue;
            }

            Steps[k] = step;
            _nextSteps[k] = wanted;
            _directions[k] = direction;
            _near[k] = near;
            _far[k] = far;
            Slopes[k] = direction == 0 ? (near - far) / 2 : direction * (4 * (near - value) - (far - value)) / 2;
            Information[k * Steps.Length + k] = -second;
            return true;
        }
        return false;
    }

    // 0 is the central stencil x ± step; ±1 is the one-sided stencil x ± step, x ± 2 step.
    private double StencilDirection(int i, double x, double step)
    {
        if (x - step >= _box.Lower[i] && x + step <= _box.Upper[i])
            return 0;
        return x + 2 * step <= _box.Upper[i] ? 1 : -1;
    }

    private double MeasurePair(double[] point, double value, int k, int l)
    {
        double signK = _directions[k] < 0 ? -1 : 1;
        double signL = _directions[l] < 0 ? -1 : 1;
        double mixed = signK * signL * (At(signK, signL) - _near[k] - _near[l] + value);
        if (_directions[k] == 0 && _directions[l] == 0)
            mixed = (mixed + At(-1, -1) - _far[k] - _far[l] + value) / 2;
        return double.IsFinite(mixed) ? mixed : 0;

        double At(double alongK, double alongL)
        {
            int i = _box.Free[k];
            int j = _box.Free[l];
            double x = point[i];
            double y = point[j];
            point[i] = x + alongK * Steps[k];
            point[j] = y + alongL * Steps[l];
            double corner = _objective(point);
            point[i] = x;
            point[j] = y;
            return corner;
        }
    }
}
