using Sirkit.Estimation;

namespace Sirkit.Households.Timing;

/// <summary>
/// The likelihood of a study of pairs. The point holds β; the latent mean (or threshold) and deviation; then, where the design has them, the
/// infectious mean and its coefficient of variation; and last, if some chains are unknown, the share of households with two primaries.
/// Where there is an infectious mean, β times it takes the place of β: data often fix that product while the period shrinks to nothing.
/// </summary>
internal sealed class TimingModel
{
    private const double Longest = 100;

    private readonly PairStudy _study;
    private readonly PeriodShape _latent;
    private readonly PeriodShape _infectious;
    private readonly List<Parameter> _parameters;
    private readonly double _meanGap;
    private readonly double _gapSd;
    private readonly double _leastGap;
    private readonly bool _mixed;

    public TimingModel(PairStudy study, PeriodShape latent, PeriodShape infectious)
    {
        _study = study;
        _latent = latent;
        _infectious = infectious;
        _mixed = study.Count(PairChain.Either) > 0;

        var secondary = LikelySecondary(TimedPairs());
        double count = secondary.Sum(pair => pair.Households);
        _meanGap = secondary.Sum(pair => pair.Households * pair.Gap!.Value) / count;
        if (!(_meanGap > 0))
        {
            throw new InputException(
                "On average the secondary cases come before the primaries. Give each interval as the second time less the first."
            );
        }
        double variance = secondary.Sum(pair => pair.Households * Math.Pow(pair.Gap!.Value - _meanGap, 2)) / count;
        _gapSd = Math.Max(0.02 * _meanGap, Math.Sqrt(variance));
        _leastGap = secondary.Min(pair => pair.Gap!.Value);
        _parameters = [.. ListParameters()];
    }

    /// <summary>What the period before the next case shows is called: latent, or under isolation, incubation.</summary>
    public string Period => _study.Design == TimingDesign.Isolation ? "incubation" : "latent";

    private Parameter Beta => Parameter.Positive("beta", 1e-6 / _meanGap, 1e3 / _meanGap);

    private bool HasThreshold => _latent == PeriodShape.ShiftedExponential;

    // These laws are searched by their coefficient of variation, up to 1. Beyond that they pile up at zero, and chase the shortest gaps.
    private bool IsSkewed => _latent is PeriodShape.Gamma or PeriodShape.Lognormal;

    private bool HasInfectiousSd => _study.Design == TimingDesign.Isolation && _infectious == PeriodShape.Gamma;

    public double? Share(ReadOnlySpan<double> point) => _mixed ? point[^1] : null;

    public PairLaw Law(ReadOnlySpan<double> point)
    {
        double beta = Math.Exp(_study.Design == TimingDesign.Observed ? point[0] : point[0] - point[3]);
        double sd = Math.Exp(point[2] + (IsSkewed ? point[1] : 0));
        var latent = PeriodLaw.Of(_latent, HasThreshold ? point[1] * _meanGap + sd : Math.Exp(point[1]), sd);
        return _study.Design switch
        {
            TimingDesign.Observed => new KnownExposureLaw(latent, beta, double.NaN),
            TimingDesign.Fixed => new KnownExposureLaw(latent, beta, Math.Exp(point[3])),
            _ => new IsolationLaw(latent, beta, new GammaPeriod(Math.Exp(point[3]), Math.Exp(point[3] + (HasInfectiousSd ? point[4] : 0)))),
        };
    }

    public Likelihood Likelihood(CancellationToken cancellationToken)
    {
        double Log(ReadOnlySpan<double> point)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var law = Law(point);
            double sum = 0;
            foreach (var pair in _study.Pairs)
            {
                var (both, one) = law.Weigh(pair, Share(point), _study.Resolution);
                sum += pair.Households * Math.Log(both + one);
            }
            return sum;
        }

