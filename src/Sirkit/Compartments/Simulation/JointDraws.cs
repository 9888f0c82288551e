using Sirkit.Compartments.Jumps;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Simulation;

/// <summary>
/// Draws the flows with joint sources in one step of the binomial engine. Each move that could be made has its share of the rate, and the
/// flows draw in turn on the people whom the others have left.
/// </summary>
internal sealed class JointDraws(JumpSystem chain, BinomialLayout layout)
{
    private readonly double[] _held = new double[chain.Model.Compartments.Count];
    private readonly double[] _left = new double[chain.Model.Compartments.Count];
    private readonly List<(int Source, double People)> _fromStays = [];

    /// <summary>Writes the number that each moves in one lane, and lists the people to take out of stays. The list is good until the next call.</summary>
    public List<(int Source, double People)> Draw(LaneRows rows, int lane, double time, double length, ref RandomStream random)
    {
        CountPeople(rows, lane);
        _fromStays.Clear();
        foreach (var (index, rateRow) in layout.JointFlows)
        {
            var flow = chain.Model.Flows[index];
            double rate = chain.Checked(index, rows[rateRow, lane], EmptySource(flow), time);
            double possible = Moves(flow, _left);
            double chance = -LogMath.ExpM1(-length * rate / Moves(flow, _held));
            double moved = 0;
            if (possible > 0)
                moved = chain.IsWhole ? CountSampler.Binomial(ref random, (long)possible, chance) : possible * chance;
            rows[layout.MovedRow + index, lane] = moved;
            foreach (var (source, count) in flow.Sources)
            {
                _left[source] -= count * moved;
                if (moved > 0 && layout.Stays.ContainsKey(source))
                    _fromStays.Add((source, count * moved));
            }
        }
        return _fromStays;
    }

    private double Moves(Flow flow, double[] people) => chain.IsWhole ? Math.Floor(flow.PossibleMoves(people)) : flow.PossibleMoves(people);

    private void CountPeople(LaneRows rows, int lane)
    {
        for (int slot = 0; slot < _held.Length; slot++)
            _held[slot] = rows[slot, lane];
        _held.CopyTo(_left, 0);
        foreach (var (from, flows) in layout.Exits)
        {
            for (int exit = 0; exit < flows.Length && from != Flow.Outside; exit++)
                _left[from] -= rows[layout.MovedRow + flows[exit].Flow, lane];
        }
    }

    private int EmptySource(Flow flow)
    {
        foreach (var (source, _) in flow.Sources)
        {
            if (_held[source] == 0)
                return source;
        }
        return Flow.Outside;
    }
}
