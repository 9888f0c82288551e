using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Engines;

/// <summary>Flows that all move people at one instant, as the campaigns at a time do.</summary>
internal sealed class Intervention(ModelValues values, double time, IEnumerable<int> flows)
{
    private readonly CheckedModel _model = values.Model;

    public double Time => time;

    public IEnumerable<int> Flows => flows;

    /// <summary>The numbers that they move. All are reckoned from the state before any of them, so their order in the file means nothing.</summary>
    /// <exception cref="ComputationException">A number is negative or not finite, or more than its compartment holds.</exception>
    public List<(int Flow, double Moved)> Moves(double[] state)
    {
        var tape = values.Compiled.Campaigns;
        double[] registers = [.. values.Nodes];
        tape.SetPhase(registers, time);
        tape.Run(registers, time, state);
        List<(int Flow, double Moved)> moves = [.. flows.Select(flow => (flow, registers[_model.Flows[flow].Amount]))];
        RequireProperNumbers(moves);
        RequireEnoughPeople(moves, state);
        return moves;
    }

    private void RequireProperNumbers(List<(int Flow, double Moved)> moves)
    {
        foreach (var (flow, moved) in moves)
        {
            if (!(moved >= 0 && double.IsFinite(moved)))
                throw FlowFault.Of(_model, flow, time, $"would move {Prose.Number(moved)} people", "The number must be 0 or more.");
        }
    }

    private void RequireEnoughPeople(List<(int Flow, double Moved)> moves, double[] state)
    {
        foreach (var taken in moves.GroupBy(move => _model.Flows[move.Flow].From))
        {
            if (taken.Key == Flow.Outside)
                continue;
            double wanted = taken.Sum(move => move.Moved);
            double there = Tape.NotNegative(state[taken.Key]);
            if (wanted > there * (1 + 1e-12))
            {
                string name = _model.Compartments[taken.Key].Name;
                string what = $"would take {Prose.Number(wanted, 6)} from {name}, which holds {Prose.Number(there, 6)}";
                throw FlowFault.Of(_model, taken.Last().Flow, time, what, $"Limit it, as in min(..., {name}).");
            }
        }
    }
}
