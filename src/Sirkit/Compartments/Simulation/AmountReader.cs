namespace Sirkit.Compartments.Simulation;

/// <summary>As <see cref="RunReader"/>, for runs in which people are real numbers.</summary>
internal sealed class AmountReader(
    Simulator simulator,
    RandomProcess process,
    IReadOnlyList<Measure> measures,
    CancellationToken cancellationToken
)
{
    private readonly SimulationPlan _plan = simulator.Plan;
    private readonly LaneMeasures _measures = new(simulator.Plan, process, measures);
    private readonly int[] _cases = Outputs.Cases(simulator.Plan.Chain.Model);

    public void Summarise(long first, int count, AmountSummary summary)
    {
        int room = process.Rows.LaneCount;
        for (int done = 0; done < count; done += room)
        {
            process.Restart(first + done, Math.Min(room, count - done), from: null, cancellationToken);
            for (int output = 0; output < simulator.Times.Length; output++)
                Record(output, summary);
            if (_plan.Chain.Model.HasInfected)
            {
                RecordFinalSizes(first + done, summary);
                RecordPeaks(summary);
            }
        }
    }

    private void Record(int output, AmountSummary summary)
    {
        _measures.AdvanceTo(simulator.Times[output]);
        for (int measure = 0; measure < measures.Count; measure++)
            summary.Add(measure, output, _measures.Read(measure));
        for (int quantity = 0; quantity < _measures.Quantities.Count; quantity++)
            summary.Quantities.Add(quantity, output, _measures.Quantities[quantity]);
    }

    private void RecordFinalSizes(long first, AmountSummary summary)
    {
        var sizes = _measures.Sum(_cases);
        foreach (ref double size in sizes)
            size += _plan.Start[_plan.Chain.Infected];
        summary.FinalSize.Add(sizes);
        simulator.KeepFirstCases<double>(first, sizes);
    }

    private void RecordPeaks(AmountSummary summary)
    {
        summary.Peak.Add(_measures.Sum([_plan.PeakRow]));
        foreach (double time in process.Rows[_plan.PeakTimeRow][..process.Copies])
        {
            summary.PeaksByOutput[simulator.OutputBy(time)]++;
            summary.PeakTicks.Add([simulator.TicksIn(time)]);
        }
    }
}
