using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sirkit.Numerics;
using Sirkit.Numerics.Lanes;

namespace Sirkit.Compartments.Filtering;

/// <summary>
/// Systematic resampling, in place: a particle with any offspring stays where it is, and its further ones take the places of those with
/// none. No particle is then both copied and overwritten, so blocks can be filled in at once.
/// </summary>
internal sealed class SystematicResampler(int count)
{
    private readonly int[] _places = new int[count + 1];
    private readonly int[] _parents = new int[count + 1];
    private int _moves;

    /// <summary>The caller fills in a logarithm for each particle. There is room for whole vectors.</summary>
    public double[] Weights { get; } = new double[LaneRows.Padded(count)];

    /// <summary>Whether every weight was 0, the last time.</summary>
    public bool HasFailed { get; private set; }

    /// <summary>Rising.</summary>
    public ReadOnlySpan<int> Places => _places.AsSpan(0, _moves);

    /// <summary>The particle that each of the places copies. They rise too.</summary>
    public ReadOnlySpan<int> Parents => _parents.AsSpan(0, _moves);

    /// <summary>Returns the log of the mean weight, and the effective sample size. If every weight is 0, nothing is moved.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double LogMean, double EffectiveSize) Resample(double uniform)
    {
        _moves = 0;
        Weights.AsSpan(count).Fill(double.NegativeInfinity);
        double highest = Exponentiate();
        HasFailed = double.IsNegativeInfinity(highest);
        if (HasFailed)
            return (highest, 0);
        double total = 0;
        double squares = 0;
        foreach (double weight in Weights)
        {
            total += weight;
            squares += weight * weight;
        }
        Choose(count / total, uniform);
        return (highest + Math.Log(total / count), total * total / squares);
    }

    // Makes each weight its share of the greatest, whose log it returns. One that is no number is 0.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Exponentiate()
    {
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(Weights.AsSpan());
        var highests = LaneMath.All(double.NegativeInfinity);
        foreach (ref var logs in vectors)
        {
            logs = Vector.ConditionalSelect(
                Vector.LessThan<double>(logs, LaneMath.All(double.MaxValue)),
                logs,
                LaneMath.All(double.NegativeInfinity)
            );
            highests = Vector.MaxNative(highests, logs);
        }
        double highest = double.NegativeInfinity;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
            highest = Math.Max(highest, highests[lane]);
        foreach (ref var logs in vectors)
        {
            var drop = LaneMath.All(highest) - logs;
            logs = LaneMath.Decay(drop, out _) & Vector.LessThan<double>(drop, LaneMath.All(300));
        }
        return highest;
    }

    // Few particles have more than two offspring, so the usual cases go without a branch.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Choose(double scale, double uniform)
    {
        double[] weights = Weights;
        int[] places = _places;
        int[] parents = _parents;
        double reach = uniform;
        int born = 0;
        int empty = 0;
        int spare = 0;
        for (int particle = 0; particle < count; particle++)
        {
            reach += scale * weights[particle];
            int offspring = Math.Min(count, double.ConvertToIntegerNative<int>(reach)) - born;
            born += offspring;
            places[empty] = particle;
            empty += offspring == 0 ? 1 : 0;
            parents[spare] = particle;
            spare += offspring > 1 ? 1 : 0;
            for (int more = 2; more < offspring; more++)
                parents[spare++] = particle;
        }

        // Rounding may leave the last one unborn.
        while (spare < empty)
        {
            parents[spare] = spare > 0 ? parents[spare - 1] : Array.IndexOf(weights, 1);
            spare++;
        }
        _moves = empty;
    }
}
