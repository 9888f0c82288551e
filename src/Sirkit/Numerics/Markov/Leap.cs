namespace Sirkit.Numerics.Markov;

/// <summary>
/// What a length of time does to a small chain, from every state. Squaring doubles the length, so a leap of 1e12 costs forty products
/// where uniformisation would take 1e12 steps.
/// </summary>
/// <param name="Chances">Of each state at the end.</param>
/// <param name="Times">Expected in each state on the way.</param>
internal sealed record Leap(double[][] Chances, double[][] Times)
{
    public const int MostStates = 2000;

    /// <summary>In the units of <see cref="Uniformization.Work"/>, whose multiplications are about five times slower.</summary>
    public static double Work(int states, double steps) => 0.6 * Math.Log2(steps + 2) * Math.Pow(states, 3);

    /// <summary>With 0 steps, time is continuous.</summary>
    public static Leap Of(RateMatrix matrix, double length, long steps, CancellationToken cancellationToken)
    {
        var mover = new Uniformization(matrix, Uniformization.BarelyNegligible, cancellationToken);
        int doublings = steps > 0 ? 0 : (int)Math.Max(0, Math.Ceiling(Math.Log2(mover.HighestRate * length)));
        var leap = new Leap(Zeros(matrix.States), Zeros(matrix.States));
        for (int state = 0; state < matrix.States; state++)
        {
            leap.Chances[state][state] = 1;
            mover.Advance(leap.Chances[state], leap.Times[state], Math.ScaleB(length, -doublings) / Math.Max(1, steps), Math.Sign(steps));
        }
        var single = leap;
        int squarings = steps > 0 ? (int)long.Log2(steps) : doublings;
        for (int bit = squarings - 1; bit >= 0; bit--)
        {
            leap = leap.Then(leap, cancellationToken);
            if (steps > 0 && (steps >> bit) % 2 == 1)
                leap = single.Then(leap, cancellationToken);
        }
        return leap;
    }

    /// <summary>As <see cref="Uniformization.Advance"/>.</summary>
    public void Advance(double[] chances, double[] times)
    {
        double[] before = [.. chances];
        Array.Clear(chances);
        for (int state = 0; state < before.Length; state++)
        {
            if (before[state] < Uniformization.BarelyNegligible)
                continue;
            VectorMath.AddMultiple(chances, before[state], Chances[state]);
            VectorMath.AddMultiple(times, before[state], Times[state]);
        }
    }

    private static double[][] Zeros(int size) => [.. Enumerable.Range(0, size).Select(_ => new double[size])];

    private Leap Then(Leap later, CancellationToken cancellationToken)
    {
        var both = new Leap([.. Chances.Select(row => row.ToArray())], [.. Times.Select(row => row.ToArray())]);
        for (int state = 0; state < Chances.Length; state++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            later.Advance(both.Chances[state], both.Times[state]);

            // Left alone, the rounding in this sum would double with every squaring.
            double sum = both.Chances[state].Sum();
            foreach (ref double chance in both.Chances[state].AsSpan())
                chance /= sum;
        }
        return both;
    }
}
