using Sirkit.Data.Households;
using Sirkit.Estimation;
using Sirkit.Households.Timing;
using Sirkit.Reports;
using Sirkit.Reports.Households;

namespace Sirkit.Requests;

/// <summary>What a study of households of two knows of the infectious period.</summary>
public enum PairDesign
{
    /// <summary>Its start and end are recorded for each case.</summary>
    Observed,

    /// <summary>It has one unknown length.</summary>
    Fixed,

    /// <summary>It ends when symptoms appear and the case is isolated.</summary>
    Isolation,
}

/// <summary>The law of a latent or incubation period.</summary>
public enum LatentLaw
{
    /// <summary>The normal law.</summary>
    Normal,

    /// <summary>A shortest period, and an exponential time after it.</summary>
    ShiftedExponential,

    /// <summary>The gamma law.</summary>
    Gamma,

    /// <summary>The lognormal law.</summary>
    Lognormal,
}

/// <summary>The law of an infectious period.</summary>
public enum InfectiousLaw
{
    /// <summary>The normal law.</summary>
    Normal,

    /// <summary>The gamma law.</summary>
    Gamma,

    /// <summary>The lognormal law.</summary>
    Lognormal,

    /// <summary>The exponential law.</summary>
    Exponential,
}

/// <summary>Estimates latent and infectious periods from households of two.</summary>
public sealed record HouseholdsTimingRequest : TabularRequest
{
    /// <summary>A CSV or TSV file or a workbook, perhaps in gzip or zip; or - for standard input.</summary>
    [DataSetting]
    public required string Data { get; init; }

    /// <summary>observed (infectious periods recorded), fixed (all of one length) or isolation (they end at symptoms).</summary>
    [Setting("observed (infectious periods recorded), fixed (all of one length) or isolation (they end at symptoms).")]
    public PairDesign? Design { get; init; }

    /// <summary>The law of the latent period, or under isolation of the incubation period: normal (default), shifted-exponential, gamma or lognormal.</summary>
    [Setting(
        "The law of the latent period, or under isolation of the incubation period: normal (default), shifted-exponential, gamma or lognormal."
    )]
    public LatentLaw? Latent { get; init; }

    /// <summary>The law of the infectious period. Isolation: exponential (default) or gamma. Observed: gamma (default), exponential, normal or lognormal.</summary>
    [Setting(
        "The law of the infectious period. Isolation: exponential (default) or gamma. Observed: gamma (default), exponential, normal or lognormal."
    )]
    public InfectiousLaw? Infectious { get; init; }

    /// <summary>The level of intervals and ranges. Default 0.95.</summary>
    [LevelSetting]
    public double? Level { get; init; }

    /// <inheritdoc cref="Request.Run"/>
    public new HouseholdsTimingResult Run(RequestContext? context = null, CancellationToken cancellationToken = default) =>
        (HouseholdsTimingResult)base.Run(context, cancellationToken);

    internal override Result Execute(Job job)
    {
        if (Design == PairDesign.Fixed)
            Refuse("has no use in the fixed design, where every infectious period is the same", nameof(Infectious));
        var study = PairFile.Read(job.Read(Data), Namesake<TimingDesign>(Design), TableOptions(), job.CancellationToken);
        var latent = Namesake<PeriodShape>(Latent) ?? PeriodShape.Normal;
        var fit = new TimingFit(
            study,
            latent,
            Namesake<PeriodShape>(Infectious),
            Level ?? Usual.Level,
            job.Progress,
            job.CancellationToken
        );
        return new HouseholdsTimingResult(TimingReport.Describe(fit), fit);
    }

    private static T? Namesake<T>(Enum? choice)
        where T : struct, Enum => choice is null ? null : Enum.Parse<T>(choice.ToString());
}

/// <summary>The periods and the rate of infection that fit a study of pairs.</summary>
public sealed class HouseholdsTimingResult : Result
{
    internal HouseholdsTimingResult(Report report, TimingFit fit)
        : base(report)
    {
        Parameters = fit.Estimates.ToDictionary(each => each.Name, each => each.Estimate).AsReadOnly();
        LogLikelihood = fit.Maximum.Best.Value;
        Aic = fit.Maximum.Aic;
    }

    /// <summary>By their keys in JSON, such as beta and latent_mean.</summary>
    public IReadOnlyDictionary<string, Estimate> Parameters { get; }

    /// <summary>At the estimates.</summary>
    public double LogLikelihood { get; }

    /// <summary>Akaike's criterion.</summary>
    public double Aic { get; }
}
