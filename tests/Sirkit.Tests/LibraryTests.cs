using System.Collections;
using Sirkit.Compartments;
using Sirkit.Networks;
using Sirkit.Tests.Support;

namespace Sirkit.Tests;

public class LibraryTests
{
    private static readonly CompartmentModel Model = CompartmentModel.Parse(
        """
        estimate b = 1 in [0.1, 9], g = 1 in [0.1, 9]
        param twice = 2 * b
        compartment S = 9, I = 1
        infected I
        S -> I @ twice * S * I / 10
        I -> S @ g * I
        observe ill ~ normal(I, 1)
        scenario relative: b = 0.4 * twice
        scenario absolute: b = 0.8
        """
    );

    private static readonly TimeSeries Series = new([1, 2, 3], new Dictionary<string, double[]> { ["ill"] = [2, 3, 4] });

    [Theory]
    [InlineData("relative", true)]
    [InlineData("absolute", false)]
    public void Fit_UnderAScenarioFromFirstGuesses_SaysSo(string scenario, bool warns) =>
        Assert.Equal(
            warns,
            Model
                .WithScenario(scenario)
                .Fit(Series, seed: 1)
                .Warnings.Any(each => each.Contains("first guess and", StringComparison.Ordinal))
        );

    [Fact]
    public void Results_CannotBeChangedThroughACast()
    {
        var households = Studies.CommonCold.Compare(options: Studies.Quick);
        var network = DegreeDistribution.Parse("poisson(3)").Generate(20, seed: 1);
        object[] results =
        [
            Model,
            Series,
            Model.Run(2),
            Model.Analyze(),
            Model.Simulate(Engine.Gillespie, 2, 10, seed: 1),
            Model.SolveExactly(new() { Until = 2 }),
            Model.Fit(Series, seed: 1),
            households,
            households.Study,
            households.Fits[0],
            network,
            network.Simulate(Transmission.InContinuousTime(1, 1), 10, seed: 1),
        ];
        var collections = results
            .SelectMany(result => result.GetType().GetProperties().Select(property => (property, Value: property.GetValue(result))))
            .Where(each => each.Value is ICollection { Count: > 0 })
            .ToList();
        Assert.True(collections.Count > 15);
        Assert.All(collections, each =>
            Assert.True(each.Value is IList { IsReadOnly: true } or IDictionary { IsReadOnly: true }, each.property.Name)
        );
    }
}
