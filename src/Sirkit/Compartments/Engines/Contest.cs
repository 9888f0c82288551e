using Sirkit.Compartments.Compilation;

namespace Sirkit.Compartments.Engines;

/// <summary>The rates that compete with one compartment's stays. They take people from every stage alike.</summary>
/// <param name="Compartment">Which.</param>
/// <param name="Slots">Its stages.</param>
/// <param name="Entrances">The stages that its entrants are shared among.</param>
/// <param name="Draws">The slot of each competing flow's total, and the people that one move takes.</param>
/// <param name="Line">Its fixed stays, if it has any.</param>
internal sealed record Contest(
    int Compartment,
    int[] Slots,
    List<(int Slot, double Share)> Entrances,
    (int Total, double Count)[] Draws,
    DelayLine? Line
)
{
    public double People(double[] state)
    {
        double people = 0;
        foreach (int slot in Slots)
            people += Tape.NotNegative(state[slot]);
        return people;
    }

    public double Outflow(double[] slope)
    {
        double outflow = 0;
        foreach (var (total, count) in Draws)
            outflow += count * slope[total];
        return outflow;
    }

    /// <summary>The rate at which each person is taken; 0 if there is nobody.</summary>
    public double Hazard(double[] state, double[] slope)
    {
        double people = People(state);
        return people > 0 ? Outflow(slope) / people : 0;
    }

    /// <summary>Lowers the slopes of the stages, given those of the flows' totals.</summary>
    public void Draw(double[] state, double[] slope)
    {
        double people = People(state);
        if (!(people > 0))
        {
            DrawOnEntrants(slope);
            return;
        }
        double hazard = Outflow(slope) / people;
        foreach (int slot in Slots)
            slope[slot] -= hazard * Tape.NotNegative(state[slot]);
        if (Line is null)
            return;
        slope[Line.EnteredSlot] -= hazard * state[Line.EnteredSlot];
        slope[Line.KeptSlot] = -hazard * state[Line.KeptSlot];
    }

    /// <summary>Lists the derivatives of <see cref="Draw"/>, for a compartment without fixed stays.</summary>
    /// <param name="state">Where.</param>
    /// <param name="outflow">The competing rates there.</param>
    /// <param name="slopes">Their derivatives, by the slot or the time.</param>
    /// <param name="entries">The list.</param>
    public void AddJacobian(
        double[] state,
        double outflow,
        Dictionary<int, double> slopes,
        List<(int Row, int Column, double Value)> entries
    )
    {
        // In an empty compartment, the hazard is what a first person would meet.
        double people = People(state);
        double hazard = people > 0 ? outflow / people : slopes.GetValueOrDefault(Compartment);
        foreach (int slot in Slots)
            slopes[slot] = slopes.GetValueOrDefault(slot) - hazard;
        foreach (int slot in Slots)
        {
            double share = people > 0 ? Tape.NotNegative(state[slot]) / people : 0;
            entries.Add((slot, slot, -hazard));
            foreach (var (column, value) in slopes)
                entries.Add((slot, column, -share * value));
        }
    }

    private void DrawOnEntrants(double[] slope)
    {
        double outflow = Outflow(slope);
        foreach (var (slot, share) in Entrances)
        {
            slope[slot] -= share * outflow;
            if (slot == Line?.Slot)
                slope[Line.EnteredSlot] -= share * outflow;
        }
    }
}
