using Sirkit.Compartments.Calibration;

namespace Sirkit.Compartments.Filtering.Forward;

/// <summary>Says why no state can give a row.</summary>
internal static class ImpossibleRow
{
    public static ComputationException Fault(ObservedChain chain, Itinerary itinerary, Visit visit)
    {
        var observations = chain.Values.Model.Observations;
        string Named(Datum datum) => Invariant($"{Prose.Quote(observations[datum.Reading.Series].Column)} = {datum.Value}");
        string origin = chain.Problem.Series.Origin(visit.Row[0].Row);
        return new ComputationException(
            $"{origin}: No state that the model can reach gives {Prose.List(visit.Row.Select(Named))}. {Cause(chain, itinerary, visit)}"
        );
    }

    private static string Cause(ObservedChain chain, Itinerary itinerary, Visit visit)
    {
        var law = visit.Predicted;
        var pass = new ForwardPass(chain, itinerary, []);
        bool IsImpossible(Datum[] values) => Array.TrueForAll(pass.LogDensities(values, law), double.IsNegativeInfinity);
        var exact = Array.FindAll(visit.Row, datum => chain.IsExact(datum.Reading.Series));
        if (IsImpossible(exact))
        {
            return "A binomial with the chance 1 is an exact count, and the model's moves do not lead to it from the start and the rows before, "
                + "or hardly ever at these rates. Check the row, the starting values and the first guesses, or allow for error with poisson.";
        }
        if (visit.Row.Where(datum => IsImpossible([datum])).ToList() is not [var culprit, ..])
            return "Each value can be given, but not all together. Check the row, or allow for error with poisson.";

        var reader = new ArgumentReader(chain, itinerary, chain.Values, culprit.Reading, law.Tallies);
        double[] decoded = new double[law.Coding.Size];
        bool ExpectsNone(int state)
        {
            law.Coding.Decode(law.States[state], decoded);
            return reader.Law.Centre(reader.Read(decoded)) == 0;
        }
        string column = Prose.Quote(chain.Values.Model.Observations[culprit.Reading.Series].Column);
        return Enumerable.Range(0, law.Chances.Length).Where(state => law.Chances[state] > 0).All(ExpectsNone)
            ? $"The model expects no {column} at all by then. Check the starting values, let infection arrive from outside, or add a small background to the mean."
            : $"The law of {column} needs {reader.Law.Needs}. Check its arguments, and that the model has enough people.";
    }
}
