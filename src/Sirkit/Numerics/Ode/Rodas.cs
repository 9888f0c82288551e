namespace Sirkit.Numerics.Ode;

/// <summary>Hairer and Wanner's RODAS: a linearly implicit pair of orders 4 and 3 that is stable at any step length, for stiff systems.</summary>
internal sealed class Rodas(OdeSystem system) : OdeMethod
{
    private const double Gamma = 0.25;

    private static readonly double[] Times = [0, 0.386, 0.21, 0.63, 1, 1];
    private static readonly double[] TimeWeights = [0.25, -0.1043, 0.1035, -0.0362, 0, 0];

    private static readonly double[][] StateWeights =
    [
        [],
        [1.544],
        [0.9466785280815826, 0.2557011698983284],
        [3.314825187068521, 2.896124015972201, 0.9986419139977817],
        [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950],
        [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950, 1],
    ];

    private static readonly double[][] SlopeWeights =
    [
        [],
        [-5.6688],
        [-2.430093356833875, -0.2063599157091915],
        [-0.1073529058151375, -9.594562251023355, -20.47028614809616],
        [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160],
        [8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054],
    ];

    private static readonly double[] QuadraticWeights =
    [
        10.12623508344586,
        -7.487995877610167,
        -34.80091861555747,
        -7.992771707568823,
        1.025137723295662,
    ];
    private static readonly double[] CubicWeights =
    [
        -0.6762803392801253,
        6.087714651680015,
        16.43084320892478,
        24.76722511418386,
        -6.594389125716872,
    ];

    private readonly double[][] _stages = [.. Times.Select(_ => new double[system.Size])];
    private readonly double[] _timeSlope = new double[system.Size];
    private readonly List<(int Row, int Column, double Value)> _jacobian = [];
    private SparseLu? _factors;

    public override void Attempt(double time, double length, OdeStep step)
    {
        int entriesBefore = _jacobian.Count;
        _jacobian.Clear();
        system.Jacobian(time, step.Start, _jacobian);
        if (_factors is null || _jacobian.Count != entriesBefore)
            _factors = new SparseLu(system.Size, _jacobian);
        _factors.Factor(1 / (Gamma * length), _jacobian);
        Array.Clear(_timeSlope);
        foreach (var (row, column, value) in _jacobian)
        {
            if (column < 0 && double.IsFinite(value))
                _timeSlope[row] += value;
        }

        for (int stage = 0; stage < _stages.Length; stage++)
        {
            step.Start.CopyTo(step.End, 0);
            AddStages(step.End, 1, StateWeights[stage]);
            system.Derivative(time + Times[stage] * length, step.End, _stages[stage]);
            AddStages(_stages[stage], 1 / length, SlopeWeights[stage]);
            VectorMath.AddMultiple(_stages[stage], length * TimeWeights[stage], _timeSlope);
            _factors.Solve(_stages[stage]);
        }
        VectorMath.AddMultiple(step.End, 1, _stages[^1]);
        _stages[^1].CopyTo(step.Error, 0);
        system.Derivative(time + length, step.End, step.EndSlope);

        Array.Clear(step.Quadratic);
        Array.Clear(step.Cubic);
        Array.Clear(step.Quartic);
        AddStages(step.Quadratic, 1, QuadraticWeights);
        AddStages(step.Cubic, 1, CubicWeights);
    }

    private void AddStages(double[] sums, double factor, double[] weights)
    {
        for (int stage = 0; stage < weights.Length; stage++)
            VectorMath.AddMultiple(sums, factor * weights[stage], _stages[stage]);
    }
}
