namespace Sirkit.Compartments.Engines;

/// <summary>An engine that gives one course from one state.</summary>
internal abstract class DeterministicEngine(Engine kind) : ModelEngine(kind)
{
    public sealed override bool IsRandom => false;

    /// <summary>The fixed step that a run reports; null if it has none.</summary>
    public virtual double? FixedStep(ProcessSetup setup) => DifferenceStep(setup.Step);

    public sealed override DeterministicProcess Start(ProcessSetup setup, int copies = 1, StartingPoint? from = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(copies);
        from?.Check(setup.Values.Model, copies);
        var states = from?.States ?? [StartingPoint.InitialState(setup.Values)];
        var runs = new DeterministicRun[states.Count];
        for (int each = 0; each < runs.Length; each++)
        {
            runs[each] = CreateRun(setup, states[each]);
            if (setup.Progress is { } progress)
                runs[each].OnStep = time => progress.Report(time / setup.Horizon);
        }
        return new DeterministicProcess(runs, copies, setup.Timeline, setup.Horizon, from, setup.CancellationToken);
    }

    /// <param name="setup">The model and the settings.</param>
    /// <param name="state">The compartments and the flows' totals to start from.</param>
    protected abstract DeterministicRun CreateRun(ProcessSetup setup, double[] state);
}
