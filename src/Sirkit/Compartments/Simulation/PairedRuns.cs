using MathNet.Numerics.Statistics;

namespace Sirkit.Compartments.Simulation;

/// <summary>Compares two simulations with one seed. Their runs use common random numbers, so they are compared pair by pair.</summary>
internal static class PairedRuns
{
    /// <summary>The spread of the differences is judged from this many first runs, so that memory does not grow with their number.</summary>
    public const int MostKept = 20_000;

    /// <summary>The Monte Carlo standard error of the difference in mean cases; null with one run, or where nobody counts as infected.</summary>
    public static double? CasesError(ModelSimulation first, ModelSimulation second, CancellationToken cancellationToken)
    {
        if (!first.Model.HasInfected || first.Runs < 2)
            return null;
        double[] before = first.Simulator.FirstCases(cancellationToken);
        double[] after = second.Simulator.FirstCases(cancellationToken);
        double deviation = before.Zip(after, (own, other) => own - other).StandardDeviation();

        // Differences too rare for the first runs to show may still show in the deviations of all.
        double least = first.Runs > MostKept ? Math.Abs(SizeDeviation(first) - SizeDeviation(second)) : 0;
        return Math.Max(deviation, least) / Math.Sqrt(first.Runs);
    }

    private static double SizeDeviation(ModelSimulation simulation) =>
        simulation.Amounts?.FinalSize!.StandardDeviation ?? simulation.FinalSize!.StandardDeviation;
}
