namespace Sirkit.Data.Sbml;

/// <summary>
/// Finds the species that can be compartments, and their reactions flows: those that can be shown to stay at 0 or more. Species that
/// reactions link go together, so that no reaction is a flow at one end only. The choice never changes the differential equations.
/// </summary>
internal sealed class FlowPlan
{
    // Each round reads the whole model. If they do not settle it, every species is a variable, which is always right.
    private const int MostRounds = 12;
    private const int RoundsBeforeWidening = 3;

    private readonly SbmlModel _model;
    private readonly Dictionary<Quantity, Interval> _ranges;
    private readonly ILookup<Quantity, Reaction> _reactionsOf;

    public FlowPlan(SbmlModel model)
    {
        _model = model;
        _ranges = model.Quantities.Where(quantity => quantity.IsState).ToDictionary(state => state, FirstRange);
        _reactionsOf = model
            .Reactions.SelectMany(reaction => reaction.Changes, (reaction, change) => (Reaction: reaction, change.Species))
            .ToLookup(pair => pair.Species, pair => pair.Reaction);
        Compartments = [.. model.Quantities.Where(quantity => quantity.Reacts)];
        foreach (var species in Compartments.Where(species => species.StartValue < 0).ToList())
            MakeVariable(species, species.Source, $"{species.Name} starts below 0");
        Settle();
    }

    public HashSet<Quantity> Compartments { get; }

    /// <summary>The rates of the reactions between compartments, by the quantity that names each.</summary>
    public Dictionary<Quantity, Directions> Flows { get; } = [];

    /// <summary>Why some species are variables.</summary>
    public List<(Element Source, string Reason)> Obstacles { get; } = [];

    private static Interval FirstRange(Quantity state)
    {
        if (state.Reacts)
            return Interval.NotNegative;
        return state.Rate is null ? Interval.Only(state.StartValue) : Interval.Any;
    }

    private static Interval Widened(Interval before, Interval after)
    {
        double floor = after.IsNotNegative ? 0 : double.NegativeInfinity;
        return new(after.Low < before.Low ? floor : before.Low, after.High > before.High ? double.PositiveInfinity : before.High);
    }

    private void Settle()
    {
        for (int round = 0; round < MostRounds && Compartments.Count > 0; round++)
        {
            int count = Compartments.Count;
            var behaviours = new Behaviours(_model, _ranges);
            Flows.Clear();
            _model.Reactions.ForEach(reaction => PlanReaction(reaction, behaviours));
            bool haveRangesGrown = FollowEvents(behaviours, widens: round >= RoundsBeforeWidening);
            if (!haveRangesGrown && Compartments.Count == count)
                return;
        }
        if (Compartments.Count > 0)
            Obstacles.Add((_model.Source, "the signs of the rates could not be settled"));
        Compartments.Clear();
        Flows.Clear();
    }

    private void PlanReaction(Reaction reaction, Behaviours behaviours)
    {
        if (reaction.Changes is not [var first, ..] || !Compartments.Contains(first.Species))
            return;
        string name = reaction.Rate.Name;
        if (!reaction.Changes.All(change => change.Multiple.Operator == Operator.Number && double.IsFinite(change.Multiple.Number)))
        {
            MakeVariable(first.Species, reaction.Source, $"the stoichiometry of {name} is not a plain number");
            return;
        }
        var law = reaction.Rate.Rule!;
        var directions = Directions.Of(law, behaviours);
        bool CouldOverdraw(Change change)
        {
            var drain = change.Multiple.Number < 0 ? directions.Forward : directions.Backward;
            return !drain.Is(0) && !behaviours.Of(drain).Factors.Contains(change.Species);
        }
        if (reaction.Changes.FirstOrDefault(CouldOverdraw) is { } overdrawn)
        {
            MakeVariable(first.Species, reaction.Source, $"{name} might take {overdrawn.Species.Name} below 0");
            return;
        }

        // The terms of an irreversible law are not two processes, and random engines must not draw them as two.
        bool isOneProcess = !reaction.IsReversible && !directions.Forward.Is(0) && !directions.Backward.Is(0);
        Flows[reaction.Rate] = isOneProcess ? Directions.BySign(law) : directions;
    }

    private bool FollowEvents(Behaviours behaviours, bool widens)
    {
        bool haveRangesGrown = false;
        foreach (var each in _model.Events)
        {
            foreach (var (target, value) in each.Assignments)
            {
                var before = _ranges[target];
                var after = before.With(behaviours.Of(value).Range);
                if (after == before)
                    continue;
                haveRangesGrown = true;
                if (Compartments.Contains(target))
                    MakeVariable(target, each.Source, $"an event might set {target.Name} below 0");
                else
                    _ranges[target] = widens ? Widened(before, after) : after;
            }
        }
        return haveRangesGrown;
    }

    private void MakeVariable(Quantity first, Element source, string reason)
    {
        if (!Compartments.Remove(first))
            return;
        Obstacles.Add((source, reason));
        HashSet<Quantity> seenRates = [];
        Queue<Quantity> waiting = new([first]);
        while (waiting.TryDequeue(out var species))
        {
            _ranges[species] = Interval.Any;
            var changes = _reactionsOf[species].Where(reaction => seenRates.Add(reaction.Rate)).SelectMany(reaction => reaction.Changes);
            foreach (var change in changes)
            {
                if (Compartments.Remove(change.Species))
                    waiting.Enqueue(change.Species);
            }
        }
    }
}
