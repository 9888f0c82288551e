using Sirkit.Compartments.Analysis;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;

namespace Sirkit.Compartments.Filtering;

/// <summary>The samples of a course under one draw of the parameters, and what follows from each.</summary>
/// <param name="request">What was sampled.</param>
/// <param name="course">The samples.</param>
/// <param name="end">Of the fitted data.</param>
internal sealed class DrawnCourse(CourseRequest request, SampledCourse course, double end)
{
    private readonly Samples[] _filtered = course.Filtered;
    private readonly Samples[] _smoothed = course.Smoothed;

    public double[] CasesToCome { get; } = course.CasesToCome;

    public Samples At(int output, bool isSmoothed) => isSmoothed ? _smoothed[output] : _filtered[output];

    /// <summary>Each quantity of the model, in each sample.</summary>
    public double[][] Quantities(int output, bool isSmoothed)
    {
        var reader = new QuantityReader(ValuesAt(output));
        var samples = At(output, isSmoothed);
        double[][] values = [.. Enumerable.Range(0, reader.Count).Select(_ => new double[samples.Count])];
        reader.MoveTo(request.Times[output]);
        for (int sample = 0; sample < samples.Count && reader.Count > 0; sample++)
        {
            reader.Read([.. samples.State(sample)]);
            for (int quantity = 0; quantity < reader.Count; quantity++)
                values[quantity][sample] = reader[quantity];
        }
        return values;
    }

    /// <summary>R(t) in some evenly spread samples.</summary>
    public double[] ReproductionNumbers(int output, bool isSmoothed, int count)
    {
        var system = new FlowSystem(ValuesAt(output), staged: false);
        var samples = At(output, isSmoothed);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(each => Reproduction.At(system, request.Times[output], samples.State(each * samples.Count / count))),
        ];
    }

    private ModelValues ValuesAt(int output) => request.Times[output] <= end ? request.Fitted : request.Future;
}
