using Sirkit.Numerics;

namespace Sirkit.Households.People;

/// <summary>
/// Draws one household's outbreak by Sellke's construction: everyone has a threshold, and is infected once the infectivity that the
/// household has met passes it.
/// </summary>
internal static class Outbreaks
{
    /// <summary>The onset of someone who is not infected.</summary>
    public const int Never = int.MaxValue / 2;

    /// <param name="random">The stream.</param>
    /// <param name="hazards">By member.</param>
    /// <param name="isInfected">The primary cases, to which the others are added.</param>
    public static void DrawFinalSize(ref RandomStream random, Hazards hazards, Span<bool> isInfected) =>
        Spread(ref random, hazards, hazards.Outside, isInfected);

    /// <summary>The same for a household without primary cases, given that someone is infected from outside.</summary>
    public static void DrawAffected(ref RandomStream random, Hazards hazards, Span<bool> isInfected)
    {
        var susceptibility = hazards.Susceptibility.AsSpan(0, isInfected.Length);
        double total = 0;
        foreach (double own in susceptibility)
            total += own;

        // The lowest threshold lies within the hazard from outside, and the others' start afresh from it.
        double lowest = -LogMath.Log1P(random.NextUniform() * LogMath.ExpM1(-total * hazards.Outside)) / total;
        double place = random.NextUniform() * total;
        int first = 0;
        while (first < susceptibility.Length - 1 && place > susceptibility[first])
            place -= susceptibility[first++];
        isInfected[first] = true;
        Spread(ref random, hazards, hazards.Outside - lowest, isInfected);
    }

    private static void Spread(ref RandomStream random, Hazards hazards, double outside, Span<bool> isInfected)
    {
        Span<double> thresholds = stackalloc double[isInfected.Length];
        DrawThresholds(ref random, hazards, thresholds);
        double met = outside;
        for (int member = 0; member < isInfected.Length; member++)
            met += isInfected[member] ? hazards.Infectivity[member] : 0;

        bool hasGrown = true;
        while (hasGrown)
        {
            hasGrown = false;
            for (int member = 0; member < isInfected.Length; member++)
            {
                if (isInfected[member] || thresholds[member] > met)
                    continue;
                isInfected[member] = true;
                met += hazards.Infectivity[member];
                hasGrown = true;
            }
        }
    }

    /// <param name="random">The stream.</param>
    /// <param name="hazards">By member.</param>
    /// <param name="serial">The serial interval.</param>
    /// <param name="ends">Each member's last day at risk.</param>
    /// <param name="onsets">Those of the primary cases, the first on day 0, and else <see cref="Never"/>. The others' are added.</param>
    public static void DrawOnsets(ref RandomStream random, Hazards hazards, SerialInterval serial, ReadOnlySpan<int> ends, Span<int> onsets)
    {
        Span<double> thresholds = stackalloc double[onsets.Length];
        DrawThresholds(ref random, hazards, thresholds);
        int last = 0;
        foreach (int end in ends)
            last = Math.Max(last, end);

        double met = 0;
        for (int day = 1; day <= last; day++)
        {
            met += hazards.Outside;
            for (int member = 0; member < onsets.Length; member++)
                met += onsets[member] < day ? hazards.Infectivity[member] * serial[day - onsets[member]] : 0;
            for (int member = 0; member < onsets.Length; member++)
            {
                if (onsets[member] == Never && day <= ends[member] && thresholds[member] <= met)
                    onsets[member] = day;
            }
        }
    }

    private static void DrawThresholds(ref RandomStream random, Hazards hazards, Span<double> thresholds)
    {
        for (int member = 0; member < thresholds.Length; member++)
            thresholds[member] = ContinuousSampler.Exponential(ref random) / hazards.Susceptibility[member];
    }
}
