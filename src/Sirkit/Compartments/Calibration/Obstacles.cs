namespace Sirkit.Compartments.Calibration;

internal static class Obstacles
{
    /// <summary>Says why a point, the best that was found, is no fit at all.</summary>
    /// <exception cref="ComputationException">The model cannot be run there, or cannot give one of the values.</exception>
    public static void Check(FitProblem problem, double[] point)
    {
        double[] arguments;
        try
        {
            arguments = problem.Predictor.Arguments(problem.Predictor.Run(problem.At(point)));
        }
        catch (ComputationException error)
        {
            throw new ComputationException($"The model could not be run from any start. At the values in its file: {error.Message}");
        }
        foreach (var (each, ((series, _), value, row)) in problem.Data.Index())
        {
            var law = problem.Laws[series];
            var observation = problem.Model.Observations[series];
            double a = arguments[2 * each];
            double b = arguments[2 * each + 1];
            string? fault =
                !double.IsFinite(law.Log(value, a, b))
                    ? $"this needs {law.Needs}, and has {Prose.List(observation.Law.Arguments.Select((_, place) => Prose.Number(place == 0 ? a : b)))}."
                : value > 0 && (law.IsForCounts || observation.Law.Name == "lognormal") && law.Centre(a, b) <= ObservationLaw.LeastMean
                    ? "the model expects none at all, so it cannot give that. Start the model earlier, or add a small background to the mean."
                : null;
            if (fault is not null)
            {
                throw new ComputationException(
                    problem.Model.Source.Describe(
                        observation.Law.Place,
                        Invariant($"No start led to a fit. For the value {value} in {problem.Series.Origin(row)}, {fault}")
                    )
                );
            }
        }
    }
}
