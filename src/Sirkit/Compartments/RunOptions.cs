namespace Sirkit.Compartments;

/// <summary>A way to run a compartmental model. Later versions may add to these.</summary>
public enum Engine
{
    /// <summary>Differential equations, with adaptive steps and an implicit method where they are stiff.</summary>
    Ode,

    /// <summary>Differential equations, by the classical Runge-Kutta method with a fixed step.</summary>
    Rk4,

    /// <summary>Difference equations.</summary>
    Step,

    /// <summary>The Markov chain in continuous time, event by event. This and the next two are for <see cref="CompartmentModel.Simulate"/>.</summary>
    Gillespie,

    /// <summary>The steps of <see cref="Step"/>, with binomial exits and Poisson inflows.</summary>
    Binomial,

    /// <summary>The Markov chain in discrete time, with at most one event in a step.</summary>
    Dtmc,

    /// <summary>The Markov chain in continuous time, over all its states. It is for <see cref="CompartmentModel.Fit"/> alone.</summary>
    Exact,
}

/// <summary>How to run a model deterministically. The values are checked when a run starts.</summary>
public sealed record RunOptions
{
    internal const double UsualRelativeTolerance = 1e-8;

    /// <summary>The engine.</summary>
    public Engine Engine { get; init; }

    /// <summary>The time between outputs. Null means 1, or for difference equations the first whole number of steps that reaches 1.</summary>
    public double? Every { get; init; }

    /// <summary>The fixed step. Null means 1 for difference equations and 0.1 for RK4; the adaptive engine ignores it.</summary>
    public double? Step { get; init; }

    /// <summary>The adaptive engine's error allowed in a step, as a share of each value; from 1e-13 to 0.01.</summary>
    public double RelativeTolerance { get; init; } = UsualRelativeTolerance;

    /// <summary>
    /// The error allowed on top of that, in people; values below it are not followed accurately. Null means 1e-12, except that the infected
    /// (or in a model that names none, all) keep their relative accuracy through any trough.
    /// </summary>
    public double? AbsoluteTolerance { get; init; }

    /// <summary>Places whose spread the run should follow as it goes.</summary>
    internal Places.Geography? Geography { get; init; }

    internal long MostSteps { get; init; } = Engines.RateMonitor.UsualMostSteps;
}
