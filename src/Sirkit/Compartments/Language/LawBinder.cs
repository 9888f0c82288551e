namespace Sirkit.Compartments.Language;

/// <summary>Matches a distribution's arguments, given by place or by name, with those that it takes.</summary>
internal static class LawBinder
{
    public static readonly Dictionary<string, string[]> Stays = new()
    {
        ["gamma"] = ["mean", "shape"],
        ["lognormal"] = ["mean", "sd"],
        ["fixed"] = ["d"],
    };
    public static readonly Dictionary<string, string[]> Observations = new()
    {
        ["poisson"] = ["mean"],
        ["negbin"] = ["mean", "size"],
        ["normal"] = ["mean", "sd"],
        ["lognormal"] = ["median", "sdlog"],
        ["binomial"] = ["n", "p"],
    };
    public static readonly Dictionary<string, string[]> Priors = new()
    {
        ["normal"] = ["mean", "sd"],
        ["lognormal"] = ["median", "sdlog"],
        ["gamma"] = ["mean", "shape"],
        ["beta"] = ["a", "b"],
    };

    public static Law Bind(CallSyntax call, Dictionary<string, string[]> laws, Func<Syntax, int> bind)
    {
        string name = call.Function.Text;
        if (!laws.TryGetValue(name, out string[]? wanted))
        {
            throw new ModelError(
                call.Place,
                $"The distribution here must be {Prose.List(laws.Keys, "or")}.{Prose.Suggest(name, laws.Keys)}"
            );
        }

        string usage = $"{name}({string.Join(", ", wanted)})";
        var values = new Syntax?[wanted.Length];
        foreach (var (index, argument) in call.Arguments.Index())
        {
            int place = argument.Name is null ? index : Array.IndexOf(wanted, argument.Name.Text);
            if (place < 0 || place >= values.Length || values[place] is not null || argument.From is not null)
                throw new ModelError(argument.Name?.Place ?? argument.Value.Place, $"This does not fit {usage}.");
            values[place] = argument.Value;
        }
        return new Law(
            name,
            [.. values.Select((value, place) => bind(value ?? throw new ModelError(call.Place, $"{usage} lacks its {wanted[place]}.")))],
            call.Place
        );
    }
}
