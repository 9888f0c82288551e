namespace Sirkit.Compartments.Jumps;

/// <summary>A discrete chain has met a state whose events come too fast for its step. Whoever chose the step turns this into advice.</summary>
internal sealed class StepTooLong(double rate, double? time) : Exception
{
    /// <summary>A chance of one, with room for rounding.</summary>
    public const double Certain = 1 + 1e-12;

    public double Rate => rate;

    /// <summary>The longest step of 1, 2 or 5 times a power of ten that suits a rate, and is no more than 1.</summary>
    public static double SafeStep(double rate)
    {
        for (int power = 0; ; power--)
        {
            foreach (double share in (double[])[1, 2, 5])
            {
                double step = 1 / (share * Math.Pow(10, -power));
                if (step * rate <= Certain || power < -300)
                    return step;
            }
        }
    }

    /// <param name="step">The step that was given.</param>
    /// <param name="fastest">The highest rate to allow for.</param>
    public InputException Refusal(double step, double fastest)
    {
        string events = time is { } when ? Invariant($"At t = {when:g4} events come") : "Events can come";
        return new InputException(
            Invariant($"A step of {step:g6} is too long. {events} at a rate of {Prose.Number(rate)}, ")
                + Invariant(
                    $"which makes the chance of one in a step {Prose.Number(rate * step)}. Use `dt: {SafeStep(fastest):g6}` or less."
                )
        );
    }
}
