using Sirkit.Laws;

namespace Sirkit.Compartments.Language;

/// <summary>Matches a distribution's arguments, given by place or by name, with those that it takes.</summary>
internal static class LawBinder
{
    public static BoundLaw<TLaw> Bind<TLaw>(CallSyntax call, LawRole<TLaw> role, ExpressionGraph graph, Func<Syntax, int> bind)
        where TLaw : class, ILaw
    {
        string name = call.Function.Text;
        if (role.Find(name) is not { } law)
        {
            throw new ModelError(
                call.Place,
                $"The distribution here must be {Prose.List(role.Names, "or")}.{Prose.Suggest(name, role.Names)}"
            );
        }

        string[] wanted = [.. role.ArgumentsOf(law)];
        string usage = role.Usage(law);
        var forms = LawForm.All.Where(form => form.Law == name && form.Gives.SequenceEqual(wanted)).ToList();
        if (forms.Find(form => Fits(call, form)) is { } other)
        {
            Term[] given = [.. InOrder(call, other.Given, other.Usage).Select(value => new Term(graph, bind(value!)))];
            return new BoundLaw<TLaw>(law, [.. other.Convert(given).Select(term => term.Node)], call.Place);
        }
        var values = InOrder(call, wanted, Prose.List(forms.Select(form => form.Usage).Prepend(usage), "or"));
        var nodes = new int[wanted.Length];
        for (int place = 0; place < nodes.Length; place++)
            nodes[place] = bind(values[place] ?? throw new ModelError(call.Place, $"{usage} lacks its {wanted[place]}."));
        return new BoundLaw<TLaw>(law, nodes, call.Place);
    }

    // An argument without a name is the law's own first, such as the mean in gamma(5, sd = 2).
    private static bool Fits(CallSyntax call, LawForm form)
    {
        string? NameOf(ArgumentSyntax argument, int place) => argument.Name?.Text ?? form.Gives.ElementAtOrDefault(place);

        return call.Arguments.Select(NameOf).Order().SequenceEqual(form.Given.Order()) && call.Arguments[^1].Name is not null;
    }

    /// <summary>A call's arguments in the order wanted, with null for each that is absent.</summary>
    public static Syntax?[] InOrder(CallSyntax call, string[] wanted, string usage)
    {
        var values = new Syntax?[wanted.Length];
        foreach (var (index, argument) in call.Arguments.Index())
        {
            int place = argument.Name is null ? index : Array.IndexOf(wanted, argument.Name.Text);
            if (place < 0 || place >= values.Length || values[place] is not null || argument.From is not null)
                throw new ModelError(argument.Name?.Place ?? argument.Value.Place, $"This does not fit {usage}.");
            values[place] = argument.Value;
        }
        return values;
    }
}
