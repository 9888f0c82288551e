using Sirkit.Chains;
using Sirkit.Estimation;
using Sirkit.Households.Laws;
using Sirkit.Numerics;

namespace Sirkit.Households.Fitting;

/// <summary>
/// Becker's general model. The point holds p_i for each number of cases i that somebody was, or may have been, exposed to. For expected
/// counts, any other number takes the risk of the nearest smaller one.
/// </summary>
internal sealed class GeneralParameterization : Parameterization
{
    private readonly Stratum[] _strata;
    private readonly CancellationToken _cancellationToken;

    // By number infectious. From final sizes the infections are unknown, and the exposures are the most there can have been.
    private readonly long[] _exposures;
    private readonly long[] _infections;
    private readonly List<int> _exposed = [];

    public GeneralParameterization(StudyDesign design, Stratum[] strata, CancellationToken cancellationToken)
        : base(design, cancellationToken)
    {
        _strata = strata;
        _cancellationToken = cancellationToken;
        _exposures = new long[design.LargestSize + 1];
        _infections = new long[_exposures.Length];
        foreach (var stratum in strata)
        {
            for (int k = 0; k < stratum.Counts.Length; k++)
                CountExposures(stratum.Outcomes[k], stratum.Counts[k]);
        }
        for (int infectious = 1; infectious < _exposures.Length; infectious++)
        {
            if (_exposures[infectious] > 0)
                _exposed.Add(infectious);
        }
    }

    public override IReadOnlyList<Parameter> Parameters =>
        field ??= [.. _exposed.Select(infectious => Parameter.Probability($"p{infectious}"))];

    /// <summary>The numbers infectious that have a parameter, in the order of the point.</summary>
    public IReadOnlyList<int> Exposed => _exposed;

    public override HouseholdLaw Law(ReadOnlySpan<double> point, int pattern)
    {
        var logEscapes = new double[_exposed[^1]];
        for (int k = 0; k < point.Length; k++)
            logEscapes.AsSpan(k == 0 ? 0 : _exposed[k] - 1).Fill(LogMath.Log1P(-point[k]));
        return new PlainLaw(new ChainLaw(ChainLawKind.General, logEscapes));
    }

    public override Likelihood Likelihood()
    {
        if (Design.HasChains)
            return LikelihoodOf(_strata, [Shares()], LikelihoodShape.Solved);
        double[] Rising(double risk, double power) =>
            [.. _exposed.Select(infectious => Math.Min(0.99, 1 - Math.Pow(1 - risk, Math.Pow(infectious, power))))];
        return LikelihoodOf(_strata, [.. new[] { 1.0, 0, 2, -1 }.SelectMany(power => Scan(risk => Rising(risk, power)))]);
    }

    public override Func<int, HouseholdLaw> Refit(Stratum[] strata, double[] start)
    {
        if (!Design.HasChains)
            return base.Refit(strata, start);
        var own = new GeneralParameterization(Design, strata, _cancellationToken);
        return pattern => own.Law(own.Shares(), pattern);
    }

    public override IEnumerable<ProfiledEstimate> Estimates(LikelihoodSurface fit) =>
        fit.Estimates().Zip(AsReadersKnowThem(fit)).SelectMany(pair => new[] { pair.First, pair.Second });

    public override IEnumerable<ProfiledEstimate> AsReadersKnowThem(LikelihoodSurface fit) =>
        _exposed.Select((infectious, k) => fit.Estimate(k).Map($"q{infectious}", p => 1 - p));

    public override IEnumerable<string> Warnings(LikelihoodSurface fit)
    {
        string only = Design.HasChains ? "only" : "at most";
        string[] thin =
        [
            .. _exposed.Where(i => _exposures[i] < Handful).Select(i => $"q{i} rests on {only} {Prose.Count(_exposures[i], "exposure")}"),
        ];
        if (thin.Length > 0)
            yield return $"{Prose.List(thin, most: 4)}, too few for a trustworthy estimate or interval.";
    }

    // From chains, the maximum is the share of exposures that led to infection.
    private double[] Shares() => [.. _exposed.Select(infectious => (double)_infections[infectious] / _exposures[infectious])];

    private void CountExposures(HouseholdOutcome outcome, long households)
    {
        if (outcome.Chain is null)
        {
            _exposures[outcome.Primaries] += households * outcome.Tested;
            int most = outcome.NewCases + outcome.Unknown;
            for (int infectious = 1; infectious <= most && Design.Followed > 1; infectious++)
            {
                for (int cases = infectious; cases <= most; cases += infectious)
                    _exposures[infectious] += households * Math.Min(outcome.Tested, outcome.Susceptible - cases);
            }
            return;
        }
        var generations = outcome.Chain.Generations;
        for (int g = 0, susceptible = outcome.Susceptible; g < generations.Length && g < Design.Followed; g++)
        {
            int infected = g + 1 < generations.Length ? generations[g + 1] : 0;
            _exposures[generations[g]] += households * susceptible;
            _infections[generations[g]] += households * infected;
            susceptible -= infected;
        }
    }
}
