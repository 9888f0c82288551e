namespace Sirkit.Compartments.Engines;

/// <summary>Difference equations.</summary>
internal sealed class StepEngine() : DeterministicEngine(Engine.Step)
{
    public const double UsualStep = 1;

    private const double MostSteps = 1e8;
    private const double MostWork = 3e10;

    public override bool TakesStep => true;

    public override double? DifferenceStep(double? dt) => dt ?? UsualStep;

    protected override DeterministicRun CreateRun(ProcessSetup setup, double[] state)
    {
        var values = setup.Values;
        double step = setup.Step ?? UsualStep;
        double steps = Math.Ceiling(setup.Horizon / step);
        double queueLengths = values.Stays.Sum(stay => Math.Min(steps, 20 * stay.Mean / step));
        double workPerStep = values.Compiled.Rates.Steps.Length + values.Model.Flows.Count + queueLengths;
        if (steps > MostSteps || steps * workPerStep > MostWork)
            throw new InputException("The run would take too many steps. Raise `dt`, or lower `until`.");
        StayQueue.RequireWholeStep(values, step);
        return new StepRun(values, state, step, (int)steps, setup.CancellationToken);
    }
}
