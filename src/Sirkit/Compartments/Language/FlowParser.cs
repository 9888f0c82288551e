using System.Globalization;

namespace Sirkit.Compartments.Language;

/// <summary>Parses what changes the state: flows, the change of a variable, and assignments.</summary>
internal class FlowParser(List<Token> tokens, SourceText source) : ExpressionParser(tokens)
{
    /// <summary>Whether "at" or "when" comes next, and is not the name of a flow or of a compartment.</summary>
    protected bool StartsMoment => (Current.Is("at") || Current.Is("when")) && !Peek(1).Is("->") && !Peek(1).Is("[") && !Peek(1).Is(":");

    protected FlowSyntax Flow()
    {
        var (name, moment) = Prefixes();
        var sources = Current.Is("->") ? [] : Ends("a compartment or '->'");
        var arrow = Expect("->");
        bool hasTargets = Current.Kind is TokenKind.Name or TokenKind.Number && !Current.Is("after") && !Current.Is("moves");
        var targets = hasTargets ? Ends("a compartment") : [];
        int start = Position;
        var kind = KindOfFlow(hasMoment: moment is not null);
        var amount = Value();
        var share = kind == FlowKind.Stay && Accept("share") ? Value() : null;
        ExpectEnd();
        return new FlowSyntax(arrow.Place, kind, sources, targets, amount, TextFrom(start))
        {
            Name = name,
            Share = share,
            Moment = moment,
        };
    }

    /// <summary>"changes @ RATE", as a flow into the variable.</summary>
    protected FlowSyntax Change(NameSyntax variable)
    {
        int start = Position;
        var word = Take();
        Expect("@", " and the rate of change");
        var rate = Value();
        return new FlowSyntax(word.Place, FlowKind.Change, [], [new EndSyntax(variable)], rate, TextFrom(start));
    }

    protected DiffusionSyntax Diffusion()
    {
        const string example = ", as in 'diffuse I over x, y @ 0.3',";
        var word = Take();
        var compartments = Separated(() => Reference("a compartment"));
        Expect("over", " and the indexes" + example);
        var over = Separated(() => Expect("an index", TokenKind.Name));
        int start = Position;
        Expect("@", " and each person's rate" + example);
        var rate = Value();
        return new DiffusionSyntax(word.Place, compartments, over, rate, TextFrom(start));
    }

    protected List<AssignmentSyntax> Assignments()
    {
        var moment = Moment();
        Expect(":");
        return Separated(() => Assignment(moment));
    }

    private AssignmentSyntax Assignment(MomentSyntax moment)
    {
        int start = Position;
        var target = Reference("a variable to set, or a flow");
        Expect("=", " and a value, or '->' and a move,");
        var value = Value();
        return new AssignmentSyntax(moment, target, value, TextFrom(start));
    }

    // "name:" and "at time:" or "when condition:", in either order.
    private (Token? Name, MomentSyntax? Moment) Prefixes()
    {
        Token? name = null;
        MomentSyntax? moment = null;
        for (int prefix = 0; prefix < 2; prefix++)
        {
            if (name is null && Current.Kind == TokenKind.Name && Peek(1).Is(":"))
                name = Take();
            else if (moment is null && StartsMoment)
                moment = Moment();
            else
                break;
            Expect(":");
        }
        return (name, moment);
    }

    private MomentSyntax Moment()
    {
        int start = Position;
        var word = Take();
        var value = Value();
        return new MomentSyntax(word.Place, value, IsCondition: word.Is("when"), TextFrom(start));
    }

    private List<EndSyntax> Ends(string what)
    {
        List<EndSyntax> ends = [End(what)];
        while (Accept("+"))
            ends.Add(End("a compartment"));
        return ends;
    }

    private EndSyntax End(string what)
    {
        bool hasMultiple = Current.Kind == TokenKind.Number && (Peek(1).Kind == TokenKind.Name || Peek(1).Is("*"));
        if (!hasMultiple)
            return new EndSyntax(Reference(what));
        var multiple = Take();
        Accept("*");
        double count = double.Parse(multiple.Text, CultureInfo.InvariantCulture);
        return count is > 0 and <= 1e6
            ? new EndSyntax(Reference("a compartment"), count)
            : throw new ModelError(multiple.Place, "A multiple must be above 0, and at most a million.");
    }

    private FlowKind KindOfFlow(bool hasMoment)
    {
        if (hasMoment)
            return Accept("moves") ? FlowKind.Campaign : throw Unexpected("'moves' and the number moved");
        if (Accept("@"))
            return FlowKind.Rate;
        if (Accept("after"))
            return FlowKind.Stay;
        if (Current.Is("moves"))
            throw new ModelError(Current.Place, "A move needs its time, as in 'at 45: S -> R moves 100', or a condition after 'when'.");
        if (Current.Is("->"))
            throw new ModelError(Current.Place, "A flow has one arrow. Give each step its own line and rate.");
        throw Unexpected("'@' and a rate, or 'after' and a length of stay,");
    }

    // What has been read since a token, without its comments, and joined up where it runs over several lines.
    private string TextFrom(int start)
    {
        string Between(Place first, Place last) => source.Lines[first.Line - 1][first.Column..(last.Column + last.Length)];

        var lines = Tokens[start..Position].GroupBy(token => token.Place.Line);
        return string.Join(' ', lines.Select(line => Between(line.First().Place, line.Last().Place)));
    }
}
