using System.Numerics;
using System.Runtime.CompilerServices;
using Sirkit.Compartments.Jumps;
using static Sirkit.Numerics.Lanes.LaneMath;

namespace Sirkit.Compartments.Simulation.Lanes;

/// <summary>The pieces from which a model's vector code is put together.</summary>
internal static class JumpMath
{
    /// <summary>As <see cref="JumpSystem.Checked"/> gives it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Proper(Vector<double> rate, Vector<double> people) =>
        rate & Vector.GreaterThan<double>(rate, Vector<double>.Zero) & Vector.GreaterThan<double>(people, Vector<double>.Zero);

    /// <summary>Adds to a mask the lanes whose rate is not proper. One that is infinite shows in the total instead.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> AddFaults(Vector<double> faults, Vector<double> rate, Vector<double> people) =>
        faults
        | Vector.ConditionalSelect(
            Vector.GreaterThan<double>(people, Vector<double>.Zero),
            ~Vector.GreaterThanOrEqual<double>(rate, Vector.Create(-JumpSystem.Dust)),
            Vector.GreaterThan<double>(Vector.Abs(rate), Vector.Create(JumpSystem.Dust))
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Faulty(
        Vector<double> faults,
        Vector<double> total,
        Vector<double> most,
        Vector<double> clock,
        Vector<double> end
    ) => (faults | Vector.GreaterThan<double>(total, most)) & Vector.LessThan<double>(clock, end);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Running(Vector<double> clock, Vector<double> end) => Vector.LessThan<double>(clock, end);

    /// <summary>The time to the next event. A total of -0 must not make it negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Wait(Vector<double> exponential, Vector<double> total) => exponential / Vector.Abs(total);

    /// <summary>The geometric number of steps up to and including the next with an event.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Steps(Vector<double> exponential, Vector<double> chance) =>
        Vector<double>.One + (Vector.Floor(Wait(exponential, Log1P(-chance))) & Vector.LessThan<double>(chance, Vector<double>.One));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Later(Vector<double> clock, Vector<double> wait, Vector<double> end) =>
        Vector.ConditionalSelect(Vector.LessThan<double>(clock, end), clock + wait, Vector.Create(double.PositiveInfinity));

    /// <summary>Where in the total the event falls; infinity in a lane that has none by the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Point(Vector<double> uniform, Vector<double> total, Vector<double> next, Vector<double> end) =>
        Vector.ConditionalSelect(Vector.LessThanOrEqual<double>(next, end), uniform * total, Vector.Create(double.PositiveInfinity));

    /// <summary>1 or 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Below(Vector<double> a, Vector<double> b) => Vector.LessThan<double>(a, b) & Vector<double>.One;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> IfAbove(Vector<double> a, Vector<double> b, Vector<double> then, Vector<double> otherwise) =>
        Vector.ConditionalSelect(Vector.GreaterThan<double>(a, b), then, otherwise);
}
