using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Exact;
using Sirkit.Compartments.Jumps;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Simulation;

/// <summary>The step of the engine dtmc. A chain with few states is checked in all of them, and a larger one in those that its runs meet.</summary>
internal sealed class DiscreteStep
{
    /// <summary>Single runs stray above the deterministic solution's rates, though hardly by this much.</summary>
    public const double Margin = 2;

    private const int MostStatesChecked = 200_000;

    private readonly ProcessSetup _setup;
    private readonly StartingPoint? _from;
    private double? _expectedRate;

    public DiscreteStep(ProcessSetup setup, StartingPoint? from)
    {
        setup.Values.RequireStages("The engine dtmc", "`engine: gillespie` or binomial");
        _setup = setup;
        _from = from;
    }

    public JumpSystem Chain => field ??= new JumpSystem(_setup.Values, staged: true);

    /// <inheritdoc cref="EventForecast.HighestRate"/>
    public double ExpectedRate => _expectedRate ??= EventForecast.HighestRate(_setup, _from);

    /// <inheritdoc cref="Length"/>
    public static double For(ModelValues values, double until, SimulationOptions options, CancellationToken cancellationToken) =>
        new DiscreteStep(ProcessSetup.Of(values, until, options, seed: 0, cancellationToken), from: null).Length();

    /// <summary>The one that was given, or else one at which an event's chance stays below a tenth, and that divides the time between outputs.</summary>
    public double Length()
    {
        double? highest = HighestRateInAnyState();
        if (_setup.Step is { } given)
        {
            if (highest is { } rate && rate * given > StepTooLong.Certain)
                throw new StepTooLong(rate, null).Refusal(given, rate);
            return given;
        }

        double step = StepTooLong.SafeStep(10 * (highest ?? ExpectedRate));
        return _setup.Every is { } every ? Rounding.Tidy(every / Math.Ceiling(every / step - 1e-9)) : step;
    }

    private double? HighestRateInAnyState() =>
        _setup.Values.Compiled.VariesWithTime
            ? null
            : StateSurvey.HighestRate(Chain, _setup.Timeline, _from, _setup.Horizon, MostStatesChecked, _setup.CancellationToken);
}
