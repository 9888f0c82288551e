using Sirkit.Estimation;
using Sirkit.Households.Laws;

namespace Sirkit.Households.Fitting;

/// <summary>
/// A model with one risk p. The point holds p, or the intercept and coefficients of its regression, and then the dispersion or the outside
/// risk where the model has one. In a community survey the covariates act on the outside hazard too, and those coefficients come last.
/// </summary>
internal sealed class RiskParameterization : Parameterization
{
    // The dispersion δ is searched as the correlation δ/(1 + δ), which has an end. Just short of 1 stands for an infinite δ.
    private const double FullCorrelation = 1 - 1e-9;

    // Probabilities conditional on a case are 0/0 without outside infection, but have a limit, which this reaches.
    private const double LeastOutsideRisk = 1e-12;

    // A log hazard ratio of this size stands for infinity.
    private const double LargestOutside = 60;

    private static readonly string[] ReservedNames = ["intercept", "p", "q", "dispersion", "a", "b"];

    private readonly HouseholdModel _model;
    private readonly Covariates _covariates;
    private readonly PolynomialStore _polynomials;
    private readonly int _slopes;
    private readonly int _outsideSlopes;

    /// <param name="model">Any but the general one.</param>
    /// <param name="design">The study.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <param name="isSurvey">For a part of a study, whether the whole is a community survey.</param>
    public RiskParameterization(HouseholdModel model, StudyDesign design, CancellationToken cancellationToken, bool? isSurvey = null)
        : base(design, cancellationToken)
    {
        _model = model;
        _covariates = design.Covariates;
        _slopes = design.Covariates.Columns.Count;
        _outsideSlopes = model == HouseholdModel.Community && (isSurvey ?? design.IsSurvey) ? _slopes : 0;
        _polynomials = new PolynomialStore(model.Law, design.LargestSize);
        if (_covariates.Columns.FirstOrDefault(column => ReservedNames.Contains(column.Name)) is { } clash)
            throw new InputException($"The covariate {Prose.Quote(clash.Name)} has the name of a parameter. Rename its column.");

        List<Parameter> parameters =
            _slopes == 0
                ? [Parameter.Probability("p")]
                :
                [
                    Parameter.Real("intercept", Largest),
                    .. _covariates.Columns.Select(column => Parameter.Real(column.Name, Largest, 1 / column.Spread)),
                ];
        if (model.HasDispersion)
            parameters.Add(new Parameter("dispersion", 0, FullCorrelation, Odds));
        if (model == HouseholdModel.Community)
            parameters.Add(new Parameter("b", LeastOutsideRisk, 1, outside => outside <= LeastOutsideRisk ? 1 : 1 - outside));
        var outside = _covariates.Columns.Take(_outsideSlopes);
        parameters.AddRange(outside.Select(column => Parameter.Real(OutsideName(column), LargestOutside, 1 / column.Spread)));
        Parameters = parameters;
    }

    public override IReadOnlyList<Parameter> Parameters { get; }

    // A coefficient of this size takes p to 0 or 1 for all purposes, and so stands for infinity.
    private double Largest => _covariates.Link == Link.Identity ? 8 : 200;

    /// <summary>Whether the covariates act on the outside risk too.</summary>
    public bool OutsideRiskVaries => _outsideSlopes > 0;

    /// <summary>The name of a covariate's log hazard ratio for infection from outside.</summary>
    public static string OutsideName(CovariateColumn column) => $"outside {column.Name}";

    public override HouseholdLaw Law(ReadOnlySpan<double> point, int pattern)
    {
        double risk = _slopes == 0 ? point[0] : _covariates.ToRisk(Linear(point, pattern));
        return HouseholdLaw.Of(
            _model,
            risk,
            _model.HasDispersion ? point[^1] / (1 - point[^1]) : OutsideRisk(point, pattern),
            Design.AffectedOnly,
            _polynomials
        );
    }

    public override Likelihood Likelihood()
    {
        double[][] extras =
            _model.HasDispersion
                ?
                [
                    [0.02],
                    [0.4],
                ]
            : _model == HouseholdModel.Community
                ?
                [
                    [0.02],
                    [0.3],
                ]
            :
            [
                [],
            ];
        double[] PointAt(double risk, double[] extra) =>
            [_slopes == 0 ? risk : _covariates.ToLinear(risk), .. new double[_slopes], .. extra, .. new double[_outsideSlopes]];
        return LikelihoodOf(Design.Strata, [.. extras.SelectMany(extra => Scan(risk => PointAt(risk, extra)))]);
    }