        // A threshold has a kink at each gap and can have a peak between any two, so it starts from more places.
        double[] thresholds = HasThreshold ? [0.4, 0.75, 0.95] : [0];
        double[] periods = [1, 2.5, 0.3, 6];
        var starts = thresholds.SelectMany(threshold => periods.Select(period => Start(period, threshold)));
        return new Likelihood(_parameters, Log, [.. starts], HasThreshold ? LikelihoodShape.Kinked : LikelihoodShape.Smooth);
    }

    public IEnumerable<ProfiledEstimate> Estimates(LikelihoodSurface fit)
    {
        yield return _study.Design == TimingDesign.Observed ? fit.Estimate(0) : BetaFromDose(fit);
        if (HasThreshold)
            yield return MeanFromThreshold(fit);
        for (int index = 1; index < _parameters.Count; index++)
        {
            yield return index switch
            {
                2 when IsSkewed => LatentSd(fit),
                4 when HasInfectiousSd => InfectiousSd(fit),
                _ => fit.Estimate(index),
            };
        }
    }

    /// <summary>Whether a skewed law wants more spread than it is allowed.</summary>
    public bool IsAtWidest(double[] point) => IsSkewed && point[2] >= 0;

    // Short gaps of unknown chain are probably between two primaries.
    private static List<Pair> LikelySecondary(List<Pair> timed)
    {
        double mean = timed.Sum(pair => pair.Households * pair.Gap!.Value) / timed.Sum(pair => pair.Households);
        return timed.FindAll(pair => pair.Chain == PairChain.Secondary || pair.Gap > mean / 2);
    }

    // Those with a gap that may lead to a secondary case.
    private List<Pair> TimedPairs()
    {
        var timed = _study.Pairs.Where(pair => pair is { Gap: not null, Chain: PairChain.Secondary or PairChain.Either }).ToList();
        if (timed.DistinctBy(pair => pair.Gap).Count() < 3)
        {
            throw new InputException(
                "The periods cannot be estimated from fewer than three different intervals between a primary and a secondary case."
            );
        }

        bool needsPositiveGaps = _latent != PeriodShape.Normal && _study.Design != TimingDesign.Isolation;
        if (needsPositiveGaps && timed.Exists(pair => pair is { Chain: PairChain.Secondary, Gap: <= 0 }))
        {
            throw new InputException(
                $"A secondary case with an interval of 0 or less is impossible with a {Prose.Hyphenated(_latent)} latent period. Check its chain, or use `latent: normal`."
            );
        }
        return timed;
    }

    private IEnumerable<Parameter> ListParameters()
    {
        yield return _study.Design == TimingDesign.Observed ? Beta : Parameter.Positive("dose", 1e-7, 1e4);
        yield return HasThreshold ? new Parameter($"{Period}_threshold", 0, Longest, value => value * _meanGap) : Length($"{Period}_mean");
        yield return IsSkewed ? new Parameter("latent variation", Math.Log(1e-3), 0, Math.Exp) : Length($"{Period}_sd");
        if (_study.Design != TimingDesign.Observed)
            yield return Length("infectious_mean", least: 1e-6);
        if (HasInfectiousSd)
            yield return Parameter.Positive("variation", 0.01, 10);
        if (_mixed)
            yield return Parameter.Probability("coprimary_share");
    }

    // The dose over the infectious mean.
    private ProfiledEstimate BetaFromDose(LikelihoodSurface fit) =>
        fit.Derive(Beta, 3, point => point[0] - point[3], point => point[0] - point[3]);

    // The threshold plus the deviation.
    private ProfiledEstimate MeanFromThreshold(LikelihoodSurface fit)
    {
        double ToMean(ReadOnlySpan<double> point) => Math.Log(point[1] * _meanGap + Math.Exp(point[2]));
        double ToSd(ReadOnlySpan<double> point) => Math.Log(Math.Exp(point[2]) - point[1] * _meanGap);
        return fit.Derive(Length($"{Period}_mean"), 2, ToMean, ToSd);
    }

    // Each is a mean times its coefficient of variation.
    private ProfiledEstimate LatentSd(LikelihoodSurface fit) =>
        fit.Derive(Length($"{Period}_sd", least: 2e-3), 1, point => point[1] + point[2], point => point[1] - point[2]);

    private ProfiledEstimate InfectiousSd(LikelihoodSurface fit)
    {
        var sd = Length("infectious_sd", least: 0.02 * _gapSd / _meanGap);
        return fit.Derive(sd, 4, point => point[3] + point[4], point => point[4] - point[3]);
    }

    private double FirstGuessOfPeriod(double deviations) =>
        _study.Design switch
        {
            TimingDesign.Observed => Math.Max(1e-3 * _meanGap, _study.Pairs.Average(pair => pair.FirstPeriod)!.Value),
            TimingDesign.Isolation => deviations * _gapSd / 2,
            _ => deviations * _gapSd,
        };

    private Parameter Length(string name, double least = 1e-3) => Parameter.Positive(name, least * _meanGap, Longest * _meanGap);

    // From the moments of the gaps, for an infectious period of so many of their deviations.
    private double[] Start(double deviations, double thresholdShare)
    {
        double period = FirstGuessOfPeriod(deviations);
        double infected = _study.Count(PairChain.Secondary) + _study.Count(PairChain.Either);
        double escaped = _study.Count(PairChain.Alone);
        double dose = Math.Log((infected + escaped + 1) / (escaped + 0.5));
        double mean = _study.Design == TimingDesign.Isolation ? _meanGap + period / 2 : Math.Max(_meanGap - 0.4 * period, _meanGap / 2);
        double threshold = thresholdShare * (_study.Design == TimingDesign.Isolation ? mean : Math.Min(mean, _leastGap));
        double sd = HasThreshold ? mean - threshold : _gapSd / Math.Sqrt(Math.Max(1, deviations));
        double[] start =
        [
            Math.Log(_study.Design == TimingDesign.Observed ? dose / period : dose),
            HasThreshold ? threshold / _meanGap : Math.Log(mean),
            Math.Log(IsSkewed ? sd / mean : sd),
            Math.Log(period),
            Math.Log(0.7),
            0,
        ];
        Array.Resize(ref start, _parameters.Count);
        if (_mixed)
            start[^1] = 0.15;
        return start;
    }
}
