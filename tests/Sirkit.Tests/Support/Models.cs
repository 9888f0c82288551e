using Sirkit.Compartments;

namespace Sirkit.Tests.Support;

internal static class Models
{
    /// <summary>A model whose lines are parted by semicolons.</summary>
    public static CompartmentModel Of(string lines) => CompartmentModel.Parse(lines.Replace(';', '\n'), "m.epi");

    /// <summary>A compartment or a quantity.</summary>
    public static IReadOnlyList<double> Series(this Trajectory run, string name) =>
        run.QuantityNames.Contains(name) ? run.Quantity(name) : run.Compartment(name);

    public static (double Mean, double Sd) Last(this ModelDistribution result, string name) =>
        result.QuantityNames.Contains(name)
            ? (result.Quantity(name)[^1].Mean, result.Quantity(name)[^1].StandardDeviation)
            : (result.Compartment(name)[^1].Mean, result.Compartment(name)[^1].StandardDeviation);
}
