using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sirkit.Numerics.Ode;

/// <summary>dy/dt = f(t, y).</summary>
internal abstract class OdeSystem
{
    public abstract int Size { get; }

    public abstract void Derivative(double time, double[] state, double[] slope);

    /// <summary>Takes a <see cref="FusedStep"/>, if the system has one.</summary>
    public abstract bool TryFusedStep(double time, double length, OdeStep step, double[] sixthState, double[] sixthSlope);

    /// <summary>Lists the entries of ∂f/∂y, always in the same order; entries at one place add up. Column -1 is ∂f/∂t.</summary>
    public abstract void Jacobian(double time, double[] state, List<(int Row, int Column, double Value)> entries);
}

/// <summary>The two ends of a step, and the curve between them.</summary>
internal sealed class OdeStep(int size)
{
    public double[] Start { get; private set; } = new double[size];

    public double[] StartSlope { get; private set; } = new double[size];

    public double[] End { get; private set; } = new double[size];

    public double[] EndSlope { get; private set; } = new double[size];

    public double[] Error { get; } = new double[size];

    /// <summary>At the share s of the step, with r = 1 - s, the curve is the chord plus s r (Bend + s (Skew + r Bulge)).</summary>
    public double[] Bend { get; } = new double[size];

    public double[] Skew { get; } = new double[size];

    public double[] Bulge { get; } = new double[size];

    /// <summary>If not null, it is the curve instead.</summary>
    public TaylorSeries? Series { get; set; }

    public void MoveOn() => (Start, StartSlope, End, EndSlope) = (End, EndSlope, Start, StartSlope);

    public double At(double share, int i) =>
        Series?.At(share, i)
        ?? Start[i] + share * (End[i] - Start[i] + (1 - share) * (Bend[i] + share * (Skew[i] + (1 - share) * Bulge[i])));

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
        double[] bend = Bend;
        double[] skew = Skew;
        double[] bulge = Bulge;
        double rest = 1 - share;
        int i = 0;
        for (; i + Vector<double>.Count <= state.Length; i += Vector<double>.Count)
        {
            var first = new Vector<double>(start, i);
            (
                first
                + share
                    * (
                        new Vector<double>(end, i)
                        - first
                        + rest * (new Vector<double>(bend, i) + share * (new Vector<double>(skew, i) + rest * new Vector<double>(bulge, i)))
                    )
            ).CopyTo(state[i..]);
        }
        for (; i < state.Length; i++)
            state[i] = start[i] + share * (end[i] - start[i] + rest * (bend[i] + share * (skew[i] + rest * bulge[i])));
    }

    /// <summary>Makes the curve the cubic that has the slopes at both ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FitCubic(double length)
    {
        int i = 0;
        for (; i + Vector<double>.Count <= Start.Length; i += Vector<double>.Count)
        {
            Vector<double> rise = new Vector<double>(End, i) - new Vector<double>(Start, i);
            Vector<double> bend = length * new Vector<double>(StartSlope, i) - rise;
            bend.CopyTo(Bend, i);
            (rise - length * new Vector<double>(EndSlope, i) - bend).CopyTo(Skew, i);
        }
        for (; i < Start.Length; i++)
        {
            double rise = End[i] - Start[i];
            Bend[i] = length * StartSlope[i] - rise;
            Skew[i] = rise - length * EndSlope[i] - Bend[i];
        }
    }
}

internal abstract class OdeMethod
{
    /// <summary>From the step's start and its slope, fills in the end, its slope, the error and the curve.</summary>
    public abstract void Attempt(double time, double length, OdeStep step);
}
