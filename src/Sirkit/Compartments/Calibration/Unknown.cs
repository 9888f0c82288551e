using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;
using Sirkit.Estimation;
using Sirkit.Laws;

namespace Sirkit.Compartments.Calibration;

/// <summary>
/// A parameter to estimate, and its coordinate in the search: the logarithm where it is positive, the same after a small shift where it may
/// be zero, and otherwise, or for a time, a plain scale. In each a distance of 1 is a long way.
/// </summary>
internal sealed class Unknown
{
    private readonly double? _shift;
    private readonly double _unit;
    private readonly double[] _priorArguments = [];

    public Unknown(ModelParameter parameter, ModelValues values, bool isTime)
    {
        var (lower, upper) = parameter.Bounds!.Value;
        Source = parameter;
        Lower = values.Nodes[lower];
        Upper = values.Nodes[upper];
        CheckBounds(values.Model.Source);

        Start = Math.Clamp(values.Nodes[parameter.Node], Lower, Upper);
        _unit = (Upper - Lower) / 4;
        _shift = Lower < 0 || isTime ? null : ShiftOfLogarithm();
        Coordinate = new Parameter(Name, ToSearch(Lower), ToSearch(Upper), FromSearch) { HasChosenBounds = true };
        if (_shift > 0)
            Coordinate = Coordinate with { Scatter = ScatterFromZero };

        if (parameter.Prior is { } prior)
        {
            _priorArguments = [.. prior.Arguments.Select(node => values.Nodes[node])];
            CheckPrior(prior, values.Model.Source);
        }
    }

    public ModelParameter Source { get; }

    public string Name => Source.Name;

    public double Start { get; }

    public double Lower { get; }

    public double Upper { get; }

    public Parameter Coordinate { get; }

    /// <summary>The parameters' own values at a point of the search.</summary>
    public static double[] ValuesAt(Unknown[] unknowns, ReadOnlySpan<double> point)
    {
        var values = new double[point.Length];
        for (int index = 0; index < values.Length; index++)
            values[index] = unknowns[index].FromSearch(point[index]);
        return values;
    }

    public double ToSearch(double value) => _shift is { } shift ? Math.Log(value + shift) : (value - Lower) / _unit;

    public double FromSearch(double place)
    {
        if (place <= Coordinate.Lower)
            return Lower;
        if (place >= Coordinate.Upper)
            return Upper;
        double value = _shift is { } shift ? Math.Exp(place) - shift : Lower + place * _unit;
        return Math.Clamp(value, Lower, Upper);
    }

    /// <summary>The derivative of <see cref="FromSearch"/>.</summary>
    public double Slope(double place) => _shift is null ? _unit : Math.Exp(place);

    /// <summary>The prior's log density over the coordinate, up to a constant. Without a prior the parameter itself is uniform.</summary>
    public double LogPrior(double place)
    {
        double ofValue = Source.Prior?.Definition.LogPrior(FromSearch(place), _priorArguments) ?? 0;
        return Math.Log(Slope(place)) + ofValue;
    }

    private double ShiftOfLogarithm()
    {
        if (Lower > 0)
            return 0;
        return Start > 0 ? Start / 4 : Upper / 100;
    }

    // Bounds from 0 say nothing of the scale, so half of the starts are spread over six powers of ten.
    private double ScatterFromZero(double share) =>
        share < 0.5 ? ToSearch(Upper * Math.Pow(1e-6, 2 * share)) : double.Lerp(ToSearch(0), ToSearch(Upper), 2 * share - 1);

    private void CheckBounds(SourceText text)
    {
        if (Lower < Upper && double.IsFinite(Upper - Lower))
            return;
        string fault = Invariant($"The bounds of {Name} must be finite and rise; they are {Lower:g6} and {Upper:g6}.");
        throw new InputException(text.Describe(Source.Place, fault));
    }

    private void CheckPrior(BoundLaw<IPriorLaw> prior, SourceText text)
    {
        InputException Fault(string what) => new(text.Describe(prior.Place, what));
        var law = prior.Definition;
        if (!law.Allows(_priorArguments))
            throw Fault($"A {law.Name} prior's {law.Requirement}.");
        if (Lower < law.Range.Lower || Upper > law.Range.Upper)
            throw Fault($"The bounds of {Name} reach beyond where a {law.Name} prior has any weight. Narrow them.");
    }
}
