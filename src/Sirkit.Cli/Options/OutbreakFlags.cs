using System.CommandLine;
using Sirkit.Chains;
using Sirkit.Ensembles;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Options;

/// <summary>The options that set up a chain-binomial outbreak, or a sweep of them.</summary>
internal sealed class OutbreakFlags
{
    private static readonly string[] RiskNames = ["p", "q", "beta"];
    private static readonly string[] Sweepable = [.. RiskNames, "susceptible", "population", "immune", "infectious", "generations"];

    private readonly RiskFlags _risk = new();
    private readonly Option<ChainLawKind?> _model = Choice<ChainLawKind>("--model", "reed-frost (default), greenwood, general or sis.");
    private readonly Option<SweepAxis[]> _sweep = SweepFlag.Create(Prose.List(Sweepable, "or"));

    private readonly Option<SweepAxis?> _immune = CommonOptions.Immune();

    private readonly Option<long?> _susceptible = Whole(
        "--susceptible",
        "The people who can be infected, not counting the first cases.",
        0,
        ChainEpidemic.LargestGroup
    );
    private readonly Option<long?> _population = Whole(
        "--population",
        "Everyone, the immune and the first cases included; in place of --susceptible.",
        1,
        ChainEpidemic.LargestGroup
    );
    private readonly Option<long?> _infectious = Whole("--infectious", "The first cases. Default 1.", 1, ChainEpidemic.LargestGroup);
    private readonly Option<long?> _generations = CommonOptions.GenerationsFollowed();

    // The name that the first cases have on a network.
    public OutbreakFlags() => _infectious.Aliases.Add("--initial");

    public Option[] All => [_model, _susceptible, _population, _immune, _infectious, .. _risk.All, _generations, _sweep];

    /// <summary>The sweep, which has no axis if none was asked for, and the outbreak at each of its points. All are checked before any is run.</summary>
    public (Sweep Sweep, List<(ChainEpidemic Epidemic, long Immune)> Outbreaks) Read(Invocation call)
    {
        var sweep = SweepFlag.Over(call.Get(_sweep), Sweepable);
        Dictionary<string, SweepAxis> Swept(double[] point) =>
            sweep.Axes.Zip(point, (axis, value) => axis with { Values = [value] }).ToDictionary(axis => axis.Name);
        return (sweep, [.. sweep.Points.Select(point => sweep.At(point, () => Outbreak(call, Swept(point))))]);
    }

    // A swept value takes the place of the option of its name. Swept counts are rounded, since from:to:count seldom divides evenly.
    private (ChainEpidemic Epidemic, long Immune) Outbreak(Invocation call, Dictionary<string, SweepAxis> swept)
    {
        long? Count(Option<long?> option) => swept.TryGetValue(option.Name[2..], out var axis) ? Round(axis.Values[0]) : call.Get(option);
        long infectious = Count(_infectious) ?? 1;
        long immune = 0;
        var immunity = swept.GetValueOrDefault("immune") ?? call.Get(_immune);
        if (Count(_susceptible) is null == Count(_population) is null)
            throw new InputException("Give the group's size one way: --susceptible, or --population with any --immune.");
        if (Count(_population) is { } population)
        {
            if (immunity is { Values: [var value] })
            {
                immune =
                    immunity.IsPercent ? Round(population * value / 100)
                    : value is > 0 and < 1 ? throw new InputException("Give immune as a count, or as a percentage such as 25%.")
                    : Round(value);
            }

            if (immune < 0 || immune + infectious > population)
            {
                throw new InputException(
                    $"A --population of {Prose.Count(population)} cannot hold {Prose.Count(immune)} --immune and {Prose.Count(infectious)} --infectious."
                );
            }
        }
        else if (immunity is not null)
        {
            throw new InputException("--immune is a part of --population. With --susceptible, the immune are already left out.");
        }
        long susceptible = Count(_susceptible) ?? Count(_population)!.Value - immune - infectious;
        return (
            new ChainEpidemic(
                Law(call, swept),
                susceptible,
                infectious,
                Count(_generations) is { } last ? (int)Math.Clamp(last, 0, int.MaxValue) : null
            ),
            immune
        );

        static long Round(double value) => (long)Math.Round(Math.Clamp(value, -1e15, 1e15), MidpointRounding.AwayFromZero);
    }

    private ChainLaw Law(Invocation call, Dictionary<string, SweepAxis> swept)
    {
        var kind = call.Get(_model) ?? ChainLawKind.ReedFrost;
        var (name, values) = RiskNames.Where(swept.ContainsKey).ToList() switch
        {
            [] => _risk.Require(call),
            [var one] when _risk.Given(call) is not { Values.Length: > 1 } => (one, [.. swept[one].Values]),
            _ => throw new InputException("A sweep can vary only one of p, q and beta, and not a list of them."),
        };
        if (values.Length > 1 && kind != ChainLawKind.General)
            throw new InputException($"Only the general model takes a list for --{name}. Add --model general.");
        return values.Any(value => value < 0 || (value > 1 && name != "beta"))
            ? throw new InputException($"{name} must be {(name == "beta" ? "0 or more" : "from 0 to 1")}.")
            : new ChainLaw(kind, [.. values.Select(value => RiskFlags.LogEscape(name, value))]);
    }
}
