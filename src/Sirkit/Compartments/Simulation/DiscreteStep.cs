using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Exact;
using Sirkit.Compartments.Jumps;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Simulation;

/// <summary>The step of the engine dtmc. A chain with few states is checked in all of them, and a larger one in those that its runs meet.</summary>
internal static class DiscreteStep
{
    /// <summary>Single runs stray above the deterministic solution's rates, though hardly by this much.</summary>
    public const double Margin = 2;

    private const int MostStatesChecked = 200_000;

    /// <summary>The one that was given, or else one at which an event's chance stays below a tenth, and that divides the time between outputs.</summary>
    public static double For(ModelValues values, double until, SimulationOptions options, CancellationToken cancellationToken)
    {
        values.RequireStages("The engine dtmc", "`engine: gillespie` or binomial");
        var timeline = new Timeline(values, until);
        double? highest = values.Compiled.VariesWithTime
            ? null
            : StateSurvey.HighestRate(new JumpSystem(values, staged: true), timeline, until, MostStatesChecked, cancellationToken);
        if (options.Step is { } given)
        {
            return highest is { } rate && rate * given > StepTooLong.Certain
                ? throw new StepTooLong(rate, null).Refusal(given, rate)
                : given;
        }

        double step = StepTooLong.SafeStep(
            10 * (highest ?? EventForecast.HighestRate(values, timeline, until, options.MostEvents, cancellationToken))
        );
        return options.Every is { } every ? Rounding.Tidy(every / Math.Ceiling(every / step - 1e-9)) : step;
    }
}
