using Sirkit.Laws;

namespace Sirkit.Compartments.Calibration;

internal static class Obstacles
{
    /// <summary>Says why a point, the best that was found, is no fit at all.</summary>
    /// <exception cref="ComputationException">The model cannot be run there, or cannot give one of the values.</exception>
    public static void Check(FitProblem problem, double[] point)
    {
        var prediction = Predict(problem, point);
        foreach (var (each, (reading, value, row)) in problem.Data.Index())
        {
            if (Fault(prediction, each, value) is not { } fault)
                continue;
            string message = Invariant($"No start led to a fit. For the value {value} in {problem.Series.Origin(row)}, {fault}");
            throw new ComputationException(problem.Model.Source.Describe(problem.Model.Observations[reading.Series].Law.Place, message));
        }
    }

    private static Prediction Predict(FitProblem problem, double[] point)
    {
        try
        {
            return new Prediction(problem.Predictor, problem.Predictor.Run(problem.At(point)), problem.Alignment);
        }
        catch (ComputationException error)
        {
            throw new ComputationException($"The model could not be run from any start. At the values in its file: {error.Message}");
        }
    }

    private static string? Fault(Prediction prediction, int reading, double value)
    {
        if (!double.IsFinite(prediction.LogDensity(reading, value)))
            return prediction.Needs(reading);
        bool expectsNone = prediction.Law(reading).SampleSpace != SampleSpace.Real && prediction.Centre(reading) <= CountMath.LeastMean;
        if (value > 0 && expectsNone)
            return "the model expects none at all, so it cannot give that. Start the model earlier, or add a small background to the mean.";
        return null;
    }
}
