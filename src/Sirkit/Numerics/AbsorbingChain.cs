namespace Sirkit.Numerics;

/// <summary>
/// What a Markov chain accumulates before it reaches state 0. States are eliminated as by Grassmann, Taksar and Heyman (1985): the chance of
/// leaving a state is the sum of its exits, never one minus the chance of staying, so an expected time of 1e200 keeps all its digits.
/// </summary>
internal sealed class AbsorbingChain
{
    private readonly double[][] _steps,
        _reduced;
    private readonly double[] _leaving;

    /// <param name="steps">The transition matrix; a row may stop before its closing zeros.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public AbsorbingChain(double[][] steps, CancellationToken cancellationToken)
    {
        _steps = steps;
        _reduced = [.. steps.Select(row => (double[])[.. row, .. new double[steps.Length - row.Length]])];
        _leaving = new double[steps.Length];
        for (int state = steps.Length - 1; state > 0; state--)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var exits = _reduced[state].AsSpan(0, state);
            foreach (double exit in exits)
                _leaving[state] += exit;
            foreach (ref double exit in exits)
                exit = exit == 0 ? 0 : exit / _leaving[state];
            for (int from = 1; from < state; from++)
            {
                if (_reduced[from][state] > 0)
                    VectorMath.AddMultiple(_reduced[from], _reduced[from][state], exits);
            }
        }
    }

    /// <summary>The mean and deviation of the sum of a positive reward over the states visited; infinite if absorption is not certain.</summary>
    public (double Mean, double Sd) Accumulate(Func<int, double> reward, int start)
    {
        double[] means = Solve([.. _steps.Select((_, state) => state == 0 ? 0 : reward(state))]);
        double mean = means[start];
        if (!double.IsFinite(mean))
            return (double.PositiveInfinity, double.PositiveInfinity);

        // E T² solves the same equations with the reward r (2 E T - r), here divided by the mean to stay within range.
        double[] squares = Solve([.. means.Select((own, state) => state == 0 ? 0 : reward(state) * (2 * own - reward(state)) / mean)]);
        return (mean, Math.Sqrt(mean) * Math.Sqrt(Math.Max(0, squares[start] - mean)));
    }

    private double[] Solve(double[] values)
    {
        for (int state = values.Length - 1; state > 0; state--)
        {
            values[state] /= _leaving[state];
            for (int from = 1; from < state; from++)
                values[from] += _reduced[from][state] > 0 ? _reduced[from][state] * values[state] : 0;
        }
        for (int state = 1; state < values.Length; state++)
        {
            for (int to = 1; to < state; to++)
                values[state] += _reduced[state][to] > 0 ? _reduced[state][to] * values[to] : 0;
        }
        return values;
    }
}
