using Sirkit.Numerics;

namespace Sirkit.Compartments.Engines;

/// <summary>Copies that leave nothing to chance. Those with one start or one ancestor stay alike for good, so they share a run.</summary>
internal sealed class DeterministicProcess : ModelProcess
{
    private DeterministicRun[] _runOfCopy;
    private DeterministicRun[] _runs;

    /// <summary>Takes one run for all the copies, or one for each.</summary>
    public DeterministicProcess(
        DeterministicRun[] runs,
        int copies,
        Timeline timeline,
        double horizon,
        StartingPoint? from,
        CancellationToken cancellationToken
    )
        : base(timeline, horizon, runs[0].Step)
    {
        _runs = runs;
        _runOfCopy = runs.Length == copies ? runs : [.. Enumerable.Repeat(runs.Single(), copies)];
        Begin(copies, from, cancellationToken);
    }

    public override int Width => _runs[0].Width;

    public bool WasStiff => Array.Exists(_runs, run => run.WasStiff);

    /// <summary>Of the first copy's switches so far.</summary>
    public IReadOnlyList<Flip> Flips => _runOfCopy[0].Flips;

    public override void Read(int copy, Span<double> state) => _runOfCopy[copy].Read(Time, state[..Width]);

    /// <summary>Advances through some rising times, and writes the first copy's state at each, one after another.</summary>
    public void Record(ReadOnlySpan<double> times, Span<double> states)
    {
        int width = Width;
        int output = 0;
        while (output < times.Length)
        {
            AdvanceTo(times[output]);
            output += _runOfCopy[0].ReadKnown(times[output..], states[(output * width)..]);
        }
        AdvanceTo(times[^1]);
    }

    /// <summary>Warnings about the courses so far. Whoever reports what was read asks for them first.</summary>
    /// <exception cref="ComputationException">Some course cannot be trusted at all.</exception>
    public List<string> Review()
    {
        List<string> warnings = [];
        foreach (var run in _runs)
            warnings.AddRange(run.Review());
        return warnings;
    }

    protected override void EnterPeriod(Interval period)
    {
        foreach (var run in _runs)
            run.EnterPeriod(period);
    }

    protected override void Advance(in Stretch stretch)
    {
        foreach (var run in _runs)
            run.Advance(stretch);
    }

    protected override void Apply(Intervention intervention)
    {
        foreach (var run in _runs)
            run.Apply(intervention);
    }

    protected override void FireTriggers(double phase)
    {
        foreach (var run in _runs)
            run.FireTriggers(Time, phase);
    }

    protected override void Inherit(ReadOnlySpan<int> ancestors)
    {
        var inherited = new DeterministicRun[ancestors.Length];
        for (int copy = 0; copy < inherited.Length; copy++)
            inherited[copy] = _runOfCopy[ancestors[copy]];
        _runOfCopy = inherited;
        _runs = [.. inherited.Distinct()];
    }
}
