using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Filtering;

/// <summary>Equally likely states of a model at one time, each with the arguments that it gives every observation's law then.</summary>
internal sealed class Samples(CheckedModel model, int count)
{
    private readonly int _slots = model.Compartments.Count + model.Flows.Count;
    private readonly int _stride = model.ArgumentsPerReading;
    private readonly double[] _values = new double[count * WidthOf(model)];

    public int Count => count;

    private int Width => _slots + _stride * model.Observations.Count;

    /// <summary>The numbers that one sample takes.</summary>
    public static int WidthOf(CheckedModel model) =>
        model.Compartments.Count + model.Flows.Count + model.ArgumentsPerReading * model.Observations.Count;

    /// <summary>The compartments and then the flows' totals, as a process reads them. A total that no expression reads may be left at 0.</summary>
    public Span<double> State(int sample) => _values.AsSpan(sample * Width, _slots);

    /// <summary>They mean nothing at a time for which the series has no reading.</summary>
    public Span<double> Arguments(int sample, int series) =>
        _values.AsSpan(sample * Width + _slots + series * _stride, model.Observations[series].Law.Arguments.Length);
}

/// <summary>What a filter made of the values at one time.</summary>
/// <param name="Time">On the model's clock.</param>
/// <param name="LogLikelihood">Of those values, given all before them.</param>
/// <param name="EffectiveSize">Of the particles' weights; null for an exact filter.</param>
internal readonly record struct FilteredRow(double Time, double LogLikelihood, double? EffectiveSize);

/// <summary>The unseen course of a model at some times. After the fitted data, the three kinds of sample are one forecast.</summary>
/// <param name="Predicted">Given the data before each time.</param>
/// <param name="Filtered">Given those up to it.</param>
/// <param name="Smoothed">Given the later ones too.</param>
/// <param name="Rows">For each time that has fitted values.</param>
/// <param name="CasesToCome">Along each path of the forecast, the infections from the end of the fitted data to the last time.</param>
internal sealed record SampledCourse(Samples[] Predicted, Samples[] Filtered, Samples[] Smoothed, FilteredRow[] Rows, double[] CasesToCome);

/// <summary>What to sample a course for.</summary>
/// <param name="Fitted">The model up to the end of the fitted data.</param>
/// <param name="Future">The model from then on: the same object, or a scenario of it.</param>
/// <param name="Times">Rising, from 0 or later. They include those of all the fitted data.</param>
/// <param name="Count">The samples at each time.</param>
/// <param name="Seed">With one seed, scenarios have the same past and use common random numbers.</param>
internal sealed record CourseRequest(ModelValues Fitted, ModelValues Future, double[] Times, int Count, long Seed)
{
    public int? Threads { get; init; } = 1;

    /// <summary>Whether just the predicted samples are wanted, or just the others. Those that are not may be left empty.</summary>
    public bool IsForPredictions { get; init; }

    public CancellationToken CancellationToken { get; init; }
}
