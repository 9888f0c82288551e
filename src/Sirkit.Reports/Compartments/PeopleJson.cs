using Sirkit.Reports.Description;
using Sirkit.Reports.Json;

namespace Sirkit.Reports.Compartments;

/// <summary>A final size or a peak, of whole people or of real numbers. Only whole people have probabilities.</summary>
internal sealed record PeopleJson(
    double Mean,
    double Sd,
    [property: InDigits] double? Median,
    [property: InDigits] double? Lower,
    [property: InDigits] double? Upper,
    [property: Inline] MeanIntervalJson? MeanInterval,
    [property: Inline] ProbabilitiesJson? Probabilities = null
)
{
    public static PeopleJson? Of(DistributionJson? counts) =>
        counts is null
            ? null
            : new(counts.Mean, counts.Sd, counts.Median, counts.Lower, counts.Upper, counts.MeanInterval, counts.Probabilities);

    public static PeopleJson? Of(AmountShape? amount) =>
        amount is null ? null : new(amount.Mean, amount.Sd, amount.Median, amount.Lower, amount.Upper, new(amount.MeanInterval));
}
