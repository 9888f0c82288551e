using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Engines;

/// <summary>What an intervention does to one state.</summary>
/// <param name="Moves">The number that each flow moves.</param>
/// <param name="Settings">The new value of each variable, switch or memory that it sets.</param>
internal sealed record Effects(List<(int Flow, double Moved)> Moves, List<(int Slot, double Value)> Settings)
{
    /// <summary>The people that the moves take from each compartment.</summary>
    public IEnumerable<KeyValuePair<int, double>> Takings(CheckedModel model) =>
        Moves
            .SelectMany(move => model.Flows[move.Flow].Sources, (move, source) => (source.Compartment, People: source.Count * move.Moved))
            .AggregateBy(taking => taking.Compartment, 0.0, (sum, taking) => sum + taking.People);

    public void SetIn(double[] state)
    {
        foreach (var (slot, value) in Settings)
            state[slot] = value;
    }
}

/// <summary>All that happens at one instant: the campaigns and assignments at a set time, or those of the triggers that fire together.</summary>
internal sealed class Intervention(ModelValues values, double time, IEnumerable<int> flows, IEnumerable<Assignment> assignments)
{
    private readonly CheckedModel _model = values.Model;

    public double Time => time;

    public IEnumerable<int> Flows => flows;

    /// <summary>The new values of the triggers' own slots.</summary>
    public IReadOnlyList<(int Slot, double Value)> Flips { get; init; } = [];

    /// <summary>Everything is reckoned from the state before any of it, so the order in the file means nothing.</summary>
    /// <exception cref="ComputationException">A number is negative or not finite, or more than its compartment holds; or two lines disagree.</exception>
    public Effects On(double[] state)
    {
        var effects = new Effects([], [.. Flips]);
        if (!flows.Any() && !assignments.Any())
            return effects;
        var tape = values.Compiled.Campaigns;
        double[] registers = [.. values.Nodes];
        tape.SetPhase(registers, time);
        tape.Run(registers, time, state);
        effects.Moves.AddRange(flows.Select(flow => (flow, registers[_model.Flows[flow].Amount])));
        foreach (var alike in assignments.GroupBy(assignment => assignment.Slot))
            Assign([.. alike], registers, effects);
        RequireProperNumbers(effects.Moves);
        RequireEnoughPeople(effects, state);
        return effects;
    }

    // Several lines may set one slot, if they agree.
    private void Assign(Assignment[] alike, double[] registers, Effects effects)
    {
        var first = alike[0];
        var target = _model.Compartments[first.Slot];
        double value = registers[first.Value];
        if (!double.IsFinite(value) || (target.HoldsPeople && value < 0))
            throw Fault(first, $"{target.Name} would be set to {Prose.Number(value)}, which it cannot hold.");
        if (Array.Find(alike, other => registers[other.Value] != value) is { } rival)
            throw Fault(rival, Invariant($"this line and line {first.Syntax.Target.Place.Line} set {target.Name} to different values."));
        if (!target.HoldsPeople)
        {
            effects.Settings.Add((first.Slot, value));
            return;
        }
        effects.Moves.RemoveAll(move => alike.Skip(1).Any(other => other.Flows.Contains(move.Flow)));
        var others = effects
            .Moves.Where(move => move.Moved > 0 && !first.Flows.Contains(move.Flow))
            .Select(move => _model.Flows[move.Flow]);
        if (others.FirstOrDefault(flow => flow.Sources.Concat(flow.Targets).Any(end => end.Compartment == first.Slot)) is { } mover)
        {
            throw Fault(
                first,
                Invariant($"this line sets {target.Name} just as line {mover.Syntax.Place.Line} moves people to or from it.")
            );
        }
    }

    private ComputationException Fault(Assignment assignment, string what) =>
        new(_model.Source.Describe(assignment.Syntax.Target.Place, Invariant($"At t = {time:g6}, {what}")));

    private void RequireProperNumbers(List<(int Flow, double Moved)> moves)
    {
        foreach (var (flow, moved) in moves)
        {
            if (!(moved >= 0 && double.IsFinite(moved)))
                throw FlowFault.Of(_model, flow, time, $"would move {Prose.Number(moved)} people", "The number must be 0 or more.");
        }
    }

    private void RequireEnoughPeople(Effects effects, double[] state)
    {
        foreach (var (compartment, wanted) in effects.Takings(_model))
        {
            double there = Tape.NotNegative(state[compartment]);
            if (wanted <= there * (1 + 1e-12))
                continue;
            string name = _model.Compartments[compartment].Name;
            var last = effects.Moves.FindLast(move => _model.Flows[move.Flow].Sources.Any(source => source.Compartment == compartment));
            string what = $"would take {Prose.Number(wanted, 6)} from {name}, which holds {Prose.Number(there, 6)}";
            throw FlowFault.Of(_model, last.Flow, time, what, $"Limit it, as in min(..., {name}).");
        }
    }
}
