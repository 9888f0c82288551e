namespace Sirkit.Numerics.Ode;

/// <summary>The classical method. Its error is judged against the third-order formula that uses the slope at the end.</summary>
internal sealed class RungeKutta4(OdeSystem system) : OdeMethod
{
    private readonly double[][] _slopes = [new double[system.Size], new double[system.Size], new double[system.Size]];

    public override void Attempt(double time, double length, OdeStep step)
    {
        for (int stage = 0; stage < 3; stage++)
        {
            double reach = stage < 2 ? length / 2 : length;
            VectorMath.Combine(step.End, 1, step.Start, reach, stage == 0 ? step.StartSlope : _slopes[stage - 1]);
            system.Derivative(time + reach, step.End, _slopes[stage]);
        }
        for (int i = 0; i < system.Size; i++)
            step.End[i] = step.Start[i] + length / 6 * (step.StartSlope[i] + 2 * _slopes[0][i] + 2 * _slopes[1][i] + _slopes[2][i]);
        system.Derivative(time + length, step.End, step.EndSlope);
        VectorMath.Combine(step.Error, length / 6, _slopes[2], -length / 6, step.EndSlope);
        step.FitCubic(length);
    }
}
