using Sirkit.Reports.Json;
using Sirkit.Reports.Networks;
using Sirkit.Reports.Places;

namespace Sirkit.Reports.Compartments;

/// <summary>What an engine or the exact solver gave: once, under every scenario, or over a sweep.</summary>
internal sealed class RunJson(RunSettingsJson settings, CourseJson? course = null)
{
    [Inline]
    public RunSettingsJson Settings => settings;

    [Inline]
    public CourseJson? Course => course;

    [OmitNull]
    public Dictionary<string, ScenarioJson>? Scenarios { get; init; }

    [OmitNull]
    public CourseJson[]? Sweep { get; init; }
}

/// <summary>What does not differ between the results of one request.</summary>
internal sealed record RunSettingsJson(
    string? Title,
    string Engine,
    double? Dt,
    double[]? Time,
    string?[]? Dates,
    [property: OmitNull] double? Level = null,
    [property: OmitNull] long? Runs = null,
    [property: OmitNull] string? Unit = null,
    [property: Inline] NetworkJson? Network = null
);

internal sealed record ScenarioJson(double? CasesAverted, double? CasesAvertedSe, [property: Inline] CourseJson Course);

/// <summary>One result. Which of its parts it has depends on what gave it.</summary>
internal sealed record CourseJson(
    Dictionary<string, double> Values,
    double? Cases,
    Dictionary<string, SeriesJson>? Series,
    Dictionary<string, SeriesJson>? Flows
)
{
    [OmitNull]
    public Dictionary<string, SwitchJson>? Switches { get; init; }

    [Inline]
    public DeterministicJson? Deterministic { get; init; }

    [Inline]
    public StochasticJson? Stochastic { get; init; }

    [Inline]
    public PeakJson? Peak { get; init; }

    [Inline]
    public LongRunJson? LongRun { get; init; }

    [Inline]
    public OnNetworkJson? OnNetwork { get; init; }

    [Inline]
    public PlacesJson? Places { get; init; }
}

/// <summary>Only a deterministic run has spells.</summary>
internal sealed record SwitchJson(double TimeOn, [property: OmitNull] SpellJson[]? Spells = null);

internal sealed record SpellJson(double From, double To);

internal sealed record DeterministicJson(double[]? ReproductionNumber);

internal sealed record StochasticJson(ExtinctionJson? Extinction, PeopleJson? FinalSize, OutbreakSplitJson? Outbreaks);

internal sealed record ExtinctionJson(double[]? Probabilities, bool CanReturn, [property: Inline] ExtinctionTimeJson? Time);

internal sealed record ExtinctionTimeJson(double? MeanTime, double? SdTime, double? MeanTimeFromQuasiStationary);

internal sealed record PeakJson(PeopleJson? Peak, TimeDistributionJson? PeakTime);

internal sealed record LongRunJson(
    Dictionary<string, DistributionJson?>? QuasiStationary,
    int States,
    double LostMass,
    Dictionary<string, string> NotApplicable
);
