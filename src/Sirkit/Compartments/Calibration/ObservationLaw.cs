using Sirkit.Laws;

namespace Sirkit.Compartments.Calibration;

/// <summary>What kind of law a name stands for, read from <see cref="LawRegistry.Observations"/>.</summary>
internal class ObservationLaw(IObservationLaw law)
{
    public bool IsForCounts => law.SampleSpace == SampleSpace.Counts;

    public static ObservationLaw Named(string name)
    {
        var law = LawRegistry.Observations[name];
        return law is LeastSquares ? new Squares() : new ObservationLaw(law);
    }

    public sealed class Squares() : ObservationLaw(LeastSquares.Instance);
}
