using Sirkit.Compartments.Compilation;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Simulation;

/// <summary>Draws a model's walks and noises, in each lane from its own stream.</summary>
internal sealed class Chances(SimulationPlan plan)
{
    private const double MostMoves = 1e7;

    private readonly ModelValues _values = plan.Values;
    private readonly double[] _intervals = [.. plan.Values.Model.Walks.Select(walk => plan.Values.Nodes[walk.Every]).Distinct()];

    /// <summary>Refuses a model whose chance an engine cannot hold.</summary>
    /// <param name="values">The model.</param>
    /// <param name="horizon">Of the runs.</param>
    /// <param name="holdsNoise">Whether the engine is one of difference equations.</param>
    public static void Check(ModelValues values, double horizon, bool holdsNoise)
    {
        var model = values.Model;
        if (!holdsNoise && model.Noises is [var noise, ..])
        {
            const string fault = "noise() is drawn afresh in each step, so it needs `engine: binomial` or step. Otherwise use walk().";
            throw model.Refusal(noise.Place, fault);
        }
        if (model.Walks.Find(walk => horizon / values.Nodes[walk.Every] > MostMoves) is { } restless)
            throw model.Refusal(restless.Place, $"This walk would move more than {Prose.Count((long)MostMoves)} times. Raise its 'every'.");
    }

    /// <summary>Infinite if there is no walk.</summary>
    public double NextWalk(double time)
    {
        double next = double.PositiveInfinity;
        foreach (double every in _intervals)
            next = Math.Min(next, MultipleAfter(time, every));
        return next;
    }

    public void TakeWalks(LaneRows rows, int lanes, double time)
    {
        double[] nodes = _values.Nodes;
        foreach (var (slot, sd, every, keep, _) in _values.Model.Walks)
        {
            if (time != Rounding.Tidy(nodes[every] * Math.Round(time / nodes[every])))
                continue;
            LaneDraws.AddNormals(rows, plan.StreamRow, rows[slot][..lanes], nodes[keep], nodes[sd]);
        }
    }

    /// <summary>For a step of some length.</summary>
    public void DrawNoises(LaneRows rows, int lanes, double length)
    {
        foreach (var (slot, sd, _) in _values.Model.Noises)
        {
            double shape = length / (_values.Nodes[sd] * _values.Nodes[sd]);
            if (shape < 1e24)
                LaneDraws.FillGammas(rows, plan.StreamRow, rows[slot][..lanes], shape);
            else
                rows[slot].Fill(1);
        }
    }

    // Multiples are tidied, so the nearest may lie on either side of a time that a division would call the same.
    private static double MultipleAfter(double time, double every)
    {
        double moves = Math.Round(time / every);
        double nearest = Rounding.Tidy(every * moves);
        return nearest > time ? nearest : Rounding.Tidy(every * (moves + 1));
    }
}
