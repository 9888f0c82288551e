using Sirkit.Compartments.Language;
using Sirkit.Laws;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Compilation;

/// <summary>One exit by length of stay: the share of entrants who take it, and the law of their time D in the compartment.</summary>
/// <param name="Flow">The flow's place in the model.</param>
/// <param name="Share">Of all who enter.</param>
/// <param name="Law">The name of one of <see cref="LawRegistry.Stays"/>.</param>
/// <param name="Arguments">As the law lists them.</param>
internal sealed record Stay(int Flow, double Share, string Law, double[] Arguments)
{
    public IStayLaw Definition { get; } = LawRegistry.Stays[Law];

    public double Mean => Definition.Mean(Arguments);

    /// <summary>The number of exponential stages that make up the stay, if any do and they are not too many.</summary>
    public int? Stages
    {
        get
        {
            double? stages = Definition.Stages(Arguments);
            return stages <= GammaStages.MostStages ? (int)stages : null;
        }
    }

    /// <summary>A model's stays, with each compartment's shares scaled to add up to exactly one.</summary>
    public static List<Stay> Of(CheckedModel model, double[] nodes, Diagnostics? diagnostics)
    {
        List<Stay> stays = [];
        foreach (var exits in model.Flows.Index().Where(flow => flow.Item.Stay is not null).GroupBy(flow => flow.Item.From))
        {
            var own = exits.Select(exit => Read(exit.Index, exit.Item, nodes, diagnostics)).ToList();
            double total = own.Sum(stay => stay.Share);
            if (!(Math.Abs(total - 1) < 1e-6))
                diagnostics?.Add(exits.Last().Item.Stay!.Place, WrongTotal(model, [.. exits.Select(exit => exit.Item)], total));
            stays.AddRange(own.Select(stay => stay with { Share = stay.Share / total }));
        }
        return stays;
    }

    /// <summary>One person's length of stay.</summary>
    public double Draw(ref RandomStream random) => Definition.Draw(ref random, Arguments);

    /// <summary>E max(D - time, 0).</summary>
    public double Excess(double time) => Definition.Excess(time, Arguments);

    /// <summary>
    /// The exit rate k of the exponential stay that has the same E exp(-rD), that is k/(k + r). With it, any law can stand in a matrix for
    /// one growth rate, or one rate of infecting.
    /// </summary>
    public double EquivalentRate(double r) => Math.Abs(r * Mean) < 1e-12 ? 1 / Mean : r / Definition.DiscountOdds(r, Arguments);

    private static Stay Read(int index, Flow flow, double[] nodes, Diagnostics? diagnostics)
    {
        var law = flow.Stay!.Definition;
        double[] arguments = [.. flow.Stay.Arguments.Select(node => nodes[node])];
        double share = law.IsDaily ? arguments.Sum() : nodes[flow.Amount];
        if (!law.Allows(arguments) || !(share >= 0))
            diagnostics?.Add(flow.Stay.Place, "A stay's weights and share must be 0 or more, and its mean, shape and sd above 0.");
        if (law.IsDaily)
            arguments = share > 0 ? [.. arguments.Select(weight => weight / share)] : [1];
        return new Stay(index, share, law.Name, arguments);
    }

    private static string WrongTotal(CheckedModel model, List<Flow> exits, double total)
    {
        string compartment = model.Compartments[exits[0].From].Name;
        string fault = Invariant($"The weights and shares of the exits from {compartment} add up to {total:g9}, and must add up to 1.");
        var lines = exits.Select(exit => $"line {exit.Syntax.Place.Line}").Distinct();
        return exits.Count > 1 ? $"{fault} They are on {Prose.List(lines)}." : fault;
    }
}
