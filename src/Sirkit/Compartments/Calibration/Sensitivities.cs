using Sirkit.Compartments.Engines;
using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Calibration;

/// <summary>Sets a <see cref="SensitivitySystem"/> up for the drivers that run the model itself.</summary>
internal static class Sensitivities
{
    // A gradient only steers the search, so it needs fewer digits than the likelihood.
    private const double Tolerance = 3e-5;

    private const int MostSteps = 5000;

    /// <summary>A process that throws a <see cref="ComputationException"/> where the equations are stiff or cannot be followed.</summary>
    /// <param name="system">The equations.</param>
    /// <param name="start">Their state at time 0.</param>
    /// <param name="setup">The model, with a step if it is read as difference equations.</param>
    /// <param name="readings">How many times it will be read.</param>
    public static DeterministicProcess Start(SensitivitySystem system, double[] start, ProcessSetup setup, int readings)
    {
        DeterministicRun run = setup.Step is { } step
            ? new InSteps(system, start, step, setup.CancellationToken)
            : InTime(system, start, setup, readings);
        return run.Start(setup.Timeline, setup.Horizon, from: null, setup.CancellationToken);
    }

    private static OdeRun InTime(SensitivitySystem system, double[] start, ProcessSetup setup, int readings)
    {
        double smallest = start.Take(system.FirstRow).Where(people => people > 0).Append(1).Min();
        var solver = new OdeSolver(system, Tolerance, 10 * Tolerance * Math.Max(1e-12, smallest))
        {
            Followed = system.Seeds,
            LongestStep = Pulses.LongestStep(setup.Values, setup.Every ?? 1, setup.Horizon),
        };
        double[] marks = Pulses.Marks(setup.Values, setup.Timeline, setup.Horizon);
        var monitor = new EffortMonitor(MostSteps + 10 * (readings + marks.Length));
        return new OdeRun(system, solver, start, monitor, setup.CancellationToken) { RunsAhead = true, Marks = marks };
    }

    /// <summary>Gives up where differences would be cheaper. The rates need no checks, since the model itself has been run.</summary>
    private sealed class EffortMonitor(int mostSteps) : OdeMonitor
    {
        private int _steps;

        public override void CheckStep(OdeSolver solver, double stop)
        {
            _steps++;
            if (solver.WasStiff || _steps > mostSteps)
                throw Stuck(solver);
        }

        public override ComputationException Stuck(OdeSolver solver) =>
            new(Invariant($"The sensitivities cannot be followed beyond t = {solver.Time:g6}."));
    }

    private sealed class InSteps(SensitivitySystem system, double[] current, double step, CancellationToken cancellationToken)
        : DifferenceRun(step, cancellationToken)
    {
        public override int Width => current.Length;

        public override void Apply(Intervention intervention) => system.Apply(intervention, current);

        public override void FireTriggers(double time, double phase) =>
            throw new NotSupportedException("A model with triggers is differentiated by differences.");

        public override void Read(double time, Span<double> state) => current.CopyTo(state);

        protected override void SetPhase(double phase) => system.SetPhase(phase);

        protected override void TakeStep(in Stretch stretch) => system.Step(current, stretch.From, stretch.Length);
    }
}
