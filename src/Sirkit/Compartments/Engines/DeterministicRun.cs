using Sirkit.Numerics;

namespace Sirkit.Compartments.Engines;

/// <summary>One course of a <see cref="DeterministicProcess"/>, which calls these members as its own of the same names are called.</summary>
internal abstract class DeterministicRun
{
    /// <summary>The numbers that <see cref="Read"/> gives.</summary>
    public abstract int Width { get; }

    /// <summary>The step that the process cuts time into; null for continuous time.</summary>
    public virtual double? Step => null;

    /// <summary>Whether an implicit method has been needed.</summary>
    public virtual bool WasStiff => false;

    /// <summary>Of the switches so far.</summary>
    public virtual IReadOnlyList<Flip> Flips => [];

    /// <summary>Told the time after each of the run's own steps, before any campaign then.</summary>
    public Action<double>? OnStep { get; set; }

    public abstract void EnterPeriod(Interval period);

    public abstract void Advance(in Stretch stretch);

    public abstract void Apply(Intervention intervention);

    public abstract void FireTriggers(double time, double phase);

    /// <summary>Writes the state at the process's time.</summary>
    public abstract void Read(double time, Span<double> state);

    /// <summary>
    /// Writes the state at the first of some rising times, which is the process's own, and at as many of the others as it knows without
    /// advancing. It returns how many it wrote.
    /// </summary>
    public virtual int ReadKnown(ReadOnlySpan<double> times, Span<double> states)
    {
        Read(times[0], states[..Width]);
        return 1;
    }

    /// <summary>Warnings about the course so far.</summary>
    /// <exception cref="ComputationException">It cannot be trusted at all.</exception>
    public virtual IEnumerable<string> Review() => [];

    /// <summary>Starts a process whose one copy is this run, which already holds its starting state.</summary>
    public DeterministicProcess Start(Timeline timeline, double horizon, StartingPoint? from, CancellationToken cancellationToken) =>
        new([this], copies: 1, timeline, horizon, from, cancellationToken);
}
