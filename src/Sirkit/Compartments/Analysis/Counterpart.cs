using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;

namespace Sirkit.Compartments.Analysis;

/// <summary>The deterministic solution that a Markov chain approaches in a large population.</summary>
internal static class Counterpart
{
    /// <summary>Null if it cannot be followed that far.</summary>
    /// <param name="values">The model.</param>
    /// <param name="times">The chain's outputs.</param>
    /// <param name="step">That of the binomial engine, whose counterpart is the difference equations; otherwise null.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static Trajectory? Of(ModelValues values, IReadOnlyList<double> times, double? step, CancellationToken cancellationToken)
    {
        try
        {
            if (step is null && values.IsStaged)
            {
                return OdeEngine.Run(
                    values,
                    times[^1],
                    new RunOptions { Every = times[1], RelativeTolerance = 1e-6 },
                    null,
                    cancellationToken
                );
            }

            // Short steps stand in for continuous time.
            double length = step ?? times[1] / Math.Ceiling(times[1] / (values.Stays.Min(stay => stay.Mean) / 50));
            return StepEngine.Run(
                values,
                times[^1],
                new RunOptions { Every = times.Count > 2 ? times[1] : length * Math.Ceiling(times[1] / length), Step = length },
                null,
                cancellationToken
            );
        }
        catch (Exception error) when (error is ComputationException or InputException)
        {
            return null;
        }
    }
}
