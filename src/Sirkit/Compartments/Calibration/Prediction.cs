using Sirkit.Compartments.Language;
using Sirkit.Laws;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Calibration;

/// <summary>What one run of a model predicts: the law of each of some readings, with its arguments.</summary>
internal sealed class Prediction
{
    private readonly List<Observation> _observations;
    private readonly Reading[] _readings;

    public Prediction(Predictor predictor, Trajectory run, Alignment alignment)
    {
        var model = run.Values.Model;
        _observations = model.Observations;
        _readings = predictor.Readings;
        Stride = model.ArgumentsPerReading;
        AllArguments = predictor.Arguments(run, alignment);
    }

    /// <summary>The room that each reading has in <see cref="AllArguments"/>.</summary>
    public int Stride { get; }

    public double[] AllArguments { get; }

    public IObservationLaw Law(int reading) => BoundLaw(reading).Definition;

    public ReadOnlySpan<double> Arguments(int reading) => AllArguments.AsSpan(Stride * reading, BoundLaw(reading).Arguments.Length);

    public double LogDensity(int reading, double y) => Law(reading).LogDensity(y, Arguments(reading));

    public double Centre(int reading) => Law(reading).Centre(Arguments(reading));

    public double Residual(int reading, double y) => Law(reading).Residual(y, Arguments(reading));

    public double Draw(int reading, ref RandomStream random, double z) => Law(reading).Draw(ref random, z, Arguments(reading));

    /// <summary>What the law needs of its arguments, and what they are, as a clause.</summary>
    public string Needs(int reading)
    {
        var values = Arguments(reading).ToArray().Select(argument => Prose.Number(argument));
        return $"this needs {Law(reading).Needs}, and has {Prose.List(values)}.";
    }

    private BoundLaw<IObservationLaw> BoundLaw(int reading) => _observations[_readings[reading].Series].Law;
}
