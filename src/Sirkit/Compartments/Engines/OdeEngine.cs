using Sirkit.Compartments.Compilation;
using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Engines;

/// <summary>Differential equations, with adaptive steps.</summary>
internal sealed class OdeEngine() : DeterministicEngine(Engine.Ode)
{
    private const double UsualAbsoluteTolerance = 1e-12;

    public override bool TakesTolerances => true;

    public override IEnumerable<string> WarningsAbout(CompiledModel model) => model.ContinuousTimeWarnings;

    protected override DeterministicRun CreateRun(ProcessSetup setup, double[] state)
    {
        var values = setup.Values;
        var system = new FlowSystem(values, staged: true, holdsThresholds: true);
        var solver = new OdeSolver(system, setup.RelativeTolerance, setup.AbsoluteTolerance ?? UsualAbsoluteTolerance)
        {
            Followed = setup.AbsoluteTolerance is null ? system.Seeds() : [],
            Rational = system.AsRational,
            LongestStep = Pulses.LongestStep(values, setup.Every ?? 1, setup.Horizon),
        };
        var monitor = new RateMonitor(system, setup.MostSteps);
        return new OdeRun(system, solver, system.SpreadWithTotals(state), monitor, setup.CancellationToken)
        {
            RunsAhead = true,
            Marks = Pulses.Marks(values, setup.Timeline, setup.Horizon),
        };
    }
}
