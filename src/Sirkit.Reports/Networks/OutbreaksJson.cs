using Sirkit.Reports.Json;

namespace Sirkit.Reports.Networks;

/// <summary>Simulated outbreaks for one setting. A sweep's points leave the lists and the course out.</summary>
internal sealed record OutbreaksJson(
    [property: Inline] TransmissionJson Transmission,
    long Immune,
    long Infectious,
    long Runs,
    double Level,
    DistributionJson FinalSize,
    OutbreakSplitJson? Outbreaks,
    DistributionJson Peak,
    TimeDistributionJson PeakTime,
    [property: Inline] OutbreakCourseJson? Course,
    [property: Inline] PeopleOnNetworkJson? People
);

internal sealed record OutbreakCourseJson(
    double[] Time,
    Dictionary<string, SeriesJson> Series,
    Dictionary<string, SeriesJson> Flows,
    ChancesJson Extinction
);
