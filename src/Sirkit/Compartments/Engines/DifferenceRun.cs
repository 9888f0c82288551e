using Sirkit.Numerics;

namespace Sirkit.Compartments.Engines;

/// <summary>The one driver of difference equations. It goes step by step, and reads the switches at the start of each.</summary>
internal abstract class DifferenceRun(double step, CancellationToken cancellationToken) : DeterministicRun
{
    public sealed override double? Step => step;

    public sealed override void EnterPeriod(Interval period) { }

    public sealed override void Advance(in Stretch stretch)
    {
        // A step's end comes from its number, so it does not depend on where the run was read.
        double stepsBefore = Math.Round(stretch.From / step);
        double time = stretch.From;
        for (long count = 1; count <= stretch.Steps; count++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            double end = count == stretch.Steps ? stretch.To : Rounding.Tidy((stepsBefore + count) * step);
            SetPhase(Timeline.AtStartOf(time, end - time));
            TakeStep(new Stretch(time, end, 1, stretch.StartsStep, stretch.EndsStep));
            OnStep?.Invoke(end);
            time = end;
        }
    }

    protected abstract void SetPhase(double phase);

    /// <summary>Crosses one step, or a part of one.</summary>
    protected abstract void TakeStep(in Stretch stretch);
}
