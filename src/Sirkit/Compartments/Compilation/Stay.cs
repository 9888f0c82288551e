using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Compilation;

/// <summary>One exit by length of stay: the share of entrants who take it, and the law of their time D in the compartment.</summary>
/// <param name="Flow">The flow's place in the model.</param>
/// <param name="Share">Of all who enter.</param>
/// <param name="Law">gamma (mean, shape), lognormal (mean, sd), fixed (d), or list (the chances of 1, 2, ... units of time).</param>
/// <param name="Arguments">As the law lists them.</param>
internal sealed record Stay(int Flow, double Share, string Law, double[] Arguments)
{
    private const int MostStages = 1000;

    public double Mean => Law == "list" ? Arguments.Select((chance, index) => chance * (index + 1)).Sum() : Arguments[0];

    /// <summary>The number of exponential stages that make up the stay, if any do.</summary>
    public int? Stages => Law == "gamma" && double.IsInteger(Arguments[1]) && Arguments[1] <= MostStages ? (int)Arguments[1] : null;

    private double LogSd => Math.Sqrt(LogMath.Log1P(Math.Pow(Arguments[1] / Arguments[0], 2)));

    /// <summary>A model's stays, with each compartment's shares scaled to add up to exactly one.</summary>
    public static List<Stay> Of(CheckedModel model, double[] nodes, Diagnostics? diagnostics)
    {
        List<Stay> stays = [];
        foreach (var exits in model.Flows.Index().Where(flow => flow.Item.Stay is not null).GroupBy(flow => flow.Item.From))
        {
            var own = exits.Select(exit => Read(exit.Index, exit.Item, nodes, diagnostics)).ToList();
            double total = own.Sum(stay => stay.Share);
            if (!(Math.Abs(total - 1) < 1e-6))
            {
                diagnostics?.Add(
                    exits.Last().Item.Stay!.Place,
                    Invariant(
                        $"The weights and shares of the exits from {model.Compartments[exits.Key].Name} add up to {total:g9}, and must add up to 1."
                    )
                        + (
                            own.Count > 1
                                ? $" They are on {Prose.List(exits.Select(exit => $"line {exit.Item.Syntax.Place.Line}").Distinct())}."
                                : ""
                        )
                );
            }
            stays.AddRange(own.Select(stay => stay with { Share = stay.Share / total }));
        }
        return stays;
    }

    /// <summary>One person's length of stay.</summary>
    public double Draw(ref RandomStream random) =>
        Law switch
        {
            "list" => 1 + CountSampler.Choose(ref random, Arguments),
            "fixed" => Mean,
            "gamma" => Mean / Arguments[1] * Math.Exp(ContinuousSampler.LogGamma(ref random, Arguments[1])),
            _ => Mean * Math.Exp(LogSd * (ContinuousSampler.Normal(ref random) - LogSd / 2)),
        };

    /// <summary>E max(D - time, 0).</summary>
    public double Excess(double time) =>
        Law switch
        {
            "list" => Arguments.Select((chance, index) => chance * Math.Max(0, index + 1 - time)).Sum(),
            "fixed" => Math.Max(0, Mean - time),
            "gamma" => Mean * SpecialFunctions.GammaUpperRegularized(Arguments[1] + 1, time * Arguments[1] / Mean)
                - time * SpecialFunctions.GammaUpperRegularized(Arguments[1], time * Arguments[1] / Mean),
            _ => Mean * Normal.CDF(0, 1, Math.Log(Mean / time) / LogSd + LogSd / 2)
                - time * Normal.CDF(0, 1, Math.Log(Mean / time) / LogSd - LogSd / 2),
        };

    /// <summary>
    /// The exit rate k of the exponential stay that has the same E exp(-rD), that is k/(k + r). With it, any law can stand in a matrix for
    /// one growth rate, or one rate of infecting.
    /// </summary>
    public double EquivalentRate(double r)
    {
        if (Math.Abs(r * Mean) < 1e-12)
            return 1 / Mean;

        // 1/E exp(-rD) - 1, which is -1 where the mean does not exist.
        double FromShortfall(double shortfall) => double.IsFinite(shortfall) ? -shortfall / (1 + shortfall) : -1;
        return r
            / Law switch
            {
                "list" => FromShortfall(
                    Arguments.Select((chance, index) => chance == 0 ? 0 : chance * LogMath.ExpM1(-r * (index + 1))).Sum()
                ),
                "fixed" => LogMath.ExpM1(r * Mean),
                "gamma" => r * Mean <= -Arguments[1] ? -1 : LogMath.ExpM1(Arguments[1] * LogMath.Log1P(r * Mean / Arguments[1])),
                _ => r < 0
                    ? -1
                    : FromShortfall(
                        Enumerable
                            .Range(-80, 161)
                            .Sum(k => 0.1 * Normal.PDF(0, 1, 0.1 * k) * LogMath.ExpM1(-r * Mean * Math.Exp(LogSd * (0.1 * k - LogSd / 2))))
                    ),
            };
    }

    private static Stay Read(int index, Flow flow, double[] nodes, Diagnostics? diagnostics)
    {
        var law = flow.Stay!;
        double[] arguments = [.. law.Arguments.Select(node => nodes[node])];
        bool list = law.Name == "list";
        double share = list ? arguments.Sum() : nodes[flow.Amount];
        if (!arguments.All(value => (list ? value >= 0 : value > 0) && double.IsFinite(value)) || !(share >= 0))
            diagnostics?.Add(law.Place, "A stay's weights and share must be 0 or more, and its mean, shape and sd above 0.");
        return new Stay(
            index,
            share,
            law.Name,
            !list ? arguments
                : share > 0 ? [.. arguments.Select(weight => weight / share)]
                : [1]
        );
    }
}
