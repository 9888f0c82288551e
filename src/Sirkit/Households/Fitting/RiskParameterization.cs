using Sirkit.Estimation;
using Sirkit.Households.Laws;
using Sirkit.Households.Models;
using Sirkit.Numerics;

namespace Sirkit.Households.Fitting;

/// <summary>
/// A model with one risk p. The point holds p, or the intercept and coefficients of its regression, and then the model's second
/// parameter where it has one. In a community survey the covariates act on the outside hazard too, and those coefficients come last.
/// </summary>
internal sealed class RiskParameterization : Parameterization
{
    // A log hazard ratio of this size stands for infinity.
    private const double LargestOutside = 60;

    private static readonly string[] ReservedNames = ["intercept", "p", "q", "dispersion", "a", "b"];

    private readonly OneRiskModel _model;
    private readonly Covariates _covariates;
    private readonly LawContext _context;
    private readonly int _slopes;
    private readonly int _outsideSlopes;

    /// <param name="model">The model.</param>
    /// <param name="design">The study.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <param name="isSurvey">For a part of a study, whether the whole is a community survey.</param>
    public RiskParameterization(OneRiskModel model, StudyDesign design, CancellationToken cancellationToken, bool? isSurvey = null)
        : base(design, cancellationToken)
    {
        _model = model;
        _covariates = design.Covariates;
        _slopes = design.Covariates.Columns.Count;
        _outsideSlopes = model.HasOutsideRisk && (isSurvey ?? design.IsSurvey) ? _slopes : 0;
        _context = model.Context(design.AffectedOnly, design.LargestSize);
        if (_covariates.Columns.FirstOrDefault(column => ReservedNames.Contains(column.Name)) is { } clash)
            throw new InputException($"The covariate {Prose.Quote(clash.Name)} has the name of a parameter. Rename its column.");

        Parameters = [.. ListParameters()];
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
        return _model.Law(risk, Second(point, pattern), _context);
    }

    public override Likelihood Likelihood()
    {
        double[] PointAt(double risk, double[] second)
        {
            double first = _slopes == 0 ? risk : _covariates.ToLinear(risk);
            return [first, .. new double[_slopes], .. second, .. new double[_outsideSlopes]];
        }
        var starts = _model.Second is { } second
            ? second.Starts.SelectMany(start => Scan(risk => PointAt(risk, [start])))
            : Scan(risk => PointAt(risk, []));
        return LikelihoodOf(Design.Strata, [.. starts]);
    }

    public override IEnumerable<ProfiledEstimate> Estimates(LikelihoodSurface fit)
    {
        var risk = _slopes == 0 ? fit.Estimate(0) : fit.Estimate(0).Map("p", _covariates.ToRisk);
        var escape = risk.Map("q", p => 1 - p);
        var others = fit.Estimates().Skip(1);
        return _slopes == 0 ? [risk, escape, .. others, .. _model.DerivedEstimates(fit)] : [risk, escape, Intercept(fit), .. others];
    }

    public override IEnumerable<ProfiledEstimate> AsReadersKnowThem(LikelihoodSurface fit) =>
        fit.Estimates().Select(each => each.Name == "p" ? each.Map("q", p => 1 - p) : each);

    public override IEnumerable<string> Warnings(LikelihoodSurface fit)
    {
        long contacts = Design.Strata.Sum(stratum => stratum.Households * stratum.Tested);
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

    private IEnumerable<Parameter> ListParameters()
    {
        yield return _slopes == 0 ? Parameter.Probability("p") : Parameter.Real("intercept", Largest);
        foreach (var column in _covariates.Columns)
            yield return Parameter.Real(column.Name, Largest, 1 / column.Spread);
        if (_model.Second is { } second)
            yield return second.Parameter;
        foreach (var column in _covariates.Columns.Take(_outsideSlopes))
            yield return Parameter.Real(OutsideName(column), LargestOutside, 1 / column.Spread);
    }

    // Only the log and identity links can take a risk to 1, and only the identity to 0.
    private bool ReachesEdge(double[] point)
    {
        if (_slopes == 0 || _covariates.Link is not (Link.Log or Link.Identity))
            return false;
        double least = _covariates.Link == Link.Identity ? 1e-4 * _covariates.ToRisk(point[0]) + 1e-12 : 0;
        var risks = Enumerable.Range(0, _covariates.Patterns.Length).Select(pattern => _covariates.ToRisk(Linear(point, pattern)));
        return risks.Any(risk => risk > 1 - 1e-3 || risk < least);
    }

    // The second parameter as the law takes it. Covariates scale the hazard of an outside risk.
    private double Second(ReadOnlySpan<double> point, int pattern)
    {
        if (_model.Second is not { } second)
            return 0;
        double value = second.ToValue(point[1 + _slopes]);
        if (_outsideSlopes == 0)
            return value;

        var slopes = point[^_outsideSlopes..];
        double logRatio = 0;
        for (int column = 0; column < slopes.Length; column++)
            logRatio += slopes[column] * _covariates.Patterns[pattern][column];
        double logEscape = LogMath.Log1P(-value) * Math.Exp(Math.Clamp(logRatio, -200, 200));
        return Math.Max(second.Parameter.Lower, -LogMath.ExpM1(logEscape));
    }

    private double Linear(ReadOnlySpan<double> point, int pattern)
    {
        double linear = point[0];
        for (int column = 0; column < _slopes; column++)
            linear += point[1 + column] * _covariates.Patterns[pattern][column];
        return linear;
    }

    // The search has its intercept at the means of numeric covariates; users expect it where they are zero.
    private ProfiledEstimate Intercept(LikelihoodSurface fit)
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
            return fit.Estimate(0);

        int far = Array.IndexOf(offsets, offsets.MaxBy(Math.Abs));
        var intercept = Parameter.Real("intercept", Largest * (1 + offsets.Sum(Math.Abs)));
        double AtZero(ReadOnlySpan<double> point) => point[0] - Shift(point);
        if (Math.Abs(offsets[far]) < 1)
            return fit.Derive(intercept, 0, AtZero, point => point[0] + Shift(point));

        // Far from the data, the intercept is all but a multiple of a slope, and is best profiled in that slope's place.
        double ToSlope(ReadOnlySpan<double> point)
        {
            double shiftOfOthers = Shift(point) - point[1 + far] * offsets[far];
            return (point[0] - point[1 + far] - shiftOfOthers) / offsets[far];
        }
        return fit.Derive(intercept, 1 + far, AtZero, ToSlope);
    }
}
