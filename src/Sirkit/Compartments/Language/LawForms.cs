namespace Sirkit.Compartments.Language;

/// <summary>Another way to give a law, by other named arguments.</summary>
/// <param name="Law">Its name.</param>
/// <param name="Given">The names in this form.</param>
/// <param name="Gives">The names that the law itself takes.</param>
/// <param name="Convert">From the first to the second.</param>
internal sealed record LawForm(string Law, string[] Given, string[] Gives, Func<Term[], Term[]> Convert)
{
    public static IReadOnlyList<LawForm> All { get; } =
    [
        new("gamma", ["mean", "sd"], ["mean", "shape"], given => [given[0], Square(given[0] / Positive(given[1]))]),
        new("gamma", ["shape", "scale"], ["mean", "shape"], given => [given[0] * given[1], given[0]]),
        new("gamma", ["shape", "rate"], ["mean", "shape"], given => [given[0] / given[1], given[0]]),
        new("lognormal", ["median", "sdlog"], ["mean", "sd"], given => LognormalMoments(given[0], given[1])),
        new("lognormal", ["meanlog", "sdlog"], ["mean", "sd"], given => LognormalMoments(given[0].Apply(Operation.Exp), given[1])),
        new("lognormal", ["meanlog", "sdlog"], ["median", "sdlog"], given => [given[0].Apply(Operation.Exp), given[1]]),
        new("lognormal", ["mean", "sd"], ["median", "sdlog"], given => LognormalOnLogScale(given[0], given[1])),
        new("beta", ["mean", "sd"], ["a", "b"], given => BetaShapes(given[0], given[1])),
        new("fixed", ["mean"], ["d"], given => given),
    ];

    public string Usage => $"{Law}({string.Join(", ", Given.Select(name => $"{name} ="))})";

    private static Term Square(Term value) => value * value;

    // A deviation below 0 must fail the law's own check, and not pass for its square.
    private static Term Positive(Term value) => value.Apply(Operation.Max, value.Number(0));

    private static Term[] LognormalMoments(Term median, Term sdLog)
    {
        var ratio = Square(Positive(sdLog)).Apply(Operation.Exp);
        var mean = median * ratio.Apply(Operation.Sqrt);
        return [mean, mean * (ratio + -1).Apply(Operation.Sqrt)];
    }

    private static Term[] LognormalOnLogScale(Term mean, Term sd)
    {
        var ratio = Square(Positive(sd) / mean) + 1;
        return [mean / ratio.Apply(Operation.Sqrt), ratio.Apply(Operation.Log).Apply(Operation.Sqrt)];
    }

    private static Term[] BetaShapes(Term mean, Term sd)
    {
        var rest = -mean + 1;
        var size = mean * rest / Square(Positive(sd)) + -1;
        return [mean * size, rest * size];
    }
}
