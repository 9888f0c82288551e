using Sirkit.Households.Timing;
using Sirkit.Reports.Json;
using static Sirkit.Reports.Json.JsonTree;

namespace Sirkit.Reports.Households;

/// <summary>Latent and infectious periods, from households of two.</summary>
internal sealed class TimingJson(TimingFit fit)
{
    public long Households => fit.Study.Households;

    public string Design => Prose.Hyphenated(fit.Study.Design);

    public string Latent => Prose.Hyphenated(fit.Latent);

    public string? Infectious => fit.Infectious is { } shape ? Prose.Hyphenated(shape) : null;

    public double Level => fit.Level;

    public Dictionary<string, long> Chains => Named(Enum.GetValues<PairChain>(), Key, chain => (long)fit.Study.Count(chain));

    public Dictionary<string, EstimateJson> Parameters => EstimateJson.Named(fit.Estimates);

    public double LogLikelihood => fit.Maximum.Best.Value;

    public double Aic => fit.Maximum.Aic;

    public Dictionary<string, LawFitJson> Laws => LawFitJson.Of(fit.Choices);

    [OmitNull]
    public InfectiousPeriodsJson? InfectiousPeriods => fit.Periods is { } periods ? new(periods) : null;

    private static string Key(PairChain chain) => chain == PairChain.Either ? "unknown" : TimingReport.Name(chain);
}

internal sealed record LawFitJson(double LogLikelihood, double Aic)
{
    public static Dictionary<string, LawFitJson> Of(IEnumerable<PeriodChoice> choices) =>
        Named(choices, choice => Prose.Hyphenated(choice.Shape), choice => new LawFitJson(choice.LogLikelihood, choice.Aic));
}

internal sealed class InfectiousPeriodsJson(InfectiousPeriods periods)
{
    public long Cases => periods.Count;

    public double Mean => periods.Mean;

    public double Sd => periods.Sd;

    public double Median => periods.Median;

    public double Shortest => periods.Lengths[0].Length;

    public double Longest => periods.Lengths[^1].Length;

    public Dictionary<string, LawFitJson> Laws => LawFitJson.Of(periods.Choices);
}
