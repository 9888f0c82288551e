using System.Runtime.CompilerServices;

namespace Sirkit.Numerics.Ode;

/// <summary>Dormand and Prince's explicit pair of orders 5 and 4, with Shampine's curve of order 4.</summary>
internal sealed class DormandPrince(OdeSystem system) : OdeMethod
{
    private readonly double[] _k2 = new double[system.Size], _k3 = new double[system.Size], _k4 = new double[system.Size];
    private readonly double[] _k5 = new double[system.Size], _k6 = new double[system.Size], _stage = new double[system.Size];

    /// <summary>Whether the last step was about as long as stability allows, judged from its two evaluations at the end.</summary>
    public bool IsAtStabilityLimit(double length, OdeStep step)
    {
        double slopes = 0, states = 0;
        for (int i = 0; i < _stage.Length; i++)
            (slopes, states) = (slopes + (step.EndSlope[i] - _k6[i]) * (step.EndSlope[i] - _k6[i]), states + (step.End[i] - _stage[i]) * (step.End[i] - _stage[i]));
        return length * length * slopes > 4 * states;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Attempt(double time, double length, OdeStep step)
    {
        double[] y = step.Start, k1 = step.StartSlope, k2 = _k2, k3 = _k3, k4 = _k4, k5 = _k5, k6 = _k6, k7 = step.EndSlope, stage = _stage, end = step.End;
        double h = length;
        for (int i = 0; i < y.Length; i++)
            stage[i] = y[i] + h * (0.2 * k1[i]);
        system.Derivative(time + 0.2 * h, stage, k2);
        for (int i = 0; i < y.Length; i++)
            stage[i] = y[i] + h * (3.0 / 40 * k1[i] + 9.0 / 40 * k2[i]);
        system.Derivative(time + 0.3 * h, stage, k3);
        for (int i = 0; i < y.Length; i++)
            stage[i] = y[i] + h * (44.0 / 45 * k1[i] - 56.0 / 15 * k2[i] + 32.0 / 9 * k3[i]);
        system.Derivative(time + 0.8 * h, stage, k4);
        for (int i = 0; i < y.Length; i++)
            stage[i] = y[i] + h * (19372.0 / 6561 * k1[i] - 25360.0 / 2187 * k2[i] + 64448.0 / 6561 * k3[i] - 212.0 / 729 * k4[i]);
        system.Derivative(time + 8.0 / 9 * h, stage, k5);
        for (int i = 0; i < y.Length; i++)
            stage[i] = y[i] + h * (9017.0 / 3168 * k1[i] - 355.0 / 33 * k2[i] + 46732.0 / 5247 * k3[i] + 49.0 / 176 * k4[i] - 5103.0 / 18656 * k5[i]);
        system.Derivative(time + h, stage, k6);
        for (int i = 0; i < y.Length; i++)
            end[i] = y[i] + h * (35.0 / 384 * k1[i] + 500.0 / 1113 * k3[i] + 125.0 / 192 * k4[i] - 2187.0 / 6784 * k5[i] + 11.0 / 84 * k6[i]);
        system.Derivative(time + h, end, k7);

        double[] error = step.Error, bulge = step.Bulge;
        for (int i = 0; i < y.Length; i++)
        {
            error[i] = h * (71.0 / 57600 * k1[i] - 71.0 / 16695 * k3[i] + 71.0 / 1920 * k4[i] - 17253.0 / 339200 * k5[i] + 22.0 / 525 * k6[i] - 1.0 / 40 * k7[i]);
            bulge[i] = h * (-12715105075.0 / 11282082432 * k1[i] + 87487479700.0 / 32700410799 * k3[i] - 10690763975.0 / 1880347072 * k4[i]
                + 701980252875.0 / 199316789632 * k5[i] - 1453857185.0 / 822651844 * k6[i] + 69997945.0 / 29380423 * k7[i]);
        }
        step.FitCubic(h);
    }
}
