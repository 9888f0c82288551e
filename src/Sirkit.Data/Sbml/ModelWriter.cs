namespace Sirkit.Data.Sbml;

/// <summary>Writes the model file: parameters, compartments and variables, formulas, flows, events.</summary>
internal sealed class ModelWriter(SbmlModel model, FlowPlan plan)
{
    private readonly ModelText _text = new(model.Source);
    private readonly Usage _usage = new(model, plan);

    public string Write(IEnumerable<string> notes)
    {
        var written = model.Quantities.Where(_usage.IsWritten).ToLookup(KeywordOf);
        if (!written.Contains("compartment") && !written.Contains("variable") && !written.Contains("output"))
            throw model.Source.Error("The model has no species, and nothing that changes, so there is nothing to run.");
        WriteHeading(notes);
        WriteDefinitions(written["param"]);
        WriteDefinitions(written["compartment"]);
        if (written.Contains("compartment"))
            _text.Comment("For R0 and the final size, name the infected compartments in a line such as: infected E, I");
        WriteDefinitions(written["variable"]);
        WriteDefinitions(model.Quantities.Where(quantity => _usage.IsWritten(quantity) && KeywordOf(quantity) is "let" or "output"));
        _text.StartParagraph();
        model.Reactions.ForEach(WriteReaction);
        _text.StartParagraph();
        WriteEvents();
        return _text.ToString();
    }

    // A name that only repeats the id is not worth a comment.
    private static string? RemarkOn(Quantity quantity) => quantity.Remark?.Replace(' ', '_') == quantity.Name ? null : quantity.Remark;

    private static string Side(IEnumerable<Change> changes)
    {
        static string Member(Change change)
        {
            double multiple = Math.Abs(change.Multiple.Number);
            return multiple == 1 ? change.Species.Name : $"{FormulaText.Of(multiple)} {change.Species.Name}";
        }
        return string.Join(" + ", changes.Select(Member));
    }

    // A constant that a rule gives and nothing reads, such as R0, is there to be reported.
    private string KeywordOf(Quantity quantity)
    {
        if (quantity.IsState)
            return plan.Compartments.Contains(quantity) ? "compartment" : "variable";
        if (quantity.Kind == QuantityKind.Helper)
            return "let";
        if (quantity.Kind == QuantityKind.Species || quantity.Varies || (quantity.Rule is not null && !_usage.IsRead(quantity)))
            return "output";
        return double.IsInfinity(quantity.StartValue) ? "let" : "param";
    }

    private void WriteHeading(IEnumerable<string> notes)
    {
        string title = ModelText.OneLine(model.Source.Attribute("name") ?? model.Source.Attribute("id") ?? "");
        if (title.Length > 0)
            _text.Statement($"title \"{title.Replace('"', '\'').Replace('”', '\'').Replace('“', '\'')}\"");
        double? seconds = TimeUnit.SecondsOf(model.Source);
        string? unit = seconds is null ? null : TimeUnit.NameOf(seconds.Value);
        if (unit is not null)
            _text.Statement($"unit {unit}");
        _text.StartParagraph();
        _text.Comment("Translated from SBML.");
        if (seconds is not null && unit is null)
            _text.Comment($"The file's unit of time is {FormulaText.Of(seconds.Value)} s. Dates would take it as a day.");
        if (model.UnitSizes.Count > 0)
            _text.Comment($"The size of {Prose.List(model.UnitSizes)} is 1, and is left out of the formulas.");
        if (model.Quantities.Exists(quantity => quantity.Kind == QuantityKind.Amount))
            _text.Comment("A species X that has an X_amount is a concentration.");
        foreach (string note in notes)
            _text.Comment(note);
    }

    private void WriteDefinitions(IEnumerable<Quantity> quantities)
    {
        _text.StartParagraph();
        foreach (var quantity in quantities)
        {
            string statement = $"{KeywordOf(quantity)} {quantity.Name} = {TextOf(quantity.Definition!, quantity.Name)}";
            if (_usage.Rates.TryGetValue(quantity, out var rate))
                statement += $" changes @ {TextOf(rate, quantity.Name)}";
            _text.Statement(statement, RemarkOn(quantity));
        }
    }

    private void WriteReaction(Reaction reaction)
    {
        string name = reaction.Rate.Name;
        if (reaction.Changes.Count == 0)
            _text.Comment($"The reaction {name} changes no species.");
        if (!plan.Flows.TryGetValue(reaction.Rate, out var directions))
            return;
        string used = Side(reaction.Changes.Where(change => change.Multiple.Number < 0));
        string made = Side(reaction.Changes.Where(change => change.Multiple.Number > 0));

        // Where a formula reads the reaction's rate, that has the reaction's own name.
        string forward = _usage.IsRead(reaction.Rate) ? model.Names.Fresh(name + "_flow") : name;
        if (!directions.Forward.Is(0) || directions.Backward.Is(0))
            WriteFlow(forward, $"{used} -> {made}", directions.Forward, RemarkOn(reaction.Rate));
        if (!directions.Backward.Is(0))
            WriteFlow(model.Names.Fresh(name + "_back"), $"{made} -> {used}", directions.Backward, remark: null);
    }

    private void WriteFlow(string name, string ends, Formula rate, string? remark) =>
        _text.Statement($"{name}: {ends.Trim()} @ {TextOf(rate, name)}", remark);

    // A condition that holds from the start does not fire, so such an event also waits for a variable that is set at t = 0.
    private void WriteEvents()
    {
        Formula? started = null;
        foreach (var each in model.Events)
        {
            var condition = each.Trigger;
            if (each.MayFireAtStart && !Triggers.IsSurelyFalseAtStart(condition))
            {
                started ??= WriteStart(each.Source);
                condition = Formula.Of(Operator.And, started, condition);
            }
            var settings = each.Assignments.Select(setting => $"{setting.Target.Name} = {TextOf(setting.Value, setting.Target.Name)}");
            string? remark = each.Source.Attribute("name") ?? each.Source.Attribute("id");
            _text.Statement($"when {TextOf(condition, "event")}: {string.Join(", ", settings)}", remark);
        }
    }

    private Formula WriteStart(Element source)
    {
        var started = new Quantity(model.Names.Fresh("started"), QuantityKind.Helper, source);
        _text.Statement($"variable {started.Name} = 0", "lets an event fire at t = 0");
        _text.Statement($"at 0: {started.Name} = 1");
        return Formula.Of(Operator.Greater, started, 0);
    }

    // The parts of a formula that is too large are written first, as statements of their own.
    private string TextOf(Formula formula, string owner)
    {
        Formula WritePart(Formula part)
        {
            var named = new Quantity(model.Names.Fresh(owner + "_part"), QuantityKind.Helper, model.Source);
            _text.Statement($"let {named.Name} = {FormulaText.Of(part)}");
            return named;
        }
        return FormulaText.Of(new FormulaCutter(WritePart).Fit(formula));
    }
}
