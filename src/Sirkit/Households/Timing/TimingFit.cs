using Sirkit.Estimation;

namespace Sirkit.Households.Timing;

/// <summary>The latent and infectious periods and the infection rate, fitted to households of two.</summary>
internal sealed class TimingFit
{
    private static readonly PeriodShape[] LatentShapes =
    [
        PeriodShape.Normal,
        PeriodShape.Gamma,
        PeriodShape.Lognormal,
        PeriodShape.ShiftedExponential,
    ];

    private readonly TimingModel _model;
    private readonly List<string> _warnings;

    /// <param name="study">The pairs.</param>
    /// <param name="latent">The law of the latent period, or under isolation of the incubation period.</param>
    /// <param name="infectious">The law of the infectious period; null for the design's default.</param>
    /// <param name="level">The intervals' level.</param>
    /// <param name="progress">Told the fraction done.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public TimingFit(
        PairStudy study,
        PeriodShape latent,
        PeriodShape? infectious,
        double level,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        if (study.Design == TimingDesign.Isolation && infectious is not (null or PeriodShape.Exponential or PeriodShape.Gamma))
            throw new InputException("Under isolation, `infectious` must be exponential or gamma.");
        Study = study;
        Latent = latent;
        Level = level;
        _warnings = [.. study.Warnings];
        _model = new TimingModel(study, latent, infectious ?? PeriodShape.Exponential);
        Maximum = LikelihoodSurface.Fit(_model.Likelihood(cancellationToken), level);
        Periods = study.Design == TimingDesign.Observed ? new InfectiousPeriods(study.Periods, infectious, level) : null;
        Infectious = study.Design == TimingDesign.Isolation ? infectious ?? PeriodShape.Exponential : Periods?.Shape;
        Estimates = [.. _model.Estimates(Maximum), .. Periods?.Estimates ?? []];

        Choices = CompareLatentLaws(infectious, progress, cancellationToken);
        _warnings.AddRange(EstimateCautions.Of(Estimates));
        _warnings.AddRange(DesignCautions());
    }

    public PairStudy Study { get; }

    public PeriodShape Latent { get; }

    /// <summary>Null where the infectious period is fixed.</summary>
    public PeriodShape? Infectious { get; }

    public double Level { get; }

    /// <summary>latent, or incubation.</summary>
    public string Period => _model.Period;

    /// <summary>Of the chains and gaps. Observed infectious periods have a likelihood of their own.</summary>
    public LikelihoodSurface Maximum { get; }

    public IReadOnlyList<ProfiledEstimate> Estimates { get; }

    /// <summary>Each law for the latent period that can be fitted, best first.</summary>
    public IReadOnlyList<PeriodChoice> Choices { get; }

    public InfectiousPeriods? Periods { get; }

    public IReadOnlyList<string> Warnings => _warnings;

    public Estimate this[string name] => Estimates.First(each => each.Name == name).Estimate;

    /// <summary>The expected households for each unit of gap, by either route, among those with a recorded gap.</summary>
    public (double[] BothPrimary, double[] Secondary) GapDensities(double[] gaps)
    {
        var law = _model.Law(Maximum.Best.Point);
        var timed = Study.Pairs.Where(pair => pair.Gap is not null).ToList();
        double bothPrimary = timed.Sum(pair =>
        {
            var (both, one) = law.Weigh(pair, _model.Share(Maximum.Best.Point), Study.Resolution);
            return pair.Households * both / (both + one);
        });

        // Observed periods are binned by rank, to keep a large study quick.
        var exposed = Study.Pairs.Where(pair => pair.Chain != PairChain.BothPrimary).OrderBy(pair => pair.FirstPeriod).ToList();
        var bins = exposed
            .Chunk(exposed.Count / 200 + 1)
            .Select(bin => (Period: bin[bin.Length / 2].FirstPeriod, Households: bin.Sum(pair => pair.Households)))
            .ToList();
        double scale =
            (timed.Sum(pair => pair.Households) - bothPrimary)
            / bins.Sum(bin => bin.Households * (1 - Math.Exp(law.LogEscape(bin.Period))));
        return (
            [.. gaps.Select(gap => gap < 0 ? 0 : bothPrimary * law.BothPrimaryDensity(gap))],
            [.. gaps.Select(gap => scale * bins.Sum(bin => bin.Households * law.SecondaryDensity(gap, bin.Period)))]
        );
    }

    private List<PeriodChoice> CompareLatentLaws(PeriodShape? infectious, IProgress<double>? progress, CancellationToken cancellationToken)
    {
        List<PeriodChoice> choices = [];
        foreach (var (index, shape) in LatentShapes.Index())
        {
            progress?.Report((4.0 + index) / (4 + LatentShapes.Length));
            if (shape == Latent)
                choices.Add(new PeriodChoice(shape, Maximum.Best.Value, Maximum.Aic));
            else if (TryOther(shape, infectious, cancellationToken) is { } other)
                choices.Add(other);
        }
        return [.. choices.OrderBy(choice => choice.Aic)];
    }

    private IEnumerable<string> DesignCautions()
    {
        if (_model.IsAtWidest(Maximum.Best.Point))
            yield return $"The {Period} period's deviation has reached its limit, the mean. Check whether the shortest intervals are between two primary cases.";
        if (Study.Count(PairChain.Alone) == 0)
            yield return "No household has a single case. If such households were not recorded, beta is much too high and the periods are biased; add them as chain 1.";
        if (Study.Design != TimingDesign.Observed && Study.Count(PairChain.BothPrimary) + Study.Count(PairChain.Either) == 0)
            yield return $"No household has two primary cases, so only the assumed laws separate the spread of the {Period} period from the infectious period.";
    }

    private PeriodChoice? TryOther(PeriodShape shape, PeriodShape? infectious, CancellationToken cancellationToken)
    {
        try
        {
            var best = new TimingModel(Study, shape, infectious ?? PeriodShape.Exponential).Likelihood(cancellationToken).Maximize();

            // Every law has two parameters, so all count as many as the main fit.
            if (best.Converged)
                return new PeriodChoice(shape, best.Value, 2 * Maximum.Dimensions - 2 * best.Value);
        }
        catch (Exception error) when (error is InputException or ComputationException)
        {
            // Said below.
        }
        _warnings.Add($"The {Prose.Hyphenated(shape)} law could not be fitted to these data, and is left out of the comparison.");
        return null;
    }
}
