using MathNet.Numerics.Distributions;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;
using Sirkit.Estimation;

namespace Sirkit.Compartments.Calibration;

/// <summary>
/// A parameter to estimate, and its coordinate in the search: the logarithm where it is positive, the same after a small shift where it may
/// be zero, and otherwise, or for a time, a plain scale. In each a distance of 1 is a long way.
/// </summary>
internal sealed class Unknown
{
    private readonly double? _shift;
    private readonly double _unit;
    private readonly (string Name, double First, double Second)? _prior;

    public Unknown(ModelParameter parameter, ModelValues values, bool isTime)
    {
        var (lower, upper) = parameter.Bounds!.Value;
        Source = parameter;
        Lower = values.Nodes[lower];
        Upper = values.Nodes[upper];
        InputException Fault(Place place, string what) => new(values.Model.Source.Describe(place, what));
        if (!(Lower < Upper && double.IsFinite(Upper - Lower)))
            throw Fault(parameter.Place, Invariant($"The bounds of {Name} must be finite and rise; they are {Lower:g6} and {Upper:g6}."));
        Start = Math.Clamp(values.Nodes[parameter.Node], Lower, Upper);
        _unit = (Upper - Lower) / 4;
        _shift =
            Lower < 0 || isTime ? null
            : Lower > 0 ? 0
            : Start > 0 ? Start / 4
            : Upper / 100;
        Coordinate = new Parameter(Name, ToSearch(Lower), ToSearch(Upper), FromSearch);

        // Bounds from 0 say nothing of the scale, so half of the starts are spread over six powers of ten.
        if (_shift > 0)
        {
            Coordinate = Coordinate with
            {
                Scatter = share =>
                    share < 0.5 ? ToSearch(Upper * Math.Pow(1e-6, 2 * share)) : double.Lerp(ToSearch(0), ToSearch(Upper), 2 * share - 1),
            };
        }

        if (parameter.Prior is not { } prior)
            return;
        _prior = (prior.Name, values.Nodes[prior.Arguments[0]], values.Nodes[prior.Arguments[1]]);
        if (
            !(_prior.Value.Second > 0 && (prior.Name == "normal" || _prior.Value.First > 0))
            || !double.IsFinite(_prior.Value.First + _prior.Value.Second)
        )
        {
            throw Fault(prior.Place, "A prior's arguments must be above 0, apart from a normal one's mean.");
        }

        if ((prior.Name != "normal" && Lower < 0) || (prior.Name == "beta" && Upper > 1))
            throw Fault(prior.Place, $"The bounds of {Name} reach beyond where a {prior.Name} prior has any weight. Narrow them.");
    }

    public ModelParameter Source { get; }

    public string Name => Source.Name;

    public double Start { get; }

    public double Lower { get; }

    public double Upper { get; }

    public Parameter Coordinate { get; }

    public double ToSearch(double value) => _shift is { } shift ? Math.Log(value + shift) : (value - Lower) / _unit;

    public double FromSearch(double place) =>
        place <= Coordinate.Lower ? Lower
        : place >= Coordinate.Upper ? Upper
        : Math.Clamp(_shift is { } shift ? Math.Exp(place) - shift : Lower + place * _unit, Lower, Upper);

    /// <summary>The derivative of <see cref="FromSearch"/>.</summary>
    public double Slope(double place) => _shift is null ? _unit : Math.Exp(place);

    /// <summary>The prior's log density over the coordinate, up to a constant. Without a prior the parameter itself is uniform.</summary>
    public double LogPrior(double place) =>
        Math.Log(Slope(place))
        + (_prior, FromSearch(place)) switch
        {
            (("normal", var mean, var sd), var x) => Normal.PDFLn(mean, sd, x),
            (("lognormal", var median, var sdLog), var x) => x > 0 ? LogNormal.PDFLn(Math.Log(median), sdLog, x) : double.NegativeInfinity,
            (("gamma", var mean, var shape), var x) => (shape - 1) * Math.Log(x) - x * shape / mean,
            (("beta", var a, var b), var x) => (a - 1) * Math.Log(x) + (b - 1) * Math.Log(1 - x),
            _ => 0,
        };
}
