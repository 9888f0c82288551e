using MathNet.Numerics.RootFinding;
using Sirkit.Compartments.Compilation;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Engines;

/// <summary>Those in a compartment who will take one exit, by the step in which they will leave.</summary>
internal sealed class StayQueue
{
    private readonly double[] _chances;
    private readonly double[] _due;
    private int _now;

    /// <param name="stay">The exit.</param>
    /// <param name="step">The length of a step, which is no more than the mean stay.</param>
    /// <param name="steps">How many steps the run has; all later departures are lumped just beyond them.</param>
    public StayQueue(Stay stay, double step, int steps)
    {
        Stay = stay;
        _chances = Discretize(stay, step, steps + 1);
        _due = new double[_chances.Length];
    }

    public Stay Stay { get; }

    public double Waiting => _due.Sum();

    /// <summary>Refuses a step that is longer than some mean stay, since everyone is counted for a step at least.</summary>
    public static void RequireWholeStep(ModelValues values, double step)
    {
        if (values.Stays.FirstOrDefault(stay => stay.Mean < step * (1 - 1e-9) && stay.Share > 0) is { } brief)
        {
            throw new InputException(
                values.Model.Source.Describe(
                    values.Model.Flows[brief.Flow].Stay!.Place,
                    Invariant(
                        $"The mean stay, {brief.Mean:g6}, is shorter than a step. Give a `dt` of {values.Stays.Min(stay => stay.Mean):g6} or less."
                    )
                )
            );
        }
    }

    /// <summary>
    /// The chance of being counted for 1, 2, ... steps. A length between two whole numbers of steps is shared between them, which keeps its mean.
    /// Lengths below one step must be raised to it, so the whole law is first shrunk by just enough to make up for that.
    /// </summary>
    public static double[] Discretize(Stay stay, double step, int longest)
    {
        double Overshoot(double scale) => (step + scale * stay.Excess(step / scale)) / stay.Mean - 1;
        if (step >= stay.Mean * (1 - 1e-12))
            return [1];
        double shrinkage = Overshoot(1) > 1e-13 ? Brent.FindRoot(Overshoot, 1e-9, 1, 1e-14, 500) : 1;
        double unit = step / shrinkage;
        double staying = 1;
        List<double> chances = [];
        double excess = stay.Excess(unit);
        while (staying > 1e-13 && chances.Count < longest)
        {
            double later = stay.Excess((chances.Count + 2) * unit);
            double longer = Math.Clamp((excess - later) / unit, 0, staying);
            chances.Add(staying - longer);
            excess = later;
            staying = longer;
        }
        chances[^1] += staying;
        return [.. chances];
    }

    /// <summary>Takes this exit's share of people who enter now. Between steps, they may leave in the coming one.</summary>
    public void Enter(double people)
    {
        VectorMath.AddMultiple(_due.AsSpan(_now), Stay.Share * people, _chances.AsSpan(0, _due.Length - _now));
        VectorMath.AddMultiple(_due, Stay.Share * people, _chances.AsSpan(_due.Length - _now));
    }

    /// <summary>Ends a step, and returns those who leave in it.</summary>
    public double Release()
    {
        double leaving = _due[_now];
        _due[_now] = 0;
        _now = (_now + 1) % _due.Length;
        return leaving;
    }

    public void Keep(double share)
    {
        foreach (ref double due in _due.AsSpan())
            due *= share;
    }
}
