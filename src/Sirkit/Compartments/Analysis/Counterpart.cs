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
            return Runner.Run(values, times[^1], OptionsFor(times, step), null, cancellationToken);
        }
        catch (Exception error) when (error is ComputationException or InputException)
        {
            return null;
        }
    }

    private static RunOptions OptionsFor(IReadOnlyList<double> times, double? step)
    {
        double every = times[1];
        if (step is not { } length)
            return new RunOptions { Every = every, RelativeTolerance = 1e-6 };
        return new RunOptions
        {
            Engine = Engine.Step,
            Step = length,
            Every = times.Count > 2 ? every : length * Math.Ceiling(every / length),
        };
    }
}