    public override IEnumerable<ProfiledEstimate> Estimates(MaximumLikelihood fit)
    {
        var risk = _slopes == 0 ? fit[0] : fit[0].Map("p", _covariates.ToRisk);
        yield return risk;
        yield return risk.Map("q", p => 1 - p);
        if (_slopes > 0)
            yield return Intercept(fit);
        for (int index = 1; index < Parameters.Count; index++)
            yield return fit[index];
        if (_slopes > 0)
            yield break;
        if (_model.Variation == Variation.ExponentialPeriod)
            yield return risk.Map("a", p => (1 - p) / p);
        if (_model.HasDispersion)
        {
            yield return Shape(fit, "a", p => 1 - p);
            yield return Shape(fit, "b", p => p);
        }
    }

    public override IEnumerable<string> Warnings(MaximumLikelihood fit)
    {
        long contacts = Design.Strata.Sum(stratum => stratum.Households * stratum.Susceptible);
        if (contacts < Handful)
            yield return $"The fit rests on only {Prose.Count(contacts, "person", "people")} at risk, too few for a trustworthy estimate or interval.";
        if (fit.IntervalEnds.Any(ReachesEdge))
            yield return "With this link an interval runs to where p would pass 0 or 1 for some households, so it is too wide. Use `link: logit`.";
    }

    public override void Check(double[] point)
    {
        if (ReachesEdge(point))
        {
            throw new ComputationException(
                $"With the {Prose.Hyphenated(_covariates.Link)} link, the best fit takes p to 0 or 1 for some households, where the coefficients lose their meaning. Use `link: logit`."
            );
        }
    }

    private static double Odds(double share) => share >= FullCorrelation ? double.PositiveInfinity : share / (1 - share);

    // A Beta shape is (q or p)/δ. It is searched as u = 1/(1 + shape), which is 0 where there is no variation.
    private static ProfiledEstimate Shape(MaximumLikelihood fit, string name, Func<double, double> share)
    {
        var shape = new Parameter(name, 0, FullCorrelation, u => 1 / Odds(u));
        return fit.Derive(shape, 1, point => Convert(point[1], 1, share(point[0])), point => Convert(point[1], share(point[0]), 1)) with
        {
            Curve = null,
        };

        // The number whose odds are those of x times above/below.
        static double Convert(double x, double above, double below) => x == 0 ? 0 : x * above / (x * above + (1 - x) * below);
    }

    private bool ReachesEdge(double[] point) =>
        _slopes > 0
        && _covariates.Link is Link.Log or Link.Identity
        && Enumerable
            .Range(0, _covariates.Patterns.Length)
            .Select(pattern => _covariates.ToRisk(Linear(point, pattern)))
            .Any(risk => risk > 1 - 1e-3 || (risk < 1e-4 * _covariates.ToRisk(point[0]) + 1e-12 && _covariates.Link == Link.Identity));

    private double OutsideRisk(ReadOnlySpan<double> point, int pattern)
    {
        if (_outsideSlopes == 0)
            return point[^1];
        var slopes = point[^_outsideSlopes..];
        double logRatio = 0;
        for (int column = 0; column < slopes.Length; column++)
            logRatio += slopes[column] * _covariates.Patterns[pattern][column];
        double logEscape = Numerics.LogMath.Log1P(-point[1 + _slopes]) * Math.Exp(Math.Clamp(logRatio, -200, 200));
        return Math.Max(LeastOutsideRisk, -Numerics.LogMath.ExpM1(logEscape));
    }

    private double Linear(ReadOnlySpan<double> point, int pattern)
    {
        double linear = point[0];
        for (int column = 0; column < _slopes; column++)
            linear += point[1 + column] * _covariates.Patterns[pattern][column];
        return linear;
    }

    // The search has its intercept at the means of numeric covariates; users expect it where they are zero.
    private ProfiledEstimate Intercept(MaximumLikelihood fit)
    {
        double[] offsets = [.. _covariates.Columns.Select(column => column.Centre / column.Spread)];
        double Shift(ReadOnlySpan<double> point)
        {
            double shift = 0;
            for (int column = 0; column < offsets.Length; column++)
                shift += point[1 + column] * offsets[column];
            return shift;
        }
        if (offsets.All(offset => offset == 0))
            return fit[0];

        // Far from the data, the intercept is all but a multiple of a slope, and is best profiled in that slope's place.
        int far = Array.IndexOf(offsets, offsets.MaxBy(Math.Abs));
        var intercept = Parameter.Real("intercept", Largest * (1 + offsets.Sum(Math.Abs)));
        return Math.Abs(offsets[far]) < 1
            ? fit.Derive(intercept, 0, point => point[0] - Shift(point), point => point[0] + Shift(point))
            : fit.Derive(
                intercept,
                1 + far,
                point => point[0] - Shift(point),
                point => (point[0] - point[1 + far] - (Shift(point) - point[1 + far] * offsets[far])) / offsets[far]
            );
    }
}
