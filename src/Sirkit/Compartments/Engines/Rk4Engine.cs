using Sirkit.Compartments.Compilation;
using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Engines;

/// <summary>Differential equations by the classical Runge-Kutta method. A step is cut short where the process is read, and at a stop.</summary>
internal sealed class Rk4Engine() : DeterministicEngine(Engine.Rk4)
{
    private const double UsualStep = 0.1;
    private const double Tolerance = 1e-3;

    public override bool TakesStep => true;

    public override double? FixedStep(ProcessSetup setup) => StepFor(setup);

    public override IEnumerable<string> WarningsAbout(CompiledModel model) => model.ContinuousTimeWarnings;

    protected override DeterministicRun CreateRun(ProcessSetup setup, double[] state)
    {
        var system = new FlowSystem(setup.Values, staged: true, holdsThresholds: true);
        double step = StepFor(setup);
        if (setup.Horizon / step > 1e7)
            throw new InputException("The run would take more than 10,000,000 steps. Raise `dt`, or use `engine: ode`.");

        double people = system.Spread(state).Sum(Math.Abs);
        var solver = new OdeSolver(system, Tolerance, 1e-6 * people + 1e-12, step);
        var monitor = new FixedStepMonitor(system, setup.MostSteps, step, lowest: -1e-9 * people - 1e-12);
        return new OdeRun(system, solver, system.SpreadWithTotals(state), monitor, setup.CancellationToken);
    }

    private static double StepFor(ProcessSetup setup) => setup.Step ?? Math.Min(setup.Every ?? 1, UsualStep);

    /// <summary>Also watches for what a step that is too long does: a compartment below the lowest that rounding explains, or a large error.</summary>
    private sealed class FixedStepMonitor(FlowSystem system, long mostSteps, double step, double lowest) : RateMonitor(system, mostSteps)
    {
        private const string Fix = "Use a smaller `dt`, or `engine: ode`.";

        public override void CheckStep(OdeSolver solver, double stop)
        {
            base.CheckStep(solver, stop);
            double[] state = solver.Step.End;
            for (int slot = 0; slot < state.Length; slot++)
            {
                if (state[slot] < lowest && Equations.Values.Model.HoldsPeople(Equations.Owners[slot]))
                    throw BelowZero(solver.Time, Equations.Owners[slot]);
            }
        }

        public override IEnumerable<string> Review(OdeSolver solver)
        {
            if (solver.WorstError > 1000)
            {
                throw new ComputationException(
                    Invariant($"A step of {step:g6} is too long for this model, and the solution is unstable. {Fix}")
                );
            }
            return solver.WorstError > 1 ? [Invariant($"A step of {step:g6} is too long for an accurate solution. {Fix}")] : [];
        }

        private ComputationException BelowZero(double time, int compartment)
        {
            string name = Equations.Values.Model.Compartments[compartment].Name;
            return new ComputationException(Invariant($"At t = {time:g6}, a step of {step:g6} takes {name} below zero. {Fix}"));
        }
    }
}
