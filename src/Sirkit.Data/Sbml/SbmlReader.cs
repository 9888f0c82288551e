namespace Sirkit.Data.Sbml;

/// <summary>From the elements of a file to its quantities, reactions and events.</summary>
internal sealed class SbmlReader
{
    private readonly SbmlModel _model;
    private readonly Declarations _ids;
    private readonly MathReader _math;
    private readonly bool _isLevel2;
    private readonly bool _mayLackFormulas;

    private SbmlReader(Element root)
    {
        string version = root.Required("version");
        _isLevel2 = root.Required("level") == "2";
        bool isKnown = version is "1" or "2" || (_isLevel2 && version is "3" or "4" or "5");
        if (!isKnown)
            throw root.Unsupported($"version {Prose.Quote(version)} of SBML level {root.Required("level")}");
        _mayLackFormulas = !_isLevel2 && version == "2";
        SbmlGrammar.Check(root);
        _model = new SbmlModel(root.Child("model") ?? throw root.Error("The file has no <model>."), new ModelNames());
        _ids = new Declarations(_model);
        _math = new MathReader(_ids.Functions);
    }

    public static SbmlModel Read(Element root) => new SbmlReader(root).Read();

    private SbmlModel Read()
    {
        ReadRules();
        ReadInitialAssignments();
        var reactions = new ReactionReader(_model, _ids, _math, _isLevel2);
        _model.Reactions.AddRange(_model.Source.List("listOfReactions").Select(reactions.Read));
        _model.Events.AddRange(_model.Source.List("listOfEvents").Select(ReadEvent).OfType<SbmlEvent>());
        Dependencies.Settle(_model);
        EventChecks.Check(_model, _ids.RuledConcentrations);
        return _model;
    }

    // Only level 3 version 2 lets an element go without its formula, and it then has no effect.
    private Formula? FormulaOf(Element? element)
    {
        if (element is null || (_mayLackFormulas && !Declarations.HasFormula(element)))
            return null;
        return _math.Read(element, _ids.Meaning);
    }

    private void ReadRules()
    {
        foreach (var rule in _model.Source.List("listOfRules"))
        {
            if (FormulaOf(rule) is not { } formula)
                continue;
            var target = VaryingTarget(rule).Held!;
            if (target.Rule is not null || target.Rate is not null)
                throw rule.Error($"The {target.Source.Title} has a second rule.");
            if (rule.Name == "rateRule")
                target.Rate = formula;
            else
                target.Rule = formula;
        }
    }

    private Declared VaryingTarget(Element element)
    {
        var target = _ids.Target(element, "variable");
        return target.Source.Flag("constant", absent: false)
            ? throw element.Error($"The {target.Source.Title} is declared constant, so no rule or event may set it.")
            : target;
    }

    private void ReadInitialAssignments()
    {
        HashSet<Quantity> done = [];
        foreach (var assignment in _model.Source.List("listOfInitialAssignments"))
        {
            if (FormulaOf(assignment) is not { } formula)
                continue;
            var target = _ids.Target(assignment, "symbol");
            var held = target.Held!;
            if (held.Rule is not null || !done.Add(held))
                throw assignment.Error($"The {target.Source.Title} already has an assignment rule or an initial assignment.");
            held.Start = formula * target.Size;
        }
    }

    private SbmlEvent? ReadEvent(Element element)
    {
        var delay = element.Child("delay");
        if (FormulaOf(delay) is { } wait && Arithmetic.Fixed(wait) != 0)
            throw delay!.Unsupported($"the delay of the {element.Title}");
        if (element.Child("trigger") is null && !_mayLackFormulas)
            throw element.Error($"The {element.Title} has no trigger.");
        if (FormulaOf(element.Child("trigger")) is not { } trigger)
            return null;
        var assignments = ReadAssignments(element);
        return assignments.Count == 0 ? null : new(element, trigger, assignments) { Priority = FormulaOf(element.Child("priority")) };
    }

    private List<Assignment> ReadAssignments(Element element)
    {
        List<Assignment> assignments = [];
        HashSet<Quantity> done = [];
        foreach (var assignment in element.List("listOfEventAssignments"))
        {
            if (FormulaOf(assignment) is not { } formula)
                continue;
            var target = VaryingTarget(assignment);
            var held = target.Held!;
            if (held.Rule is not null || !done.Add(held))
                throw assignment.Error($"The {target.Source.Title} is already set by an assignment rule or by this event.");
            held.IsSetByEvent = true;
            assignments.Add(new Assignment(held, formula * target.Size) { Size = target.Size });
        }
        return assignments;
    }
}
