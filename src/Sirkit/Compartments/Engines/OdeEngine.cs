using Sirkit.Compartments.Compilation;
using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Engines;

/// <summary>The engines ode and rk4.</summary>
internal static class OdeEngine
{
    private const double UsualFixedStep = 0.1;
    private const double FixedStepTolerance = 1e-3;

    public static Trajectory Run(
        ModelValues values,
        double until,
        RunOptions options,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    ) =>
        Run(
            values,
            new Timeline(values, until),
            Recorder.RegularTimes(values, until, options.Every ?? 1),
            options,
            progress,
            cancellationToken
        );

    /// <summary>With outputs at any times that rise from 0.</summary>
    public static Trajectory Run(
        ModelValues values,
        Timeline timeline,
        double[] times,
        RunOptions options,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        values.RequireStages("Differential equations", "`engine: step`");
        double until = times[^1];
        double every = options.Every ?? 1;
        var system = new FlowSystem(values, staged: true);
        var recorder = new Recorder(values, timeline, times, options.Engine);
        double[] start = system.Spread(values.Initial());
        double? fixedStep = options.Engine == Engine.Rk4 ? options.Step ?? Math.Min(every, UsualFixedStep) : null;
        var solver = fixedStep is null
            ? new OdeSolver(system, options.RelativeTolerance, options.AbsoluteTolerance ?? 1e-12)
            {
                Followed = options.AbsoluteTolerance is null ? system.Seeds() : [],
                Rational = system.AsRational,
            }
            : new OdeSolver(system, FixedStepTolerance, 1e-6 * start.Sum() + 1e-12, fixedStep);
        if (until / fixedStep > 1e7)
            throw new InputException("The run would take more than 10,000,000 steps. Raise `dt`, or use `engine: ode`.");

        double[] marks = fixedStep is null ? Pulses.Marks(values, timeline, until) : [];
        if (values.Compiled.VariesWithTime)
            solver.LongestStep = Pulses.LongestStep(every, until);
        var run = new OdeRun(system, solver, start, timeline, cancellationToken) { MostSteps = options.MostSteps };
        double overdrawn = -1e-9 * start.Sum() - 1e-12;
        void AfterStep()
        {
            if (
                fixedStep is not null
                && Array.FindIndex(run.State, people => people < overdrawn) is >= 0 and var slot
                && system.Owners[slot] >= 0
            )
            {
                throw new ComputationException(
                    Invariant(
                        $"At t = {solver.Time:g6}, a step of {fixedStep:g6} takes {values.Model.Compartments[system.Owners[slot]].Name} below zero. "
                    ) + "Use a smaller `dt`, or `engine: ode`."
                );
            }
            recorder.RecordPassed(solver, system);
            progress?.Report(solver.Time / until);
        }

        // An output at a stop is taken after its campaigns, not from the curve.
        for (
            Action onStep = AfterStep;
            ;
            run.AdvanceTo(
                    timeline.NextStop(solver.Time, fixedStep is null ? Timeline.Next(marks, solver.Time, until) : recorder.NextTime),
                    onStep
                )
        )
        {
            if (recorder.NextTime == solver.Time)
                recorder.Record(system.Gather(run.State));
            if (solver.Time >= until)
                break;
        }
        if (solver.WorstError > 1000)
        {
            throw new ComputationException(
                Invariant(
                    $"A step of {fixedStep:g6} is too long for this model, and the solution is unstable. Use a smaller `dt`, or `engine: ode`."
                )
            );
        }

        if (solver.WorstError > 1)
        {
            recorder.Warnings.Add(
                Invariant($"A step of {fixedStep:g6} is too long for an accurate solution. Use a smaller `dt`, or `engine: ode`.")
            );
        }

        return recorder.Finish(fixedStep, solver.WasStiff);
    }
}
