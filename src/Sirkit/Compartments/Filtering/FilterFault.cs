using Sirkit.Compartments.Calibration;
using Sirkit.Laws;

namespace Sirkit.Compartments.Filtering;

/// <summary>Says why every particle failed at a row.</summary>
internal static class FilterFault
{
    /// <param name="problem">The model and its data.</param>
    /// <param name="filter">Whose particles have just predicted the station.</param>
    /// <param name="station">Where.</param>
    public static ComputationException Of(FitProblem problem, ParticleFilter filter, Station station)
    {
        var data = station.Looks.Select(look => look.Datum).OfType<Datum>().ToList();
        int blamed = data.FindIndex(datum => Predictions(problem, filter, datum).All(each => !double.IsFinite(each.Log)));
        var datum = data[Math.Max(0, blamed)];
        var observation = problem.Model.Observations[datum.Reading.Series];
        string cause =
            blamed < 0
                ? "Each of that row's values can be had, but no particle gives them all. Raise `particles`."
                : Cause(problem, filter, datum);
        string fault = Invariant(
            $"None of the {Prose.Count(filter.Particles, "particle")} can give the value {datum.Value} in {problem.Series.Origin(datum.Row)}."
        );
        return new ComputationException(problem.Model.Source.Describe(observation.Law.Place, $"{fault} {cause}"));
    }

    private static string Cause(FitProblem problem, ParticleFilter filter, Datum datum)
    {
        var observation = problem.Model.Observations[datum.Reading.Series];
        double[] centres = [.. Predictions(problem, filter, datum).Select(each => each.Centre)];
        if (observation.IsForCounts && centres.All(centre => Math.Abs(centre) <= CountMath.LeastMean))
            return "They all expect none, as when the infection has died out or not begun. Add imports, a small background to the mean, or more first cases.";
        string range =
            $"They expect {Prose.Number(centres.Min())} to {Prose.Number(centres.Max())}, and the law needs {observation.Law.Definition.Needs}.";
        return $"{range} Check the value, allow more noise with a law such as negbin, or raise `particles`. Exact counts suit `engine: exact`.";
    }

    private static IEnumerable<(double Centre, double Log)> Predictions(FitProblem problem, ParticleFilter filter, Datum datum)
    {
        var law = problem.Model.Observations[datum.Reading.Series].Law;
        var arguments = new double[law.Arguments.Length];
        for (int particle = 0; particle < filter.Particles; particle++)
        {
            var (block, lane) = filter.Find(particle);
            block.ReadArguments(datum.Reading.Series, lane, arguments);
            yield return (law.Definition.Centre(arguments), StrictDensity.Log(law.Definition, datum.Value, arguments));
        }
    }
}
