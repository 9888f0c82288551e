using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Engines;

/// <summary>A switch's turning on or off.</summary>
/// <param name="Time">When.</param>
/// <param name="Slot">The switch's, among the compartments.</param>
/// <param name="IsOn">What it then is.</param>
internal readonly record struct Flip(double Time, int Slot, bool IsOn);

/// <summary>
/// Tests a model's switches and 'when' lines, for every engine. The engine applies what is due, and asks again until nothing is, since one
/// trigger may set off another.
/// </summary>
/// <param name="values">The model.</param>
/// <param name="tape">Gives the triggers' next values.</param>
/// <param name="registers">For that tape.</param>
internal sealed class TriggerWatch(ModelValues values, Tape tape, double[] registers)
{
    private const int MostRounds = 1000;

    // Firings this close, as a share of the time, are piling up toward one instant.
    private const double Crowded = 1e-9;
    private const int MostCrowded = 6;

    private readonly Trigger[] _triggers = [.. values.Model.Triggers];

    private readonly Dictionary<int, (double Time, int Crowded)> _lastFirings = [];

    /// <summary>If it is given, every flip of a switch is added to it.</summary>
    public List<Flip>? Log { get; init; }

    /// <summary>All that a test reads of a state.</summary>
    public int[] Slots =>
        field ??= [
            .. tape
                .Steps.Where(step => step.Node.Operation == Operation.State)
                .Select(step => step.Node.A)
                .Union(_triggers.Select(trigger => trigger.Slot)),
        ];

    /// <summary>One that reads conditions straight from the state; null if the model has no triggers.</summary>
    public static TriggerWatch? Of(ModelValues values, List<Flip>? log = null) =>
        values.Model.Triggers.Count == 0 ? null : new(values, values.Compiled.Triggers, [.. values.Nodes]) { Log = log };

    public void SetPhase(double phase) => tape.SetPhase(registers, phase);

    public bool IsAnyDue(double time, double[] state)
    {
        tape.Run(registers, time, state);
        foreach (var trigger in _triggers)
        {
            if (registers[trigger.Next] != state[trigger.Slot])
                return true;
        }
        return false;
    }

    /// <summary>Where a trigger is written, when some are due.</summary>
    public Place FirstDue(double time, double[] state)
    {
        tape.Run(registers, time, state);
        return _triggers.First(trigger => registers[trigger.Next] != state[trigger.Slot]).Place;
    }

    /// <summary>Null if nothing is.</summary>
    /// <param name="time">Now.</param>
    /// <param name="state">The compartments and the flows' totals.</param>
    /// <param name="round">How many times something has already been due at this instant.</param>
    /// <exception cref="ComputationException">The triggers fire without end, or a condition is no number.</exception>
    public Intervention? Due(double time, double[] state, int round)
    {
        if (!IsAnyDue(time, state))
            return null;
        var due = Array.FindAll(_triggers, trigger => registers[trigger.Next] != state[trigger.Slot]);
        if (Array.Find(due, trigger => double.IsNaN(registers[trigger.Next])) is { } broken)
            throw Fault(broken, time, "the condition is not a number. Look for 0/0, and guard it as in N > 0 and I / N > 0.1.");
        if (round >= MostRounds)
            throw Endless(due, time);
        var firing = Array.FindAll(due, trigger => registers[trigger.Next] == 1);
        Array.ForEach(firing, trigger => NoteFiring(trigger, time));
        Log?.AddRange(due.Where(IsSwitch).Select(trigger => new Flip(time, trigger.Slot, registers[trigger.Next] == 1)));
        var assignments = firing.Select(trigger => trigger.Assignment).OfType<Assignment>();
        return new Intervention(values, time, firing.SelectMany(trigger => trigger.Flows), assignments)
        {
            Flips = [.. due.Select(trigger => (trigger.Slot, registers[trigger.Next]))],
        };
    }

    private void NoteFiring(Trigger trigger, double time)
    {
        var (last, crowded) = _lastFirings.GetValueOrDefault(trigger.Slot);
        if (time != last)
            crowded = Math.Abs(time - last) < Crowded * time ? crowded + 1 : 0;
        _lastFirings[trigger.Slot] = (time, crowded);
        if (crowded >= MostCrowded)
            throw Endless([trigger], time);
    }

    private bool IsSwitch(Trigger trigger) => values.Model.Compartments[trigger.Slot].Role == Role.Switch;

    private ComputationException Endless(Trigger[] due, double time)
    {
        if (Array.Find(due, IsSwitch) is not { } turning)
        {
            return Fault(
                due[0],
                time,
                "this trigger fires without end: what it does, or what that sets off, makes its condition turn true again."
            );
        }

        return Fault(
            turning,
            time,
            $"the switch {values.Model.Compartments[turning.Slot].Name} turns on and off without end. Its 'on' and 'off' must never hold together, "
                + "so leave a gap between their levels, or write 'on 30 <= t < 60'. To stay at a level, use if(...) in the rate."
        );
    }

    private ComputationException Fault(Trigger trigger, double time, string what) =>
        new(values.Model.Source.Describe(trigger.Place, Invariant($"At t = {time:g6}, {what}")));
}
