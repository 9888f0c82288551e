using Sirkit.Households;
using Sirkit.Households.People;
using Sirkit.Households.People.Onsets;
using Sirkit.Reports.Json;
using static Sirkit.Reports.Json.JsonTree;

namespace Sirkit.Reports.Households;

/// <summary>What only a model of people has.</summary>
internal sealed class PersonModelJson(HouseholdFit fit, PeopleList people)
{
    public Dictionary<string, EstimateJson> VaccineEffectiveness =>
        Named(fit.VaccineEffectiveness, each => each.Key, each => new EstimateJson(each.Value));

    /// <summary>By covariate, the group that its ratios are set against.</summary>
    public Dictionary<string, string> Reference =>
        Named(
            people.Covariates.Where(covariate => covariate.Levels is [_, ..]),
            covariate => covariate.Name,
            covariate => covariate.Levels![0]
        );

    /// <summary>From a lag of one day.</summary>
    [OmitNull]
    public double[]? SerialInterval => fit.ByPerson!.SerialInterval?.Weights[1..];

    [OmitNull]
    public SourceJson[]? Sources =>
        fit.ByPerson!.Onsets is null ? null : [.. fit.ByPerson.Sources.Select(sources => new SourceJson(sources, people))];
}

/// <summary>A case, and their likeliest source.</summary>
internal sealed class SourceJson(CaseSources sources, PeopleList people)
{
    public string Household => sources.Timeline.Household.Name;

    public int Member => sources.Member + 1;

    public int? Line => SourceTable.LineOf(sources.Timeline, sources.Member, people);

    public object? Onset => SourceTable.OnsetOf(sources, people);

    public string Source => sources.Likeliest is null ? SourceTable.Outside : "member";

    public int? SourceMember => sources.Likeliest + 1;

    public int? SourceLine => SourceTable.LineOf(sources.Timeline, sources.Likeliest, people);

    public double Probability => sources.Chances.Max();

    public double Outside => sources.Chances[^1];
}

internal sealed class AttackRateJson(AttackRate rate)
{
    [Inline]
    public EstimateJson Estimate => new(rate.Estimate);

    public long Infected => rate.Infected;

    public long Contacts => rate.Contacts;
}

internal sealed class AttackRatesJson(AttackRates rates)
{
    [Inline]
    public AttackRateJson Overall => new(rates.Overall);

    public Dictionary<string, Dictionary<string, AttackRateJson>> By => Tables(isOfPrimary: false);

    public Dictionary<string, Dictionary<string, AttackRateJson>> ByPrimary => Tables(isOfPrimary: true);

    private Dictionary<string, Dictionary<string, AttackRateJson>> Tables(bool isOfPrimary) =>
        Named(
            rates.ByCovariate.Where(table => table.IsOfPrimary == isOfPrimary),
            table => table.Covariate,
            table => Named(table.Groups.DistinctBy(group => group.Group), group => group.Group, group => new AttackRateJson(group.Rate))
        );
}
