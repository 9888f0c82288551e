using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Engines;

/// <summary>
/// A time and states to start from, in place of the model's own start. The campaigns at that time count as done. A state does not say how
/// long its people have been in their stays, so they all begin them afresh, as at time 0.
/// </summary>
/// <param name="Time">On the model's clock.</param>
/// <param name="States">One for all the copies, or one for each: the compartments and the flows' totals, as a process reads them.</param>
internal sealed record StartingPoint(double Time, IReadOnlyList<double[]> States)
{
    /// <summary>The model's starting values, with nothing moved yet.</summary>
    public static double[] InitialState(ModelValues values)
    {
        double[] state = values.Initial();
        Array.Resize(ref state, state.Length + values.Model.Flows.Count);
        return state;
    }

    public double[] StateOf(int copy) => States[States.Count == 1 ? 0 : copy];

    public void Check(CheckedModel model, int copies)
    {
        if (States.Count != 1 && States.Count != copies)
            throw new ArgumentException("Give one state for all the copies, or one for each.");
        int width = model.Compartments.Count + model.Flows.Count;
        if (!States.All(state => state.Length == width && IsPossible(model, state)))
            throw new ArgumentException("A state holds a finite number, 0 or more, for each compartment and then for each flow.");
    }

    // Differential equations may leave a compartment a hair below zero.
    private static bool IsPossible(CheckedModel model, double[] state)
    {
        double lowest = -1e-6 * state.Sum(Math.Abs) - 1e-12;
        return state.Index().All(slot => double.IsFinite(slot.Item) && (slot.Item >= lowest || model.IsSigned(slot.Index)));
    }
}
