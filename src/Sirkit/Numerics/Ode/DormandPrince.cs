namespace Sirkit.Numerics.Ode;

/// <summary>A whole step of <see cref="DormandPrince"/> for one system, which also leaves the sixth stage's state and slope.</summary>
internal delegate void FusedStep(double[] constants, double time, double length, OdeStep step, double[] sixthState, double[] sixthSlope);

/// <summary>Dormand and Prince's explicit pair of orders 5 and 4, with Shampine's curve of order 4.</summary>
internal sealed class DormandPrince(OdeSystem system) : OdeMethod
{
    /// <summary>For the stages from the second on. The last is the step's end.</summary>
    public static readonly double[] Times = [0.2, 0.3, 0.8, 8.0 / 9, 1, 1];

    public static readonly double[][] StageWeights =
    [
        [0.2],
        [3.0 / 40, 9.0 / 40],
        [44.0 / 45, -56.0 / 15, 32.0 / 9],
        [19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729],
        [9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656],
        [35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84],
    ];

    public static readonly double[] ErrorWeights = [71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40];

    public static readonly double[] QuarticWeights =
    [
        -12715105075.0 / 11282082432,
        0,
        87487479700.0 / 32700410799,
        -10690763975.0 / 1880347072,
        701980252875.0 / 199316789632,
        -1453857185.0 / 822651844,
        69997945.0 / 29380423,
    ];

    // A large system is summed in blocks that stay in the processor's cache.
    private const int BlockLength = 1024;

    private readonly double[] _stage = new double[system.Size];
    private readonly double[] _sixthSlope = new double[system.Size];
    private double[][]? _slopes;

    /// <summary>Whether the last step was about as long as stability allows, judged from its two evaluations at the end.</summary>
    public bool IsAtStabilityLimit(double length, OdeStep step)
    {
        double slopes = 0;
        double states = 0;
        for (int i = 0; i < system.InputSize; i++)
        {
            double slope = step.EndSlope[i] - _sixthSlope[i];
            double state = step.End[i] - _stage[i];
            slopes += slope * slope;
            states += state * state;
        }
        return length * length * slopes > 4 * states;
    }

    public override void Attempt(double time, double length, OdeStep step)
    {
        if (system.TryFusedStep(time, length, step, _stage, _sixthSlope))
            return;
        _slopes ??=
        [
            [],
            new double[system.Size],
            new double[system.Size],
            new double[system.Size],
            new double[system.Size],
            _sixthSlope,
            [],
        ];
        _slopes[0] = step.StartSlope;
        _slopes[^1] = step.EndSlope;
        for (int stage = 0; stage < Times.Length; stage++)
        {
            bool isLast = stage == Times.Length - 1;
            double[] state = isLast ? step.End : _stage;
            int size = isLast ? system.Size : system.InputSize;
            for (int first = 0; first < size; first += BlockLength)
            {
                var block = first..Math.Min(size, first + BlockLength);
                step.Start.AsSpan(block).CopyTo(state.AsSpan(block));
                AddSlopes(state, block, length, StageWeights[stage]);
            }
            system.Derivative(time + Times[stage] * length, state, _slopes[stage + 1]);
        }
        for (int first = 0; first < step.Error.Length; first += BlockLength)
        {
            var block = first..Math.Min(step.Error.Length, first + BlockLength);
            step.Error.AsSpan(block).Clear();
            step.Quartic.AsSpan(block).Clear();
            AddSlopes(step.Error, block, length, ErrorWeights);
            AddSlopes(step.Quartic, block, length, QuarticWeights);
        }
        step.FitCubic(length);
    }

    private void AddSlopes(double[] sums, Range block, double length, double[] weights)
    {
        for (int stage = 0; stage < weights.Length; stage++)
        {
            if (weights[stage] != 0)
                VectorMath.AddMultiple(sums.AsSpan(block), length * weights[stage], _slopes![stage].AsSpan(block));
        }
    }
}
