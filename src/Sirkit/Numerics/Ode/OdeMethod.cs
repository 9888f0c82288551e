using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sirkit.Numerics.Ode;

/// <summary>dy/dt = f(t, y).</summary>
internal abstract class OdeSystem
{
    public abstract int Size { get; }

    /// <summary>The slopes depend on only this many components, the first. The others need no values inside a step.</summary>
    public virtual int InputSize => Size;

    /// <summary>Whether <see cref="Jacobian"/> is whole and cheap enough for the implicit method, until the next fresh start.</summary>
    public virtual bool SuitsImplicit => true;

    /// <summary>Adds to a step's errors any that the system can tell by other means.</summary>
    public virtual void Audit(OdeStep step, double from, double to) { }

    public abstract void Derivative(double time, double[] state, double[] slope);

    /// <summary>Takes a <see cref="FusedStep"/>, if the system has one.</summary>
    public abstract bool TryFusedStep(double time, double length, OdeStep step, double[] sixthState, double[] sixthSlope);

    /// <summary>Lists the entries of ∂f/∂y, in one order until the next fresh start; entries at one place add up. Column -1 is ∂f/∂t.</summary>
    public abstract void Jacobian(double time, double[] state, List<(int Row, int Column, double Value)> entries);

    /// <summary>Lists every entry of the Jacobian, by forward differences.</summary>
    protected void JacobianByDifferences(double time, double[] state, List<(int Row, int Column, double Value)> entries)
    {
        double[] moved = [.. state];
        var slope = new double[Size];
        var other = new double[Size];
        Derivative(time, state, slope);
        double least = 1e-6 * state.Max(Math.Abs) + 1e-12;
        for (int column = -1; column < Size; column++)
        {
            double nudge = 1e-7 * (column < 0 ? Math.Abs(time) + 1 : Math.Abs(state[column]) + least);
            state.CopyTo(moved, 0);
            if (column >= 0)
                moved[column] += nudge;
            Derivative(column < 0 ? time + nudge : time, moved, other);
            for (int row = 0; row < Size; row++)
                entries.Add((row, column, (other[row] - slope[row]) / nudge));
        }
    }
}

/// <summary>The two ends of a step, and the curve between them.</summary>
internal sealed class OdeStep(int size)
{
    public double[] Start { get; private set; } = new double[size];

    public double[] StartSlope { get; private set; } = new double[size];

    public double[] End { get; private set; } = new double[size];

    public double[] EndSlope { get; private set; } = new double[size];

    public double[] Error { get; } = new double[size];

    /// <summary>
    /// The coefficients of the dense output. At the share s of the step, with r = 1 - s, the curve is the chord plus
    /// s r (Quadratic + s (Cubic + r Quartic)).
    /// </summary>
    public double[] Quadratic { get; } = new double[size];

    public double[] Cubic { get; } = new double[size];

    public double[] Quartic { get; } = new double[size];

    /// <summary>If not null, it is the curve instead.</summary>
    public TaylorSeries? Series { get; set; }

    /// <summary>Makes the end the start of the next step.</summary>
    public void MoveOn()
    {
        (Start, End) = (End, Start);
        (StartSlope, EndSlope) = (EndSlope, StartSlope);
    }

    /// <summary>A component's curve. The step must not be a <see cref="Series"/>.</summary>
    public Quartic Curve(int i)
    {
        double linear = End[i] - Start[i] + Quadratic[i];
        return new(Start[i], linear, Cubic[i] + Quartic[i] - Quadratic[i], -Cubic[i] - 2 * Quartic[i], Quartic[i]);
    }

    /// <summary>Keeps only the first share of the step, along the same curve. The slope at the end is left as it was.</summary>
    public void Shorten(double share)
    {
        for (int i = 0; i < End.Length; i++)
        {
            var curve = Curve(i).UpTo(share);
            End[i] = At(share, i);
            Quartic[i] = curve.Fourth;
            Cubic[i] = -curve.Third - 2 * curve.Fourth;
            Quadratic[i] = -(curve.Second + curve.Third + curve.Fourth);
        }
    }

    public double At(double share, int i)
    {
        if (Series is { } series)
            return series.At(share, i);
        double rest = 1 - share;
        double offChord = Quadratic[i] + share * (Cubic[i] + rest * Quartic[i]);
        return Start[i] + share * (End[i] - Start[i] + rest * offChord);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void At(double share, Span<double> state)
    {
        if (Series is { } series)
            series.At(share, state);
        else
            OnQuartic(share, state);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void OnQuartic(double share, Span<double> state)
    {
        double[] start = Start;
        double[] end = End;
        double[] quadratic = Quadratic;
        double[] cubic = Cubic;
        double[] quartic = Quartic;
        double rest = 1 - share;
        int i = 0;
        for (; i + Vector<double>.Count <= state.Length; i += Vector<double>.Count)
        {
            var first = new Vector<double>(start, i);
            var rise = new Vector<double>(end, i) - first;
            var higher = new Vector<double>(cubic, i) + rest * new Vector<double>(quartic, i);
            var offChord = new Vector<double>(quadratic, i) + share * higher;
            var value = first + share * (rise + rest * offChord);
            value.CopyTo(state[i..]);
        }
        for (; i < state.Length; i++)
        {
            double offChord = quadratic[i] + share * (cubic[i] + rest * quartic[i]);
            state[i] = start[i] + share * (end[i] - start[i] + rest * offChord);
        }
    }

    /// <summary>Makes the curve the cubic that has the slopes at both ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FitCubic(double length)
    {
        int i = 0;
        for (; i + Vector<double>.Count <= Start.Length; i += Vector<double>.Count)
        {
            Vector<double> rise = new Vector<double>(End, i) - new Vector<double>(Start, i);
            Vector<double> quadratic = length * new Vector<double>(StartSlope, i) - rise;
            Vector<double> cubic = rise - length * new Vector<double>(EndSlope, i) - quadratic;
            quadratic.CopyTo(Quadratic, i);
            cubic.CopyTo(Cubic, i);
        }
        for (; i < Start.Length; i++)
        {
            double rise = End[i] - Start[i];
            Quadratic[i] = length * StartSlope[i] - rise;
            Cubic[i] = rise - length * EndSlope[i] - Quadratic[i];
        }
    }
}

internal abstract class OdeMethod
{
    /// <summary>From the step's start and its slope, fills in the end, its slope, the error and the curve.</summary>
    public abstract void Attempt(double time, double length, OdeStep step);
}
