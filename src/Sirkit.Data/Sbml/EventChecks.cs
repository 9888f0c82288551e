namespace Sirkit.Data.Sbml;

/// <summary>
/// SBML fires the events of one instant in turn, and the language fires them together. This refuses the events for which that could differ.
/// </summary>
internal static class EventChecks
{
    public static void Check(SbmlModel model, IEnumerable<(Quantity Species, Formula Size)> ruledConcentrations)
    {
        if (model.Events.Count == 0)
            return;
        var reach = new EventReach(model, model.Events);
        RefuseJumpsInSize(model, ruledConcentrations, reach);
        RefusePriorities(model);
        RefuseRivals(model, reach);
    }

    // Simulators disagree on what becomes of a concentration that is being set while its compartment's size jumps.
    private static void RefuseJumpsInSize(SbmlModel model, IEnumerable<(Quantity Species, Formula Size)> ruled, EventReach reach)
    {
        var byRates = ruled.Where(each => each.Species.Rate is not null && reach.Changes(each.Size)).Select(each => each.Species);
        var byEvents = model
            .Events.SelectMany(each => each.Assignments)
            .Where(each => reach.Changes(each.Size))
            .Select(each => each.Target);
        if (byRates.Concat(byEvents).FirstOrDefault()?.Source is { } species)
        {
            throw species.Unsupported(
                $"the {species.Title}, whose concentration a rate rule or an event sets, in a compartment that an event resizes",
                "Hold it as an amount, with hasOnlySubstanceUnits."
            );
        }
    }

    private static void RefusePriorities(SbmlModel model)
    {
        var ranked = model.Events.FindAll(each => each.Priority is not null);
        int times = ranked.Select(each => Triggers.FixedTime(each.Trigger)).OfType<double>().Distinct().Count();
        if (ranked.Count < 2 || times == ranked.Count)
            return;
        var reach = new EventReach(model, ranked);
        bool IsAffected(SbmlEvent each)
        {
            var touched = each.Assignments.SelectMany(assignment => new Formula[] { assignment.Target, assignment.Value });
            return reach.AnotherChanges(each, touched.Append(each.Trigger));
        }
        if (model.Events.Exists(IsAffected))
        {
            var first = ranked[0].Source;
            throw first.Child("priority")!.Unsupported($"the priority of the {first.Title}", "The order of the events could matter.");
        }
    }

    // SBML leaves the order open, so an event that would notice the others can be taken to go first. Two of them cannot.
    private static void RefuseRivals(SbmlModel model, EventReach reach)
    {
        Dictionary<string, SbmlEvent> byOccasion = [];
        foreach (var each in model.Events.Where(each => reach.AnotherChanges(each, ReadWhenFiring(each))))
        {
            foreach (string occasion in Triggers.Occasions(each, reach).Distinct())
            {
                if (byOccasion.TryAdd(occasion, each))
                    continue;
                string setting = each.UsesTriggerValues ? "persistent" : "useValuesFromTriggerTime";
                throw each.Source.Unsupported(
                    $"{setting}=\"false\" in the {each.Source.Title}",
                    Invariant(
                        $"It can fire together with the event on line {byOccasion[occasion].Source.Line}, and their order could matter."
                    )
                );
            }
        }
    }

    private static IEnumerable<Formula> ReadWhenFiring(SbmlEvent each)
    {
        var values = each.UsesTriggerValues ? [] : each.Assignments.Select(assignment => assignment.Value);
        return each.IsPersistent ? values : values.Append(each.Trigger);
    }
}
