using Sirkit.Networks;
using Sirkit.Reports.Json;
using Sirkit.Reports.Sweeps;

namespace Sirkit.Reports.Networks;

/// <summary>A network, or only its degrees.</summary>
internal sealed class NetworkJson(ContactNetwork? network, DegreeDistribution degrees)
{
    public string Network => network?.Name ?? degrees.Name;

    public int? Nodes => network?.NodeCount;

    public int? Edges => network?.EdgeCount;

    /// <summary>Those of weights, direction and times that were used.</summary>
    [OmitNull]
    public string[]? Uses => network?.Features.ToArray() is [_, ..] features ? features : null;

    [OmitNull]
    public int? Contacts => network?.Clock?.Contacts - network?.Loops;

    public long? LoopsDropped => network?.Loops;

    public long? RepeatsDropped => network?.Repeats;

    public double MeanDegree => degrees.Mean;

    public double DegreeVariance => degrees.Variance;
}

internal sealed class TransmissionJson(Transmission transmission, Immunization immunization)
{
    public double Transmissibility => transmission.Transmissibility;

    public double? Rate => transmission.Rates?.Rate;

    public double? Recovery => transmission.Rates?.Recovery;

    public double ImmuneShare => immunization.Share;

    public string Immunize => immunization.IsByDegree ? "degree" : "random";
}

/// <summary>Theory or simulation on a network, for one setting or over a sweep.</summary>
internal sealed class NetworkResultJson<TResult>(NetworkJson network, TResult? result = null)
    where TResult : class
{
    [Inline]
    public NetworkJson Network => network;

    [Inline]
    public TResult? Result => result;

    [OmitNull]
    public List<SweepPointJson<StoredJson<TResult>>>? Sweep { get; init; }
}

internal sealed record GeneratedNetworkJson([property: Inline] NetworkJson Network, double[] NodesByDegree);
